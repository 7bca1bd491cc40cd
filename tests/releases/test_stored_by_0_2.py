"""The data folder of a 0.2.0 server that was killed at the end of a cue trial."""

import shutil

import pytest

from gaithost.clinic.accounts.logins import check_password
from gaithost.clinic.records.sessions import get_recording
from gaithost.web.app import create_app
from tests.support.clinic import PASSWORD, api_client, make_site, ok
from tests.support.released import STORED

PATIENT = "/api/patients/1"


@pytest.fixture
def site(tmp_path):
    opened = make_site(shutil.copytree(STORED / "clinic-0006", tmp_path / "clinic"))
    yield opened
    opened.database.close()


def test_tests_goals_conditions_letterhead_and_the_trials_spool_open_whole(site):
    actor = check_password(site.database, "administrator", PASSWORD)
    with api_client(create_app(site), actor) as client:
        patient, summary = ok(client.get(PATIENT)), ok(client.get(f"{PATIENT}/summary"))
        assert (patient["group"], patient["baseline_on"], patient["record_number"]) == (
            "stroke_subacute",
            "2026-03-02",
            "A1",
        )
        tests = ok(client.get(f"{PATIENT}/tests"))["items"]
        assert [(test["value"], test["conditions"]["aid"]) for test in tests] == [(0.6, "stick"), (0.4, "stick")]
        assert [(goal["measure"], goal["target"], goal["state"]) for goal in summary["goals"]] == [
            ("10m", 0.5, "reached")
        ]
        assert "Walks to the shop." in (summary["text"], summary["earlier_text"])
        assert [each["score"] for each in ok(client.get(f"{PATIENT}/pain"))["items"]] == [4]
        assert ok(client.get("/api/letterhead")) == {"name": "Demo clinic", "has_logo": True}
        imported = ok(client.get("/api/sessions/1"))
        assert (imported["conditions"]["help"], imported["in_progress"]) == ("touch", False)
        like_it = "tick,encoder A,encoder B\n" + "".join(f"{20 * row},0.{row % 7},0.{row % 5}\n" for row in range(600))
        [outcome] = ok(client.post("/api/imports", files={"files": ("walk.csv", like_it)}))
        assert outcome["sessions"][0]["session"]["instrument"] == "hips"
        assert ok(client.get("/api/sessions/2"))["patient"]["id"] == 1
    trial = get_recording(site.database, actor, 2).channels
    assert [trial["cue_pct"][trial["cue_block"] == block].max() for block in (1, 2, 3, 4)] == [50, 0, 0, 50]
    assert set(trial["block_pain"][trial["cue_block"] == 1]) == {3}
