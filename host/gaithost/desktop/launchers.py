"""Puts a launcher in the user's menu, in each system's own way."""

import os
import plistlib
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import gaithost
from gaithost.desktop.icon import write_icon
from gaithost.errors import GaithostError

_ABOUT = "Gait rehabilitation: patients, devices and reports"
# The values come through the environment, where no quoting can go wrong.
_MAKE_LINK = (
    "$link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:LINK_FILE);"
    "$link.TargetPath = $env:LINK_TARGET; $link.Arguments = $env:LINK_ARGUMENTS;"
    "$link.IconLocation = $env:LINK_ICON; $link.Description = $env:LINK_ABOUT; $link.Save()"
)


def launcher_path(system: str = sys.platform) -> Path:
    if system == "win32":
        roaming = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
        return roaming / "Microsoft" / "Windows" / "Start Menu" / "Programs" / "gaithost.lnk"
    if system == "darwin":
        return Path.home() / "Applications" / "gaithost.app"
    shared = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
    return shared / "applications" / "gaithost.desktop"


def make_launcher(data_folder: Path, system: str = sys.platform) -> Path:
    """It names the data folder, as a menu does not know the variables of a shell."""
    launcher, command = launcher_path(system), [sys.executable, "-m", "gaithost", "open", "--data", str(data_folder)]
    try:
        launcher.parent.mkdir(parents=True, exist_ok=True)
        if system == "win32":
            _for_windows(launcher, command, write_icon(data_folder / "gaithost.ico"))
        elif system == "darwin":
            _for_macos(launcher / "Contents", command)
        else:
            _for_linux(launcher, command, write_icon(launcher.parents[1] / "icons" / "gaithost.png"))
    except OSError as error:
        raise GaithostError(f"The launcher cannot be made: {error.filename or launcher}: {error.strerror}.") from error
    return launcher


def remove_launcher(system: str = sys.platform) -> bool:
    launcher = launcher_path(system)
    if not launcher.exists():
        return False
    if launcher.is_dir():
        shutil.rmtree(launcher)
    else:
        launcher.unlink()
    return True


def _for_linux(file: Path, command: list[str], icon: Path) -> None:
    def quoted(word: str) -> str:
        """The Desktop Entry Specification quotes a word as an argument, and then escapes its backslashes again."""
        if re.fullmatch(r"[\w/.+-]+", word):
            return word
        return '"' + re.sub(r'(["`$\\])', r"\\\1", word).replace("\\", "\\\\").replace("%", "%%") + '"'

    entry = {
        "Type": "Application",
        "Name": "gaithost",
        "Comment": _ABOUT,
        "Exec": " ".join(map(quoted, command)),
        "Icon": str(icon).replace("\\", "\\\\"),
        "Terminal": "false",
        "Categories": "Science;MedicalSoftware;",
    }
    file.write_text("".join(["[Desktop Entry]\n", *(f"{key}={value}\n" for key, value in entry.items())]), "utf-8")
    file.chmod(0o755)


def _for_macos(contents: Path, command: list[str]) -> None:
    write_icon(contents / "Resources" / "gaithost.icns")
    script = contents / "MacOS" / "gaithost"
    script.parent.mkdir(exist_ok=True)
    # In the background, as macOS would otherwise ignore a second click for as long as the server runs.
    script.write_text(f"#!/bin/sh\nnohup {shlex.join(command)} >/dev/null 2>&1 &\n", "utf-8")
    script.chmod(0o755)
    about = {
        "CFBundleName": "gaithost",
        "CFBundleIdentifier": "org.gaithost.launcher",
        "CFBundleExecutable": "gaithost",
        "CFBundleIconFile": "gaithost.icns",
        "CFBundlePackageType": "APPL",
        "CFBundleShortVersionString": gaithost.__version__,
        "LSUIElement": True,
        "NSBluetoothAlwaysUsageDescription": "gaithost downloads walks from the patients' devices.",
    }
    (contents / "Info.plist").write_bytes(plistlib.dumps(about))


def _for_windows(link: Path, command: list[str], icon: Path) -> None:
    without_console = Path(command[0]).with_name("pythonw.exe")
    values = {
        "LINK_FILE": str(link),
        "LINK_TARGET": str(without_console) if without_console.exists() else command[0],
        "LINK_ARGUMENTS": subprocess.list2cmdline(command[1:]),
        "LINK_ICON": str(icon),
        "LINK_ABOUT": _ABOUT,
    }
    powershell = ["powershell", "-NoProfile", "-NonInteractive", "-Command", _MAKE_LINK]
    done = subprocess.run(powershell, env=os.environ | values, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise GaithostError(f"PowerShell could not make {link}: {done.stderr.strip()}")
