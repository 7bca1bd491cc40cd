import configparser
import json
import os
import plistlib
import re
import shlex
import subprocess
import sys
import urllib.request

import pytest
from PIL import Image

from gaithost.clinic.accounts import logins
from gaithost.clinic.database.connection import Database
from gaithost.desktop import launchers
from gaithost.desktop.instance import announced_address
from tests.support.clinic import add_users, use_quick_hashes, wait_for
from tests.support.command import gaithost_here


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A user whose data folder has an awkward name, and whose browser only notes what it is asked to open."""
    browser = tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" >> {tmp_path}/opened\n')
    browser.chmod(0o755)
    places = {
        "HOME": "",
        "APPDATA": "roaming",
        "XDG_DATA_HOME": "share",
        "GAITHOST_DATA": 'my 100% "$data"',
        "TMPDIR": "",
    }
    for name, place in (places | {"BROWSER": "browser"}).items():
        monkeypatch.setenv(name, str(tmp_path / place))
    monkeypatch.delenv("GAITHOST_DATABASE_URL", raising=False)
    return tmp_path


def opened(home):
    return (home / "opened").read_text().split() if (home / "opened").exists() else []


def click(home):
    """As a desktop does: by the rules of its specification, and without the shell's variables."""
    entry = configparser.RawConfigParser()
    entry.read(home / "share/applications/gaithost.desktop")
    words = re.findall(r'"((?:\\.|[^"\\])*)"|(\S+)', entry["Desktop Entry"]["Exec"].replace("\\\\", "\\"))
    command = [re.sub(r"\\(.)", r"\1", quoted or plain).replace("%%", "%") for quoted, plain in words]
    assert entry["Desktop Entry"]["Terminal"] == "false" and Image.open(entry["Desktop Entry"]["Icon"]).size == (
        512,
        512,
    )
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GAITHOST")}
    return subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


@pytest.mark.skipif(sys.platform != "linux", reason="it clicks a .desktop file")
def test_the_launcher_starts_one_server_opens_it_again_and_the_menu_quits_it(home, monkeypatch):
    use_quick_hashes(monkeypatch)
    with Database() as database:
        secret = logins.start_login(database, add_users(database)["therapist"])
    gaithost_here("shortcut")
    (home / 'my 100% "$data"' / "server.address").write_text("http://127.0.0.1:1/")  # A killed server left this.
    first = click(home)
    try:
        [address] = wait_for(lambda: opened(home))
        assert address != "http://127.0.0.1:1/" and click(home).wait(120) == 0
        assert opened(home) == [address, address]
        direct, headers = (
            urllib.request.build_opener(urllib.request.ProxyHandler({})),
            {"Cookie": f"gaithost_login={secret}"},
        )
        state = json.load(direct.open(urllib.request.Request(f"{address}api/auth/state", headers=headers)))
        headers["X-CSRF-Token"] = state["csrf_token"]
        direct.open(urllib.request.Request(f"{address}api/quit", b"", headers))
        assert first.communicate(timeout=120) == ("", None) and first.returncode == 0
    finally:
        first.kill()
    assert announced_address(home / 'my 100% "$data"') is None
    assert "removed" in gaithost_here("shortcut", "--remove").stdout and not launchers.launcher_path().exists()


@pytest.mark.skipif(sys.platform != "linux", reason="it clicks a .desktop file")
def test_the_launcher_keeps_the_shells_database_and_shows_a_failure_in_the_browser(home, monkeypatch):
    (home / "damaged.sqlite").write_text("This is no database, but it is long enough to be read as one." * 9)
    monkeypatch.setenv("GAITHOST_DATABASE_URL", f"sqlite:///{home}/damaged.sqlite")
    gaithost_here("shortcut")
    assert "damaged" not in launchers.launcher_path().read_text()
    assert click(home).wait(120) == 1
    [page] = opened(home)
    assert re.search("could not start.*damaged.sqlite", urllib.request.urlopen(page).read().decode())


def test_macos_gets_an_application_bundle(home):
    contents = launchers.make_launcher(home / "my data", "darwin") / "Contents"
    about = plistlib.loads((contents / "Info.plist").read_bytes())
    assert Image.open(contents / "Resources" / about["CFBundleIconFile"]).format == "ICNS"
    script = contents / "MacOS" / about["CFBundleExecutable"]
    assert os.access(script, os.X_OK) and str(home / "my data") in shlex.split(script.read_text())
    assert launchers.remove_launcher("darwin") and not contents.parent.exists()


def test_windows_gets_a_link_to_python_without_a_console(home, monkeypatch):
    (home / "pythonw.exe").touch()
    monkeypatch.setattr(sys, "executable", str(home / "python.exe"))
    calls = []
    monkeypatch.setattr(
        subprocess, "run", lambda words, env, **_: calls.append(env) or subprocess.CompletedProcess(words, 0)
    )
    link = launchers.make_launcher(home / "my data", "win32")
    [values] = calls
    assert link.parts[-3:] == ("Start Menu", "Programs", "gaithost.lnk") and values["LINK_FILE"] == str(link)
    assert values["LINK_TARGET"].endswith("pythonw.exe") and Image.open(values["LINK_ICON"]).format == "ICO"
    assert values["LINK_ARGUMENTS"] == f'-m gaithost open --data "{home / "my data"}"'
