from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from gaithost.clinic.equipment import downloads
from gaithost.clinic.equipment.boards import Boards, Simulated
from gaithost.simulation.board import SimulatedBoard
from tests.support.clinic import api_client, finished, make_app, ok, wait_for, walk


def pair(client, label):
    [board] = [board for board in ok(client.post("/api/devices/find"))["boards"] if label in board["label"]]
    return ok(client.post("/api/devices/pair", json={"address": board["address"]}))


def lend(client, device, **loan):
    patient = ok(client.post("/api/patients", json={"name": "Demo patient", "injured": "right", "weight_kg": 64}))
    ok(client.post("/api/loans", json={"device_id": device["id"], "patient_id": patient["id"], **loan}))
    return patient["id"]


def download(client, device, **form):
    return finished(client, client.post(f"/api/devices/{device['id']}/download", json=form))["result"]


@pytest.fixture
def bench(site, actors):
    """A board that the test can handle, paired with the clinic."""
    with SimulatedBoard(walk(), raw=True) as board:
        boards = Boards(site.database, site.folder, [Simulated(board.hardware.id, "ankle", "Cue", board.connect)])
        client = api_client(make_app(replace(site, boards=boards)), actors["therapist"])
        yield board, client, pair(client, "Cue")


def test_a_board_is_paired_lent_downloaded_and_erased(client):
    device = pair(client, "ankle cue")
    path = f"/api/devices/{device['id']}"
    assert device["simulated"] and device["battery_pct"] > 0 and device["free_bytes"] > 0
    assert "pairing_key" not in device and pair(client, "ankle cue")["id"] == device["id"]
    assert ok(client.patch(f"{path}/settings", json={"vibration_pct": 40}))["settings"]["vibration_pct"] == 40
    refusal = client.patch(f"{path}/settings", json={"vibration_pct": 400})
    assert (refusal.status_code, "0 to 100" in refusal.json()["error"]) == (422, True)
    assert client.post("/api/devices/pair", json={"address": "/etc/hostname"}).status_code == 422

    patient = lend(client, device, starts_at=(datetime.now() - timedelta(hours=1)).isoformat())
    [stored] = download(client, device)["sessions"]
    assert (stored["outcome"], stored["session"]["patient"]["id"]) == ("new", patient)
    assert download(client, device, erase=True) == {"sessions": [], "already_stored": 1, "problems": [], "erased": 1}
    assert ok(client.get(path))["unsaved_sessions"] == 0
    assert sum(day["steps"] for day in ok(client.get(f"/api/patients/{patient}/days"))["days"]) > 10


def test_an_erased_patient_is_in_no_answer_and_no_file(client, app, site, actors):
    device = pair(client, "ankle cue")
    patient = lend(client, device, starts_at=(datetime.now() - timedelta(hours=1)).isoformat())
    ok(client.patch(f"/api/patients/{patient}", json={"name": "Xyzzy"}))
    job = finished(client, client.post(f"/api/devices/{device['id']}/download"))
    ok(client.patch(f"/api/sessions/{job['result']['sessions'][0]['session']['id']}", json={"notes": "Xyzzy"}))
    ok(client.delete(f"/api/patients/{patient}"))
    administrator = api_client(app, actors["administrator"])
    ok(administrator.delete(f"/api/bin/patients/{patient}"))
    for path in (f"jobs/{job['id']}", "devices", "loans", "sessions", "bin", "audit?limit=99"):
        assert "Xyzzy" not in administrator.get(f"/api/{path}").text, path
    assert not any(b"xyzzy" in file.read_bytes().lower() for file in site.folder.rglob("*") if file.is_file())
    assert download(client, device)["sessions"] == []


def test_the_walker_takes_its_patients_side_and_weight_and_is_calibrated(client):
    device = pair(client, "smart walker")
    path = f"/api/devices/{device['id']}"
    assert client.post(f"{path}/prepare").status_code == 409
    lend(client, device)
    settings = ok(client.post(f"{path}/prepare"))["settings"]
    assert (settings["injured"], settings["weight_kg"], "tare" in device["calibrations"]) == ("right", 64, True)
    assert "no calibration called" in client.post(f"{path}/calibration", json={"action": "polish"}).json()["error"]
    assert ok(client.get(path))["calibrated_at"] is None
    assert ok(client.post(f"{path}/calibration", json={"action": "tare"}))["calibrated_at"]


