"""A backup of release 0.1.0, and a live session that a crash of the same server left on disk."""

import shutil

import numpy as np
import pytest

from gaithost.clinic.accounts.logins import check_password
from gaithost.clinic.records.sessions import get_recording
from gaithost.paths import data_folder
from gaithost.web.app import create_app
from tests.support.clinic import PASSWORD, api_client, make_site, ok
from tests.support.command import gaithost_here
from tests.support.released import STORED


@pytest.fixture
def site():
    assert "1 patient(s) and 2 session(s)" in gaithost_here("restore", STORED / "backup-0001.zip").stdout
    restored = make_site(data_folder())
    yield restored
    restored.database.close()


def test_a_backup_restores_whole(site):
    actor = check_password(site.database, "therapist", PASSWORD)
    client = api_client(create_app(site), actor)
    logged, sampled = (get_recording(site.database, actor, session_id) for session_id in (1, 2))
    assert (len(logged.board.motor), logged.started_at.isoformat()) == (20, "2026-03-02T09:30:00+01:00")
    assert len(sampled.time_s) == 600 and len(ok(client.get("/api/sessions/2/result"))["events"]) > 10
    assert ok(client.get("/api/sessions/1"))["patient"]["name"] == "Demo patient 1"
    assert [comment["text"] for comment in ok(client.get("/api/sessions/2/comments"))] == ["Slow start"]
    (device,) = ok(client.get("/api/devices"))
    assert (device["name"], device["loan"]["patient"]["id"]) == ("Cue 1", 1)


def test_a_live_spool_is_saved_to_its_patient_when_the_server_starts(site):
    spool = shutil.copytree(STORED / "live-spool-1", site.folder / "live" / "crashed")
    rows = np.fromfile(spool / "samples-0.f64", "<f8").reshape(-1, 20)
    actor = check_password(site.database, "therapist", PASSWORD)
    with api_client(create_app(site), actor) as client:
        assert ok(client.get("/api/sessions/3"))["patient"]["name"] == "Demo patient 1"
        assert [comment["text"] for comment in ok(client.get("/api/sessions/3/comments"))] == ["Tired"]
    recording = get_recording(site.database, actor, 3)
    np.testing.assert_array_equal(recording.channels["left_force_n"], rows[:, 2])
    assert (len(recording.channels), recording.markers[0].text) == (18, "Cue on") and not spool.exists()
