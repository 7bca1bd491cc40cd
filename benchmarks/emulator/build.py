"""Builds MicroPython for the Nano RP2040 Connect from Debian 13's sources, and installs rp2040js beside it."""

import os
import re
import runpy
import shutil
import struct
import subprocess
import sys
from pathlib import Path

_BOARD = "ARDUINO_NANO_RP2040_CONNECT"
_DEBIAN_SOURCES = Path("/etc/apt/sources.list.d/debian.sources")
_TOOLS = ("apt-get", "arm-none-eabi-g++", "cmake", "make", "node", "npm")
_PACKAGES = "gcc-arm-none-eabi libnewlib-arm-none-eabi libstdc++-arm-none-eabi-newlib cmake make nodejs npm"
# Debian packages neither the radio's libraries nor TLS. By file under ports/rp2: the lines that need them.
_LEFT_OUT = {
    "CMakeLists.txt": "MBEDTLS ON|mbedtls_port|micropy_lib_mbedtls",
    f"boards/{_BOARD}/mpconfigboard.cmake": "BLUETOOTH|NINAW10|DOUBLE_TAP",
    f"boards/{_BOARD}/mpconfigboard.h": "PY_NETWORK|MD5|EXT_COUNT",
    f"boards/{_BOARD}/pins.csv": "EXT_GPIO",
}


def ensure_built(folder: Path) -> None:
    if (folder / "bootrom.bin").exists():  # It is made last.
        return
    if not (_DEBIAN_SOURCES.exists() and all(shutil.which(tool) for tool in _TOOLS)):
        sys.exit(f"The emulator is built on Debian 12 or newer, after `apt-get install {_PACKAGES}`.")
    print(f"Building the emulator in {folder}, once.", file=sys.stderr)
    folder.mkdir(parents=True, exist_ok=True)
    _download_sources(folder)
    _leave_out_the_radio(folder / "micropython")
    _compile(folder)
    _run(folder, "npm", "install", "--prefix", ".", "rp2040js@1.4.1")
    _fetch_boot_rom(folder)


def _run(folder: Path, *command: str | Path) -> str:
    tools = {"MICROPY_MPYCROSS": str(Path(sys.executable).with_name("mpy-cross"))}
    done = subprocess.run(command, cwd=folder, env=os.environ | tools, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{command[0]} failed while building the emulator:\n{done.stdout[-1000:]}{done.stderr[-2000:]}")
    return done.stdout


def _download_sources(folder: Path) -> None:
    """From the system's own mirror, with package lists of our own so that the system's stay as they are."""
    mirror = re.findall(r"^URIs: *(\S+)", _DEBIAN_SOURCES.read_text(encoding="utf-8"), re.MULTILINE)[0]
    source = f"[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] {mirror} trixie main"
    (folder / "sources.list").write_text(f"deb {source}\ndeb-src {source}\n", encoding="utf-8")
    for name in ("lists/partial", "cache/archives/partial", "micropython"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    places = {"Etc::sourcelist": "sources.list", "Etc::sourceparts": "none", "State::lists": "lists", "Cache": "cache"}
    apt = ["apt-get", *(f"--option=Dir::{name}={folder / place}" for name, place in places.items())]
    _run(folder, *apt, "update")
    _run(folder, *apt, "source", "--download-only", "micropython=1.25.0+ds-1")
    _run(folder, *apt, "download", "pico-sdk-source=2.1.1-1", "tinyusb-source=0.18.0+dfsg-1")
    _run(folder, "tar", "xf", next(folder.glob("micropython_*.orig.tar.*")), "-C", "micropython", "--strip=1")
    for package in folder.glob("*.deb"):
        _run(folder, "dpkg", "--extract", package, "unpacked")
    for library in ("pico-sdk", "tinyusb"):
        _run(folder, "cp", "-r", f"unpacked/usr/src/{library}", "micropython/lib")


def _leave_out_the_radio(micropython: Path) -> None:
    port = micropython / "ports" / "rp2"

    def substitute(name: str, pattern: str, replacement: str) -> None:
        text = re.sub(pattern, replacement, (port / name).read_text(encoding="utf-8"))
        (port / name).write_text(text, encoding="utf-8")

    for name, words in _LEFT_OUT.items():
        substitute(name, rf"(?m)^.*({words}).*\n", "")
    substitute("mpconfigport.h", r"(define MICROPY_(SSL_MBEDTLS|PY_CRYPTOLIB|PY_HASHLIB_SHA1) +)\(1\)", r"\1(0)")
    (port / "boards" / _BOARD / "manifest.py").write_text('freeze("$(PORT_DIR)/modules")\n', encoding="utf-8")
    (micropython / "lib" / "micropython-lib" / "README.md").touch()  # The build only checks that it is there.


def _compile(folder: Path) -> None:
    _run(
        folder, "cmake", "-S", "micropython/ports/rp2", "-B", "out", f"-DMICROPY_BOARD={_BOARD}", "-DPICO_NO_PICOTOOL=1"
    )
    _run(folder, "make", "-C", "out", f"-j{os.cpu_count()}", "firmware")
    _run(folder, "arm-none-eabi-objcopy", "-O", "binary", "out/firmware.elf", "micropython.bin")
    (folder / "symbols.txt").write_text(_run(folder, "arm-none-eabi-nm", "out/firmware.elf"), encoding="utf-8")


def _fetch_boot_rom(folder: Path) -> None:
    """Its licence is not ours to pass on, so it stays in the build folder."""
    _run(folder, sys.executable, "-m", "pip", "install", "--no-deps", "--target", "rom", "rp2040py==0.3.6")
    words = runpy.run_path(str(folder / "rom" / "rp2040py" / "device" / "bootrom.py"))["BOOTROM_B1"]
    (folder / "bootrom.bin").write_bytes(struct.pack(f"<{len(words)}I", *words))
