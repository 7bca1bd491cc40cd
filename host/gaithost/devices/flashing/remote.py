"""Reads and writes a board's files with mpremote. It runs as a process, so that every call can be timed out."""

import ast
import hashlib
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from importlib.resources import files as files_of
from pathlib import Path, PurePosixPath
from typing import Any

from gaithost.devices.flashing.imports import PACKAGES
from gaithost.devices.serial_link import close_port, open_port
from gaithost.errors import DeviceError

LIBRARY = "lib"
MAIN = "main.py"
OLD_MAIN = "main_before_gaithost.py"
PINS = "pins.json"
MAIN_MARK = "# Written by gaithost flash."

CALL_S = 20.0
_SLOWEST_BYTES_PER_S = 500
_BLOCK_BYTES = 4096
_DRAFT = ".new"
_REPORT = "gaithost-report"
_OWN_PATHS = (*(f"{LIBRARY}/{package}" for package in PACKAGES), MAIN, MAIN + _DRAFT, PINS, PINS + _DRAFT)


@dataclass(frozen=True)
class Survey:
    implementation: str
    version: tuple[int, ...]
    bytecode_version: int
    platform: str
    machine: str
    disk_bytes: int
    free_bytes: int
    hashes: dict[str, str]
    main_head: str
    pins_text: str
    native_abi: int = 0
    """Which machine code it loads, if any: `sys.implementation._mpy` without its lowest byte."""
    heap_bytes: int = 0


@dataclass(frozen=True)
class Plan:
    copy: list[str]
    remove: list[str]
    keep_old_main: bool


def survey(port: str) -> Survey:
    script = _script(f"print({_REPORT!r}, survey({_OWN_PATHS!r}, {MAIN!r}, {PINS!r}))")
    # The first try may meet a board that is still starting, or stuck in a copy that was cut short.
    for _ in range(2):
        if (report := _report(_mpremote(port, [("exec", script)], CALL_S))) is not None:
            return Survey(**report)
    raise DeviceError(
        f"No MicroPython answers on {port}: press the board's reset button and try again, "
        "or install MicroPython with --image FILE."
    )


def plan(files: dict[str, bytes], found: Survey) -> Plan:
    copy = [path for path, content in files.items() if found.hashes.get(path) != _hash(content)]
    remove = [path for path in found.hashes if path not in files]
    if (copy or remove) and MAIN not in copy:
        copy.append(MAIN)
    new_blocks = sum(len(files[path]) // _BLOCK_BYTES + 1 for path in copy if path not in found.hashes)
    largest_blocks = max((len(files[path]) // _BLOCK_BYTES + 1 for path in copy), default=0)
    if (new_blocks + largest_blocks) * _BLOCK_BYTES > found.free_bytes:
        raise DeviceError("The board has no room for the firmware: download and erase its sessions, then flash again.")
    return Plan(copy, remove, MAIN in found.hashes and not found.main_head.startswith(MAIN_MARK))


def carry_out(port: str, steps: Plan, files: dict[str, bytes]) -> None:
    """main.py is taken away first and comes back once all is verified: a board never starts half a firmware."""
    drafts = {path + _DRAFT: path for path in (PINS, MAIN) if path in steps.copy}
    uploads = {path + _DRAFT if path in drafts.values() else path: files[path] for path in steps.copy}
    folders = sorted({str(folder) for path in uploads for folder in PurePosixPath(path).parents} - {"."})
    keep = f"os.rename({MAIN!r}, {OLD_MAIN!r})" if steps.keep_old_main else ""
    expected = {path: _hash(content) for path, content in uploads.items()}
    timeout_s = CALL_S + sum(1 + len(content) / _SLOWEST_BYTES_PER_S for content in uploads.values())

    commands: list[tuple[str, ...]] = [("exec", _script(keep, f"prepare({[MAIN, *steps.remove]!r}, {folders!r})"))]
    with tempfile.TemporaryDirectory() as scratch:
        for number, (path, content) in enumerate(uploads.items()):
            Path(scratch, str(number)).write_bytes(content)
            commands.append(("cp", "-f", str(number), f":{path}"))
        commands.append(("exec", f"print({_REPORT!r}, finish({expected!r}, {list(drafts.items())!r}))"))
        damaged = _report(_mpremote(port, commands, timeout_s, scratch))
    if damaged is None:
        raise DeviceError(f"Copying to {port} was cut short: check the cable and flash again; the sessions are kept.")
    if damaged:
        raise DeviceError(f"{damaged[0]} differs on the board after copying: flash again, or try another cable.")


def restart(port: str) -> None:
    """A soft reset, which unlike a hard one keeps a USB port in place."""
    connection = open_port(port)
    try:
        connection.write(b"\r\x02\x04")  # Leave the raw REPL, then Ctrl-D.
        connection.timeout = CALL_S
        connection.read_until(b"soft reboot")
    except OSError as error:
        raise DeviceError(f"The board on {port} went away: plug it in and flash again.") from error
    finally:
        close_port(connection)


def _script(*lines: str) -> str:
    return "\n".join([files_of("firmware").joinpath("unflashed/installer.py").read_text(encoding="utf-8"), *lines])


def _mpremote(port: str, commands: list[tuple[str, ...]], timeout_s: float, folder: str | None = None) -> str:
    """What it printed, or nothing if it hung."""
    arguments = [sys.executable, "-m", "mpremote", "connect", f"port:{port}"]
    for command in commands:
        arguments += ["+", *command]
    try:
        done = subprocess.run(arguments, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=timeout_s)
    except subprocess.TimeoutExpired:
        return ""
    return done.stdout.decode(errors="replace")


def _report(output: str) -> Any:
    for line in output.splitlines():
        if line.startswith(_REPORT):
            try:
                return ast.literal_eval(line.removeprefix(_REPORT).strip())
            except (SyntaxError, ValueError):
                return None
    return None


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
