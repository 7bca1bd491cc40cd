import csv
import io
import json
import zipfile
from dataclasses import replace
from datetime import timedelta

import pytest

from gaithost import read
from gaithost.clinic.database.tables import PainScore
from gaithost.demo.story import cue_trial
from gaithost.outcomes.pain import pain_change
from tests.support.clinic import api_client, ok, step_log, walk
from tests.support.pages import FIRST_DAY, new_patient, new_session


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (8, 7, "1 point lower, slightly better"),
        (8, 6, "2 points lower, much better"),
        (3, 2, "1 point lower, much better"),
        (0, 0, "unchanged"),
        (2, 5, "3 points higher"),
    ],
)
def test_a_change_of_pain_has_the_published_sizes(before, after, words):
    assert pain_change(before, after).words == words


def test_a_sessions_pain_follows_the_session(client, site, app, actors):
    first, second = new_patient(site), new_patient(site, "Demo patient 2")
    session = new_session(site, first, seed=1, duration_s=5)
    ok(client.post(f"/api/patients/{first}/pain", json={"score": 7, "scored_at": FIRST_DAY.isoformat()}))
    for score in (9, 5):
        ok(client.post(f"/api/sessions/{session}/pain", json={"score": score}))
    visit = ok(client.post(f"/api/patients/{first}/pain", json={"score": 6}))
    for wrong in ({"score": 11}, {"score": 2.5}, {"score": True}, {"score": 3, "scored_at": "2199-01-01T00:00"}):
        assert client.post(f"/api/patients/{first}/pain", json=wrong).status_code == 422

    def scores(patient):
        return [each["score"] for each in ok(client.get(f"/api/patients/{patient}/pain"))["items"]]

    pain = ok(client.get(f"/api/patients/{first}/pain"))
    assert scores(first) == [7, 5, 6]
    assert (pain["since_first"]["verdict"], pain["since_previous"]["verdict"]) == ("slightly_better", "higher")
    ok(client.patch(f"/api/sessions/{session}", json={"patient_id": second}))
    ok(client.delete(f"/api/pain/{visit['id']}"))
    assert (scores(first), scores(second)) == ([7], [5])

    new_session(site, second, recording=replace(walk("ankle", 2, 5), simulated=False))
    assert scores(second) == []
    administrator = api_client(app, actors["administrator"])
    for patient in (first, second):
        ok(client.delete(f"/api/patients/{patient}"))
        ok(administrator.delete(f"/api/bin/patients/{patient}"))
    with site.database.reading() as transaction:
        assert not transaction.query(PainScore).count()


def test_the_demos_trial_reaches_the_page_and_the_researcher(client, site, app, actors, tmp_path):
    patient = new_patient(site, "Secret name", injured="left", record_number="X123")
    new_session(site, patient, seed=2, recording=cue_trial(), place="Gym")
    for week, score in enumerate((7, 7, 6, 5, 5, 4)):
        scored_at = FIRST_DAY + timedelta(weeks=week, minutes=-15)
        ok(client.post(f"/api/patients/{patient}/pain", json={"score": score, "scored_at": scored_at.isoformat()}))
    latest = ok(client.get(f"/api/patients/{patient}/cue-trial"))
    assert latest["sentences"][0].startswith("With the cue on, pain was lower, speed was faster")
    assert "simulated" in latest["sentences"][-1]
    ok(client.post(f"/api/sessions/{latest['session_id']}/pain", json={"score": 6}))
    researcher, administrator = api_client(app, actors["researcher"]), api_client(app, actors["administrator"])

    def table(name):
        text = researcher.get(f"/api/research/{name}.csv").text
        assert not any(secret in text for secret in ("Secret", "X123", "2025-", "Gym"))
        return list(csv.DictReader(io.StringIO(text)))

    [session] = table("sessions")
    assert (session["cue_pct"], session["pain_score"]) == ("60", "6")
    assert {row["cue_pct"] for row in table("strides")} == {"0.0", "60.0"} and len(table("cue_blocks")) == 12
    assert {row["figure"]: row["verdict"] for row in table("cue_effects")}["stride_time_s"] == "lower"
    assert [(row["day"], row["session"]) for row in table("pain")][1:4] == [
        ("-7", ""),
        ("0", ""),
        ("0", session["session"]),
    ]
    assert table("figures") and table("cue_levels") and not table("days")
    whole = json.loads(researcher.get("/api/research/sessions.json").text)
    assert whole["sessions"][0]["cue_effect"]["pain_score"]["verdict"] == "lower" and len(whole["pain"]) == 7
    assert researcher.get("/api/research/patients.csv").status_code == 404

    leave = f"/api/users/{actors['researcher'].id}"
    assert researcher.get("/api/research/signals.zip").status_code == 403
    ok(administrator.patch(leave, json={"may_export_signals": True}))
    with zipfile.ZipFile(io.BytesIO(researcher.get("/api/research/signals.zip").content)) as archive:
        assert archive.namelist() == [f"{session['session']}.csv"]
        assert read(archive.extract(archive.namelist()[0], tmp_path)).has("gyro_y_dps", "cue_pct", "block_pain")
    ok(administrator.patch(leave, json={"may_export_signals": False}))
    assert researcher.get("/api/research/signals.zip").status_code == 403


def test_walking_tests_reach_the_researcher_with_nothing_that_names_the_patient(client, site, app, actors):
    patient = new_patient(site, "Secret name", record_number="X123", birth_date="1950-03-02")
    researcher, tests = api_client(app, actors["researcher"]), f"/api/patients/{patient}/tests"

    def exported():
        table, whole = (researcher.get(f"/api/research/{name}").text for name in ("tests.csv", "sessions.json"))
        assert not any(secret in table + whole for secret in ("Secret", "X123", "1950-", "2025-"))
        return list(csv.DictReader(io.StringIO(table))), json.loads(whole)

    ok(client.post(f"/api/patients/{patient}/pain", json={"score": 7, "scored_at": "2025-03-01T12:00"}))
    timed = {"kind": "10m", "times_s": [7, 8], "performed_at": "2025-02-27T12:00", "notes": "Secret"}
    test = ok(client.post(tests, json=timed | {"conditions": {"aid": "stick"}}))["id"]
    binned = ok(client.post(tests, json={"kind": "6min", "distance_m": 300}))["id"]
    ok(client.delete(f"{tests}/{binned}"))
    [row], whole = exported()
    told = {"kind": "10m", "value": "0.8", "unit": "m/s", "times_s": "7.0 8.0", "aid": "stick", "age_years": "75"}
    assert told.items() <= row.items() and (row["day"], whole["pain"][0]["day"]) == ("0", 2)

    session = new_session(site, patient, recording=step_log(5))
    ok(client.patch(f"{tests}/{test}", json={"session_ids": [session]}))
    [row], whole = exported()
    assert whole["tests"][0]["sessions"] == [row["sessions"]] == [whole["sessions"][0]["session"]]
    assert whole["tests"][0]["day"] == whole["pain"][0]["day"] - 2 < 0
