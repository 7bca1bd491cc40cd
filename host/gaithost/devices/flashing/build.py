"""Makes the files that go on a board: compiled modules, and a main.py that starts them."""

import re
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
_ARCHITECTURES = {2: "x64", 4: "armv6m", 10: "xtensawin"}  # By MicroPython's numbers for them.


def files_for(target: Target, program: str, moved: pins.Pins, native_abi: int = 0) -> dict[str, bytes]:
    """Each file's content, by its path on the board. `native_abi` is the survey's."""
    storage_module, storage = ("storage.fat", "FatStorage") if target.wiring.fat else ("storage", "Storage")
    imported = {
        target.module: "WIRING",
        "firmware.boards.microcontroller": "Microcontroller",
        f"firmware.{storage_module}": storage,
        "firmware.main": "run",
    }
    main = [
        MAIN_MARK,
        *_power_hold(target),
        *(f"from {module} import {name}" for module, name in imported.items()),
        f"run(Microcontroller(WIRING, {program!r}, {dict(sorted(moved.items()))!r}, {storage}('')), {program!r})\n",
    ]
    files = {PINS: pins.as_text(target, moved).encode()}
    for module, source in modules_needed([*imported, f"firmware.instruments.{program}"]).items():
        path = module.replace(".", "/") + ("/__init__" if source.stem == "__init__" else "")
        files[f"{LIBRARY}/{path}.mpy"] = _module(source, f"{path}.py", native_abi)
    return files | {MAIN: "\n".join(main).encode()}


def check_bytecode(files: dict[str, bytes], board_version: int) -> None:
    version = next(content[1] for path, content in files.items() if path.endswith(".mpy"))
    if version != board_version:
        raise DeviceError(
            f"The board loads bytecode version {board_version} but mpy-cross writes version {version}: "
            "install the mpy-cross whose version is that of the board's MicroPython."
        )


def _power_hold(target: Target) -> list[str]:
    """First of all, as the wearer lets go of the power button before the firmware has loaded. It outlasts a reset."""
    if "hold" not in target.wiring.pins:
        return []
    return ["from machine import Pin", f"Pin({target.wiring.pins['hold']}, Pin.OUT, value=1, hold=True)"]


def _module(source: Path, shown_as: str, native_abi: int) -> bytes:
    """The functions of a module named *_viper become machine code, if the board can load ours."""
    text = source.read_text(encoding="utf-8")
    architecture, sub_version = _ARCHITECTURES.get(native_abi >> 2 & 15), native_abi & 3
    if source.stem.endswith("_viper") and architecture:
        native = _compiled(_as_viper(text), shown_as, f"-march={architecture}")
        if native[2] & 3 == sub_version:
            return native
    return _compiled(text, shown_as)


def _as_viper(text: str) -> str:
    """Viper knows only its own types in annotations."""
    text = text.replace(': "Any"', ": object").replace(" -> None:", ":")
    return re.sub(r"(?m)^def ", "@micropython.viper\ndef ", text)


def _compiled(text: str, shown_as: str, *options: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "module.py"), Path(folder, "module.mpy")
        source.write_text(text, encoding="utf-8")
        # A fixed name keeps this computer's folders out of the file, so the same source always gives the same bytes.
        with mpy_cross.run(
            *options, "-s", shown_as, "-o", output, source, stderr=subprocess.PIPE, text=True
        ) as compiler:
            try:
                complaint = compiler.communicate(timeout=_COMPILE_S)[1]
            except subprocess.TimeoutExpired:
                compiler.kill()
                complaint = "it took too long"
        if compiler.returncode != 0:
            raise DeviceError(f"mpy-cross cannot compile {shown_as}: {' '.join(complaint.split())}.")
        return output.read_bytes()
