"""Installs MicroPython itself. esptool is under the GPL, so it is run as the user's own program, never shipped."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from gaithost.devices.flashing.targets import Target
from gaithost.errors import DeviceError, UsageError

_INSTALL_S = 600
_IMAGE_MAGIC = 0xE9
_CHIP_IDS = {"esp32": 0, "esp32s3": 9}  # Bytes 12 and 13 of an image's header.
_FLASH_SIZE_AT = 3
_PARTITION_TABLE_ADDRESS = 0x8000
_PARTITION_MAGIC = b"\xaa\x50"


def check(target: Target, image: Path) -> list[str]:
    """Raises if it cannot be installed; returns what the user should know if it can."""
    chip, address = _esptool_settings(target)
    try:
        content = image.read_bytes()
    except OSError as error:
        raise UsageError(f"{image} cannot be read ({error.strerror}): get it from {target.download_page}.") from error
    if not (
        content.startswith(bytes([_IMAGE_MAGIC]))
        and int.from_bytes(content[12:14], "little") == _CHIP_IDS[chip]
        and content.startswith(_PARTITION_MAGIC, _PARTITION_TABLE_ADDRESS - address)
    ):
        raise UsageError(f"{image} is not a whole {target.name} image: get the .bin file from {target.download_page}.")
    _esptool()
    flash_mb = 1 << (content[_FLASH_SIZE_AT] >> 4)
    if flash_mb > target.flash_mb:
        return [f"This image is for {flash_mb} MB of flash, and may not start on less. From 1.26 on, 4 MB are enough."]
    return []


def install(target: Target, port: str, image: Path, erase: bool) -> None:
    """Without `erase`, a file system that is there is kept."""
    chip, address = _esptool_settings(target)
    # esptool 5 prefers write-flash, but only this spelling works in every version.
    command = [*_esptool(), "--chip", chip, "--port", port, "write_flash"]
    command += [*(["--erase-all"] if erase else []), hex(address), str(image.resolve())]
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=_INSTALL_S)
    except subprocess.TimeoutExpired as error:
        raise DeviceError("esptool did not finish: check the cable and try again.") from error
    if done.returncode != 0:
        lines = (done.stdout + done.stderr).strip().splitlines() or ["no message"]
        cause = next((line for line in lines if "error" in line.lower()), lines[-1]).strip(" .")
        raise DeviceError(
            f"esptool failed ({cause}): hold the board's BOOT button while plugging it in, and try again."
        )


def _esptool_settings(target: Target) -> tuple[str, int]:
    if target.esptool is None:
        raise UsageError(
            f"Install MicroPython on {target.name} by hand: get it from {target.download_page}, "
            f"{target.install_steps}; then flash again without --image."
        )
    return target.esptool


def _esptool() -> list[str]:
    if program := shutil.which("esptool") or shutil.which("esptool.py"):
        return [program]
    if find_spec("esptool"):
        return [sys.executable, "-m", "esptool"]
    raise DeviceError("--image needs esptool, which is not installed: run `pipx install esptool` and try again.")
