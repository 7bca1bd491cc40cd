"""The boards that can be flashed, and whether the one on the port is the one that was named."""

import re
from dataclasses import dataclass
from importlib import import_module

from firmware.boards.wiring import INSTRUMENT_ROLES, Wiring
from gaithost.devices.flashing.remote import Survey
from gaithost.errors import DeviceError, UsageError

OLDEST_MICROPYTHON = (1, 23)
_SOUND_ESP32_MICROPYTHON = (1, 28)
_MOST_HEAP_WITHOUT_PSRAM_BYTES = 512 * 1024
_DESKTOP_PLATFORMS = ("linux", "darwin", "win32")


@dataclass(frozen=True)
class Target:
    name: str
    download: str
    """Its page at micropython.org/download."""
    machine: str
    """A pattern for what MicroPython calls it."""
    esptool: tuple[str, int] | None = None
    """The chip's name and where its image goes."""
    install_steps: str = ""
    psram_variant: str = ""
    """Which image on the download page uses its PSRAM."""
    generic: str = ""
    """The board whose generic image it runs, and which it then says it is."""
    flash_mb: int = 4
    """The smallest flash that this board comes with."""

    @property
    def module(self) -> str:
        return "firmware.boards." + self.name.replace("-", "_")

    @property
    def wiring(self) -> Wiring:
        wiring: Wiring = import_module(self.module).WIRING
        return wiring

    @property
    def programs(self) -> list[str]:
        """The firmwares that it has pins for."""
        return [name for name, roles in INSTRUMENT_ROLES.items() if set(roles) <= set(self.wiring.pins)]

    @property
    def download_page(self) -> str:
        return f"https://micropython.org/download/{self.download}/"


# The particular boards come before the generic ones that have the same chip.
TARGETS = (
    Target(
        "nano-rp2040-connect",
        "ARDUINO_NANO_RP2040_CONNECT",
        r"Nano RP2040 Connect",
        install_steps="join the REC pin to GND, press reset, remove the wire and copy the .uf2 to the RPI-RP2 drive",
    ),
    Target(
        "nano-esp32",
        "ARDUINO_NANO_ESP32",
        r"Arduino Nano ESP32",
        install_steps="press reset twice, then run `dfu-util -d 2341:0070 -R -D FILE.app-bin` "
        "(esptool would remove its bootloader)",
    ),
    Target(
        "xiao-esp32-s3",
        "ESP32_GENERIC_S3",
        r"XIAO.ESP32-?S3",
        esptool=("esp32s3", 0),
        psram_variant="SPIRAM_OCT",
        generic="esp32-s3",
        flash_mb=8,
    ),
    Target(
        "m5stickc-plus2",
        "ESP32_GENERIC",
        r"StickC.?Plus.?2",
        esptool=("esp32", 0x1000),
        psram_variant="SPIRAM",
        generic="esp32",
        flash_mb=8,
    ),
    Target(
        "esp32-s3",
        "ESP32_GENERIC_S3",
        r"ESP32-?S3[\w-]*$",
        esptool=("esp32s3", 0),
        psram_variant="SPIRAM_OCT",
    ),
    Target(
        "esp32",
        "ESP32_GENERIC",
        r"ESP32(-[DU]\w+|-PICO.*)?$",
        esptool=("esp32", 0x1000),
        psram_variant="SPIRAM",
    ),
)
_NAMES = ", ".join(sorted(target.name for target in TARGETS))
_NANO_33_REFUSAL = (
    "The Arduino Nano 33 BLE cannot run gaithost, as its MicroPython has only 64 KB for files and no `bluetooth` "
    f"module: use one of {_NAMES}."
)


def target_named(name: str) -> Target:
    def bare(text: str) -> str:
        return re.sub(r"arduino|generic|seeed|[^a-z0-9]", "", text.lower())

    if bare(name).startswith("nano33ble"):
        raise UsageError(_NANO_33_REFUSAL)
    for target in TARGETS:
        if bare(name) == bare(target.name):
            return target
    raise UsageError(f"There is no board called {name!r}: choose from {_NAMES}.")


def check_interpreter(target: Target, found: Survey) -> list[str]:
    """Raises if the firmware cannot run there; returns what the user should know if it can."""
    if "nano 33 ble" in found.machine.lower():
        raise DeviceError(_NANO_33_REFUSAL)
    warnings = []
    actual = next((other for other in TARGETS if re.search(other.machine, found.machine, re.IGNORECASE)), None)
    if actual is None and found.platform in _DESKTOP_PLATFORMS:
        warnings.append(f"This is MicroPython on {found.platform}, not a real {target.name}.")
    elif actual is None:
        raise DeviceError(f"The board says it is {found.machine!r}, which is not supported: use one of {_NAMES}.")
    elif actual.generic == target.name:
        warnings.append(f"The board says it is {found.machine!r}: --board {actual.name} has the pins that suit it.")
    elif actual.name not in (target.name, target.generic):
        raise DeviceError(f"The board says it is {found.machine!r}, not {target.name}: use --board {actual.name}.")
    if found.implementation != "micropython" or found.version < OLDEST_MICROPYTHON:
        raise DeviceError(
            f"The board runs {found.implementation} {'.'.join(map(str, found.version))} but needs MicroPython "
            f"{'.'.join(map(str, OLDEST_MICROPYTHON))} or newer: "
            f"get it from {target.download_page} and add --image FILE."
        )
    if not found.disk_bytes:
        raise DeviceError("The board has no file system, as after another program: add --image FILE --erase.")
    return warnings + (_esp32_warnings(target, found) if found.platform == "esp32" else [])


def uses_psram(found: Survey) -> bool:
    return found.heap_bytes > _MOST_HEAP_WITHOUT_PSRAM_BYTES


def _esp32_warnings(target: Target, found: Survey) -> list[str]:
    warnings = []
    if found.version < _SOUND_ESP32_MICROPYTHON:
        warnings.append(
            f"MicroPython before {'.'.join(map(str, _SOUND_ESP32_MICROPYTHON))} has faults in an ESP32's USB and "
            f"Bluetooth: get a newer one from {target.download_page} before the board goes to a patient."
        )
    if target.psram_variant and not uses_psram(found):
        warnings.append(
            "MicroPython uses no PSRAM, so memory may not be enough for Bluetooth. If the board has PSRAM, install "
            f"the {target.download}-{target.psram_variant} image from {target.download_page}."
        )
    return warnings
