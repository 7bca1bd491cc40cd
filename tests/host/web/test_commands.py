import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from gaithost.errors import UsageError
from gaithost.instruments import INSTRUMENTS
from gaithost.paths import data_folder
from gaithost.web.server import Listening, serve
from tests.support.clinic import PASSWORD, ok
from tests.support.command import GAITHOST, gaithost


@contextmanager
def served(*arguments):
    """A client for the server that the command starts."""
    command = [*GAITHOST, *map(str, arguments), "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = next(line for line in server.stdout if line.startswith("gaithost is at")).split()[-1]
            with httpx.Client(base_url=address, timeout=120, trust_env=False) as client:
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


def test_a_clinic_is_started_backed_up_while_it_runs_and_restored_elsewhere(tmp_path):
    with served("serve") as client:
        assert client.base_url.host == "127.0.0.1"
        state = ok(client.post("/api/auth/setup", json={"username": "first", "name": "Demo", "password": PASSWORD}))
        ok(client.post("/api/patients", json={"name": "Demo patient"}, headers={"X-CSRF-Token": state["csrf_token"]}))
        assert "1 patient" in gaithost("backup", tmp_path / "saved.zip").stdout

        gaithost("user", "password", "first", input="a password just reset\n")
        assert client.get("/api/patients").status_code == 401
        ok(client.post("/api/auth/login", json={"username": "first", "password": "a password just reset"}))
    elsewhere = {**os.environ, "GAITHOST_DATA": str(tmp_path / "elsewhere")}
    assert "1 patient" in gaithost("restore", tmp_path / "saved.zip", env=elsewhere).stdout


def test_the_demo_clinic_shows_progress_on_every_instrument_apart_from_real_data():
    with served("demo", "--serve") as client:
        ok(client.post("/api/auth/login", json=ok(client.get("/api/auth/state"))["demo_login"]))
        shown = [
            ok(client.get(f"/api/patients/{each['id']}/progress")) for each in ok(client.get("/api/patients"))["items"]
        ]
        assert [progress["instrument"] for progress in shown] == list(INSTRUMENTS)
        assert all(progress["simulated"] and len(progress["series"][0]["points"]) >= 6 for progress in shown)
        assert len(ok(client.get("/api/patients/1/days"))["days"]) == 21
    assert not data_folder().exists()
