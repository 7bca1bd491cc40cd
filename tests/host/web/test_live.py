"""The live routes and the WebSocket, on real servers."""

import json
import os
import subprocess
from contextlib import contextmanager

import httpx2
import numpy as np
import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from gaithost.clinic.accounts import logins
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.sessions import get_recording
from gaithost.web.api import live as live_routes
from tests.support.clinic import ok, running, step_log, wait_for
from tests.support.command import GAITHOST


def started(client, instrument="plates", **rest):
    return ok(client.post("/api/live", json={"source": {"kind": "simulated", "instrument": instrument}, **rest}))["id"]


def token_of(site, actor):
    return {"Authorization": f"Bearer {logins.create_token(site.database, actor, logins.TokenForm(name='t')).token}"}


def frames(client, live_id, headers=None, **options):
    address = str(client.base_url).replace("http", "ws").rstrip("/")
    headers = {"Authorization": client.headers["Authorization"]} if headers is None else headers
    return connect(f"{address}/api/live/{live_id}/frames", additional_headers=headers, proxy=None, **options)


def followed(socket, until):
    frame = {}
    while not (frame and until(frame)):
        frame |= json.loads(socket.recv(120))
        socket.send("next")
    return frame


def past(time_s):
    return lambda frame: (frame["status"]["time_s"] or 0) >= time_s


@pytest.fixture
def remote(site, actors):
    with (
        running(site) as address,
        httpx2.Client(
            base_url=address, headers=token_of(site, actors["therapist"]), timeout=120, trust_env=False
        ) as client,
    ):
        yield client


@contextmanager
def own_process(site, headers):
    command = [*GAITHOST, "serve", "--no-browser", "--port", "0"]
    database = f"sqlite:///{site.folder / 'records.sqlite'}"
    environment = {**os.environ, "GAITHOST_DATA": str(site.folder), "GAITHOST_DATABASE_URL": database}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            with httpx2.Client(base_url=address, headers=headers, timeout=120, trust_env=False) as client:
                yield client
        finally:
            server.kill()


def test_a_killed_server_has_the_live_session_at_its_next_start(site, actors):
    headers = token_of(site, actors["therapist"])
    with own_process(site, headers) as client:
        patient = ok(client.post("/api/patients", json={"name": "Demo patient 1"}))
        live_id = started(client, "ankle", patient_id=patient["id"], place="Gym")
        with frames(client, live_id) as socket:
            followed(socket, past(1))
            marker = ok(client.post(f"/api/live/{live_id}/markers", json={"text": "Cue on"}))
            shown_s = followed(socket, past(marker["time_s"] + 2))["status"]["time_s"]
    with own_process(site, headers) as client:
        session_id = ok(client.get(f"/api/live/{live_id}"))["session_id"]
        session = ok(client.get(f"/api/sessions/{session_id}"))
    assert session["duration_s"] >= shown_s and session["markers"] == [marker]
    assert (session["patient"]["id"], session["place"], session["error"]) == (patient["id"], "Gym", None)
    assert "stopped unexpectedly" in session["warnings"][0]
    assert np.diff(get_recording(site.database, actors["therapist"], session_id).time_s).max() < 0.015


def test_a_slow_browser_drops_frames_and_a_closed_one_no_samples(site, actors, remote):
    live_id = started(remote)
    with frames(remote, live_id) as slow:
        first_s = json.loads(slow.recv(120))["status"]["time_s"] or 0
        with frames(remote, live_id) as quick:
            shown_s = followed(quick, past(first_s + 1))["status"]["time_s"]
        slow.send("next")
        second = json.loads(slow.recv(120))
    assert second["status"]["time_s"] >= shown_s and "live" not in second
    wait_for(lambda: ok(remote.post(f"/api/live/{live_id}/markers", json={"text": "x"}))["time_s"] > shown_s + 0.5)
    assert [each["id"] for each in ok(remote.get("/api/live"))] == [live_id]
    ended = ok(remote.post(f"/api/live/{live_id}/stop"))
    assert ok(remote.post(f"/api/live/{live_id}/stop"))["session_id"] == ended["session_id"]
    assert ok(remote.get("/api/live")) == []
    time_s = get_recording(site.database, actors["therapist"], ended["session_id"]).time_s
    assert time_s[-1] > shown_s and time_s == pytest.approx(np.arange(len(time_s)) / 50)


def test_the_stream_needs_a_login_and_our_origin_and_ends_with_the_login(site, actors, remote, monkeypatch):
    monkeypatch.setattr(live_routes, "_CHECK_LOGIN_EVERY_S", 0)
    live_id, ours = started(remote), str(remote.base_url).rstrip("/")
    cookie = {"Cookie": f"{site.cookie_name}={logins.start_login(site.database, actors['therapist'])}"}
    refused = (
        ({}, ours),
        (cookie, "http://elsewhere.example"),
        (cookie, None),
        (token_of(site, actors["researcher"]), ours),
    )
    for headers, origin in refused:
        with pytest.raises(InvalidStatus, match="403"), frames(remote, live_id, headers, origin=origin):
            pass
    with frames(remote, live_id, cookie, origin=ours) as socket:
        followed(socket, past(0.1))
        with httpx2.Client(base_url=ours, headers=cookie, trust_env=False) as browser:
            csrf = {"X-CSRF-Token": ok(browser.get("/api/auth/state"))["csrf_token"]}
            ok(browser.post("/api/auth/logout", headers=csrf))
        with pytest.raises(ConnectionClosed, match="4401"):
            followed(socket, past(100))


def test_a_wrong_request_is_refused_with_its_cause(site, actors, client):
    log_id = store_recording(site.database, actors["therapist"], step_log(5)).session.id
    for source, status, cause in (
        ({"kind": "simulated", "instrument": "knee"}, 422, "no instrument"),
        ({"kind": "board", "device_id": 9}, 404, "no device"),
        ({"kind": "swalker", "port": "COM3"}, 422, "demo clinic"),
        ({"kind": "playback", "session_id": log_id}, 422, "no raw samples"),
    ):
        answer = client.post("/api/live", json={"source": source})
        assert answer.status_code == status and cause in answer.json()["error"]
    path = f"/api/live/{started(client)}"
    for action, body in (
        ("zero", None),
        ("vibration", {"vibration_pct": 50}),
        ("comments", {"time_s": 999, "text": "x"}),
    ):
        assert client.post(f"{path}/{action}", json=body).status_code == 422
    ok(client.post(f"{path}/stop"))
    assert client.post(f"{path}/markers", json={"text": "x"}).status_code == 409
    assert client.get("/api/live/unknown").status_code == 404
