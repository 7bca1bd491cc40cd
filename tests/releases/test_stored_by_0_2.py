"""What release 0.2.0 stores on a laptop. `clinic-0006` is of a server that was killed at the end of a cue trial."""

import shutil

import pytest

from gaithost import analyze, classifier, read
from gaithost.clinic.accounts.logins import check_password
from gaithost.clinic.records.sessions import get_recording
from gaithost.simulation import legs
from gaithost.web.app import create_app
from tests.support.clinic import PASSWORD, api_client, make_site, ok
from tests.support.released import STORED

PATIENT = "/api/patients/1"


@pytest.fixture
def site(tmp_path):
    opened = make_site(shutil.copytree(STORED / "clinic-0006", tmp_path / "clinic"))
    yield opened
    opened.database.close()


@pytest.fixture
def client(tmp_path):
    shutil.copy(STORED / "records-0006-options.sqlite", tmp_path / "records.sqlite")
    site = make_site(tmp_path)
    with site.database:
        yield api_client(create_app(site), check_password(site.database, "administrator", PASSWORD))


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


def test_a_joined_recording_opens_with_its_faults_placement_and_gait_type(client, monkeypatch):
    monkeypatch.setattr(classifier, "predict", None)  # The answer must be the stored one.
    (period,) = ok(client.get(f"{PATIENT}/gait-types"))["periods"]
    assert period["text"] == "Most like hemiplegic left, in 100% of strides"
    ok(client.post("/api/sessions/1/recompute"))
    session, result = ok(client.get("/api/sessions/1")), ok(client.get("/api/sessions/1/result"))
    assert session["options_used"] == {"distance_m": 6, "span": [0, 15], "placement": "foot"}
    assert (result["placement"], result["metrics"]["steps"]["value"], session["distance_in_doubt"]) == (
        "foot",
        14,
        False,
    )
    doubts = [
        result["metrics"][name].get("doubt")
        for name in ("step_time_s", "left_shank_range_deg", "right_shank_range_deg")
    ]
    assert doubts == ["the two files share no clock", None, "the gyroscope is clipped"]


def test_corrected_pain_scores_outlast_a_new_analysis(client):
    ok(client.post("/api/sessions/2/recompute"))
    blocks = ok(client.get("/api/sessions/2/result"))["cue_blocks"]
    assert [block["pain_score"] for block in blocks] == [7, None, 2, 6, None, 3]


def test_a_model_keeps_the_side_that_each_label_limps_to():
    model = classifier.load_model(STORED / "version1-limps.gaitmodel")
    assert model.limps == {"hemiplegic_left": -1, "hemiplegic_right": 1}
    walk = legs.generate(16, 9, gait="hemiplegic_right", person=2, rate_hz=50)
    assert classifier.predict(model, walk).label == "hemiplegic_right"


def test_a_cue_trials_csv_keeps_its_blocks_levels_and_pain():
    result = analyze(read(STORED / "cue-trial-1.csv")).to_json()
    blocks = [(block["start_s"], block["cue_pct"], block["pain_score"]) for block in result["cue_blocks"]]
    assert blocks == [(17, 0, 6), (25, 60, 3), (33, 60, 2), (41, 0, 6), (49, 0, None), (57, 60, 3)]
    assert (result["simulated"], result["warnings"], result["cue_effect"]["pain_score"]["verdict"]) == (
        True,
        [],
        "lower",
    )
