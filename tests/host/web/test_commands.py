import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

import httpx2
import pytest
from typer.testing import CliRunner

from gaithost.cli import build_app
from gaithost.errors import GaithostError, UsageError
from gaithost.instruments import INSTRUMENTS
from gaithost.paths import data_folder
from gaithost.web.server import Listening, serve
from tests.support.clinic import PASSWORD, ok, use_quick_hashes
from tests.support.command import GAITHOST, gaithost


@contextmanager
def served(*arguments):
    """A client for the server that the command starts."""
    command = [*GAITHOST, *map(str, arguments), "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = next(line for line in server.stdout if line.startswith("gaithost is at")).split()[-1]
            with httpx2.Client(base_url=address, timeout=120, trust_env=False) as client:
                yield client
        finally:
            server.terminate()
    assert server.returncode == 0


@pytest.mark.parametrize(
    ("listening", "remedy"),
    [
        (Listening(host="192.0.2.7"), "only over TLS"),
        (Listening(proxies=("127.0.0.1",)), "--name"),
        (Listening(proxies=("*",), names=("clinic.test",)), "IP address"),
        (Listening(certificate=Path(__file__)), "PEM"),
    ],
)
def test_serve_refuses_an_unsafe_or_unusable_set_up_before_it_listens(listening, remedy):
    with pytest.raises(UsageError, match=remedy):
        serve(listening, 1, open_browser=False)


def run(*arguments, typed=None):
    """In this process, which saves starting another."""
    return CliRunner().invoke(build_app(arguments[0]), list(map(str, arguments)), typed, catch_exceptions=False).output


def test_users_are_managed_from_the_command_line(monkeypatch):
    use_quick_hashes(monkeypatch)
    with pytest.raises(GaithostError, match="first user must be an administrator"):
        run("user", "add", "second", typed=PASSWORD)
    with pytest.raises(UsageError, match="10 to 200 characters"):
        run("user", "add", "first", "--role", "administrator", typed="short")
    run("user", "add", "first", "--role", "administrator", typed=PASSWORD)
    run("user", "add", "second", "--name", "Demo", typed=PASSWORD)
    run("user", "role", "second", "researcher")
    run("user", "disable", "second")
    assert run("user", "list").splitlines()[1].split() == ["second", "researcher", "disabled", "Demo"]
    assert "active" in run("user", "approve", "second")
    with pytest.raises(GaithostError, match="no user called 'third'"):
        run("user", "password", "third", typed=PASSWORD)


def test_a_name_that_the_output_s_code_page_lacks_is_no_failure(monkeypatch):
    use_quick_hashes(monkeypatch)
    run("user", "add", "first", "--role", "administrator", "--name", "Démo 歩行", typed=PASSWORD)
    as_on_windows = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    assert "Démo ??" in gaithost("user", "list", env=as_on_windows, encoding="cp1252").stdout


def test_a_clinic_is_started_backed_up_while_it_runs_and_restored(tmp_path):
    with served("serve") as client:
        assert client.base_url.host == "127.0.0.1"
        state = ok(client.post("/api/auth/setup", json={"username": "first", "name": "Demo", "password": PASSWORD}))
        ok(client.post("/api/patients", json={"name": "Demo patient"}, headers={"X-CSRF-Token": state["csrf_token"]}))
        assert "1 patient" in run("backup", tmp_path / "saved.zip")
        with pytest.raises(GaithostError, match="stop gaithost"):
            run("restore", tmp_path / "saved.zip", "--replace")

        run("user", "password", "first", typed="a password just reset\n")
        assert client.get("/api/patients").status_code == 401
        ok(client.post("/api/auth/login", json={"username": "first", "password": "a password just reset"}))
    with pytest.raises(GaithostError, match="holds records already"):
        run("restore", tmp_path / "saved.zip")
    assert "1 patient" in run("restore", tmp_path / "saved.zip", "--replace")
    assert len(list(data_folder().glob("before-restore-*.zip"))) == 1


def test_the_demo_clinic_shows_progress_on_every_instrument_apart_from_real_data():
    with served("demo", "--serve") as client:
        ok(client.post("/api/auth/login", json=ok(client.get("/api/auth/state"))["demo_login"]))
        shown = [
            ok(client.get(f"/api/patients/{each['id']}/progress")) for each in ok(client.get("/api/patients"))["items"]
        ]
        assert [progress["instrument"] for progress in shown] == list(INSTRUMENTS)
        assert all(progress["simulated"] and len(progress["series"][0]["points"]) >= 6 for progress in shown)
        assert len(ok(client.get("/api/patients/1/days"))["days"]) == 14
    assert not data_folder().exists()
