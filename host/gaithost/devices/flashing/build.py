"""Makes the files that go on a board: compiled modules, and a main.py that starts them."""

import subprocess
import tempfile
from pathlib import Path

import mpy_cross

from gaithost.devices.flashing import pins
from gaithost.devices.flashing.imports import modules_needed
from gaithost.devices.flashing.remote import LIBRARY, MAIN, MAIN_MARK, PINS
from gaithost.devices.flashing.targets import Target
from gaithost.errors import DeviceError

_COMPILE_S = 60


def files_for(target: Target, program: str, moved: pins.Pins) -> dict[str, bytes]:
    """Each file's content, by its path on the board."""
    storage_module, storage = ("storage.fat", "FatStorage") if target.wiring.fat else ("storage", "Storage")
    imported = {
        target.module: "WIRING",
        "firmware.boards.microcontroller": "Microcontroller",
        f"firmware.{storage_module}": storage,
        "firmware.main": "run",
    }
    main = [
        MAIN_MARK,
        *(f"from {module} import {name}" for module, name in imported.items()),
        f"run(Microcontroller(WIRING, {program!r}, {dict(sorted(moved.items()))!r}, {storage}('')), {program!r})\n",
    ]
    files = {PINS: pins.as_text(target, moved).encode()}
    for module, source in modules_needed([*imported, f"firmware.instruments.{program}"]).items():
        path = module.replace(".", "/") + ("/__init__" if source.stem == "__init__" else "")
        files[f"{LIBRARY}/{path}.mpy"] = _compiled(source, f"{path}.py")
    return files | {MAIN: "\n".join(main).encode()}


def check_bytecode(files: dict[str, bytes], board_version: int) -> None:
    version = next(content[1] for path, content in files.items() if path.endswith(".mpy"))
    if version != board_version:
        raise DeviceError(
            f"The board loads bytecode version {board_version} but mpy-cross writes version {version}: "
            "install the mpy-cross whose version is that of the board's MicroPython."
        )


def _compiled(source: Path, shown_as: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "module.mpy")
        # A fixed name keeps this computer's folders out of the file, so the same source always gives the same bytes.
        with mpy_cross.run("-s", shown_as, "-o", output, source, stderr=subprocess.PIPE, text=True) as compiler:
            try:
                complaint = compiler.communicate(timeout=_COMPILE_S)[1]
            except subprocess.TimeoutExpired:
                compiler.kill()
                complaint = "it took too long"
        if compiler.returncode != 0:
            raise DeviceError(f"mpy-cross cannot compile {source}: {' '.join(complaint.split())}.")
        return output.read_bytes()