def test_a_session_of_unknown_time_finds_its_patient_only_if_the_loan_surely_covers_it(bench, monkeypatch):
    board, client, device = bench
    parse = downloads.parse_board_log
    monkeypatch.setattr(downloads, "parse_board_log", lambda content, _: replace(parse(content), started_at=None))
    patient = lend(client, device)
    ok(client.post(f"/api/devices/{device['id']}/prepare"))
    board.wear(walk(seed=1))
    before, during = (stored["session"] for stored in download(client, device)["sessions"])
    assert (before["patient"], before["likely_patient"], during["patient"]["id"]) == (None, None, patient)
    assert [session["id"] for session in ok(client.get("/api/sessions?unassigned=true"))["items"]] == [before["id"]]


def test_a_download_outlasts_a_lost_link_and_keeps_a_damaged_log_on_the_board(bench, site, actors, monkeypatch):
    board, client, device = bench
    board.wear(walk(seed=1), raw=True)
    files = board.hardware.storage.files
    damaged = min(name for name in files if name.startswith("sessions/"))
    files[damaged][:4] = b"????"
    offsets, read = [], downloads.Client.read

    def read_on_a_loose_cable(self, session, offset, length):
        offsets.append((session, offset))
        if len(offsets) == 3:
            board.drop_links()
        return read(self, session, offset, length)

    monkeypatch.setattr(downloads.Client, "read", read_on_a_loose_cable)
    result = download(client, device, erase=True)
    assert offsets[3] == offsets[2] and offsets[2][1] > 0, "it goes on where it stopped"
    assert (len(result["sessions"]), result["erased"], "stays on the board" in result["problems"][0]) == (1, 1, True)
    assert [file.read_bytes() for file in site.folder.glob("unreadable-*")] == [files[damaged]]

    patient = lend(client, device, starts_at="2025-01-01T00:00")
    ok(client.delete(f"/api/patients/{patient}"))
    ok(api_client(client.app, actors["administrator"]).delete(f"/api/bin/patients/{patient}"))
    assert not download(client, device)["problems"] and not list(site.folder.glob("unreadable-*"))

    board.close()
    assert client.post(f"/api/devices/{device['id']}/status").status_code == 424
    assert ok(client.get("/api/devices"))[0]["connection"]["state"] == "unreachable"


def test_a_guided_recording_holds_its_board_and_can_be_ended_early(client, monkeypatch):
    device = pair(client, "ankle cue")
    patient = ok(client.post("/api/patients", json={"name": "Demo patient"}))["id"]
    started = client.post("/api/recordings", json={"device_id": device["id"], "patient_id": patient, "seconds": 200})
    job = f"/api/jobs/{ok(started)['id']}"
    wait_for(lambda: (state := ok(client.get(job)))["stage"] == "Walking" and state["progress"] > 0.005)
    monkeypatch.setattr("gaithost.clinic.equipment.boards._PATIENCE_S", 0)
    assert "busy with a recording" in client.post(f"/api/devices/{device['id']}/download").json()["error"]
    assert ok(client.get("/api/devices"))[0]["connection"]["state"] == "in_use"
    assert ok(client.post(f"{job}/stop"))["stage"] != "Walking"
    earlier, recorded = (stored["session"] for stored in finished(client, started)["result"]["sessions"])
    assert (earlier["patient"], recorded["patient"]["id"]) == (None, patient)
    assert (earlier["source"], recorded["source"]) == ("download", "guided")
    assert 0.5 < recorded["duration_s"] < 150


def test_two_ankle_boards_record_one_legs_session(client):
    left, right = pair(client, "left leg"), pair(client, "right leg")
    lend(client, left)
    form = {"device_id": left["id"], "right_device_id": right["id"], "seconds": 1.5}
    assert client.post("/api/recordings", json={**form, "right_device_id": left["id"]}).status_code == 422
    [stored] = finished(client, client.post("/api/recordings", json=form))["result"]["sessions"]
    assert stored["session"]["instrument"] == "legs"
    assert ok(client.get(f"/api/devices/{left['id']}"))["settings"]["leg"] == "right", "its borrower's leg again"
    assert [each["session"]["duration_s"] for each in download(client, left)["sessions"]] == [
        pytest.approx(15, abs=0.2)
    ]


def test_a_log_that_was_imported_half_way_is_completed_by_the_download(bench):
    board, client, device = bench
    [log] = [bytes(file) for name, file in board.hardware.storage.files.items() if name.startswith("sessions/")]

    def imported(content):
        return ok(client.post("/api/imports", files={"files": ("walk.gaitlog", content)}))[0]["sessions"][0]

    half = imported(log[: len(log) // 2])["session"]
    [whole] = download(client, device)["sessions"]
    assert (whole["outcome"], whole["session"]["id"], half["device"]["id"]) == ("extended", half["id"], device["id"])
    assert half["duration_s"] < 15 < whole["session"]["duration_s"]
    assert imported(log)["outcome"] == imported(log[: len(log) // 3])["outcome"] == "duplicate"
