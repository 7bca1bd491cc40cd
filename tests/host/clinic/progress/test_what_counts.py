"""What is left out, simulated, unlike or counted twice must not reach a verdict by another way."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from gaithost.clinic.database.tables import now
from gaithost.clinic.exports.fhir import export_fhir
from gaithost.clinic.exports.research import pain_entries
from gaithost.clinic.progress.attention import list_attention
from gaithost.clinic.progress.cue_trials import get_latest_trial
from gaithost.clinic.progress.days import get_daily_use
from gaithost.clinic.progress.pain import SessionPain, VisitPain, get_pain, score_session, score_visit
from gaithost.clinic.progress.series import get_progress
from gaithost.clinic.progress.summary import get_summary
from gaithost.clinic.records.goals import GoalForm, set_goal
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.patients import PatientChange, change_patient
from gaithost.clinic.records.results import recompute
from gaithost.clinic.records.sessions import SessionChange, SessionDetails, change_session, get_result, get_session
from gaithost.clinic.records.walking_tests import WalkingTestChange, WalkingTestForm, add_test, change_test
from gaithost.clinic.upkeep import bin
from gaithost.demo.story import cue_trial
from gaithost.errors import UsageError
from tests.support.clinic import march, step_log, walk

pytestmark = pytest.mark.parametrize("url", ["sqlite"], indirect=True)

WALK_S = 59.2


@pytest.fixture
def patient(new_patient):
    return new_patient(group="hip_surgery")


@pytest.fixture
def store(database, actor, patient):
    def add(recording, source="import", **details):
        about = SessionDetails(patient_id=patient, **details)
        return store_recording(database, actor, recording, about, source).session.id

    return add


@pytest.fixture
def add_walk(store):
    def add(at, speed_m_s, **details):
        recording = replace(step_log(50, at, int(at.timestamp())), simulated=False)
        return store(recording, options={"distance_m": speed_m_s * WALK_S}, **details)

    return add


@pytest.fixture
def speed(database, actor, patient):
    return lambda: get_progress(database, actor, patient, metrics=["speed_m_s"]).series[0]


def test_a_session_that_is_left_out_takes_its_pain_and_its_trial_along(database, actor, patient, store):
    trial = store(cue_trial(), started_at=march(1))
    score_session(database, actor, trial, SessionPain(score=8))
    assert "Simulated pain: 8" in get_summary(database, actor, patient).text
    assert get_latest_trial(database, actor, patient).session_id == trial
    change_session(database, actor, trial, SessionChange(in_progress=False))
    assert get_latest_trial(database, actor, patient) is None
    assert get_summary(database, actor, patient).text == ""
    assert b"Observation" not in export_fhir(database, actor, patient).content
    assert [entry["pain_score"] for entry in pain_entries(database)] == [8]


def test_a_blocks_pain_can_be_corrected_after_saving(database, actor, store):
    trial = store(cue_trial())

    def corrected(scores, session=trial):
        assert not change_session(database, actor, session, SessionChange(options={"block_pain": scores})).outdated
        result = get_result(database, actor, session)
        return [block["pain_score"] for block in result["cue_blocks"]], result["cue_effect"]["pain_score"]["blocks"]

    first, count = corrected({})
    assert corrected({1: 0}) == ([0, *first[1:]], count)
    assert corrected({2: None}) == ([0, None, *first[2:]], count - 1)
    for scores, session in (({count + 1: 3}, trial), ({1: 3}, store(step_log(5)))):
        with pytest.raises(UsageError, match="block"):
            corrected(scores, session)


def test_a_real_walking_test_keeps_simulations_from_pain_and_goals(database, actor, patient, store):
    sessions = [store(step_log(50, march(day, 8), day, first_s=12 * 3600), "download") for day in (1, 2, 3)]
    score_session(database, actor, sessions[0], SessionPain(score=9))
    score_visit(database, actor, patient, VisitPain(score=4))
    set_goal(database, actor, patient, "daily_steps", GoalForm(target=80, due_on=date.today()))
    assert get_daily_use(database, actor, patient).goal.state == "reached"
    test = add_test(database, actor, patient, WalkingTestForm(kind="10m", times_s=[10]))
    for in_progress in (True, False):
        change_test(database, actor, patient, test.id, WalkingTestChange(in_progress=in_progress))
        assert get_pain(database, actor, patient).since_first is None
        assert get_daily_use(database, actor, patient).goal.state == "open"


def test_a_board_on_each_ankle_does_not_double_the_steps(database, actor, patient, store):
    store(step_log(50, march(1)), "download")
    store(step_log(48, march(1), board_id="b2"), "download")
    store(step_log(50, march(2), 2), "download")
    store(step_log(48, march(2, 14), 2, board_id="b2"), "download")
    assert [day.steps for day in get_daily_use(database, actor, patient).days] == [100, 196]


def test_a_visits_second_trial_is_held_against_the_last_visit(add_walk, speed):
    add_walk(march(1), 0.4, conditions={"aid": "stick"})
    for hour, speed_m_s in ((10, 0.8), (11, 0.7)):
        add_walk(march(8, hour), speed_m_s, conditions={"aid": "none"})
    for change in (speed(), speed().since_last):
        assert (change.since, change.verdict) == (march(1), "no verdict")
        assert change.differences == ("a stick then, no aid now",)


def test_hurrying_reaches_no_goal(database, actor, patient, add_walk, speed):
    set_goal(database, actor, patient, "speed_m_s", GoalForm(target=0.8, due_on=date.today()))
    add_walk(march(1), 0.6)
    add_walk(march(1, 11), 0.9, conditions={"pace": "fast"})
    assert (speed().goal.latest_text, speed().goal.state) == ("0.60", "open")


def test_the_sensors_speed_in_another_test_is_no_loss(database, actor, patient, add_walk, speed):
    for day, speed_m_s, about in (
        (1, 0.8, {"kind": "10m", "times_s": [7.5]}),
        (8, 0.6, {"kind": "6min", "distance_m": 216}),
    ):
        form = WalkingTestForm(**about, performed_at=march(day), session_ids=[add_walk(march(day), speed_m_s)])
        add_test(database, actor, patient, form)
    assert (speed().verdict, speed().differences) == ("no verdict", ("the usual walk then, 6-minute walk now",))


def test_a_tests_sessions_are_left_out_and_binned_with_it(database, actor, patient, add_walk, speed):
    own, spoilt, shared, other = (add_walk(march(1, hour), 0.8) for hour in (9, 10, 11, 12))
    test, _ = (
        add_test(database, actor, patient, WalkingTestForm(kind="10m", times_s=[7.5], session_ids=ids)).id
        for ids in ([own, spoilt, shared], [shared])
    )

    def charted():
        return [point.session_id for point in speed().points]

    change_session(database, actor, spoilt, SessionChange(in_progress=False))
    change_test(database, actor, patient, test, WalkingTestChange(in_progress=False))
    assert charted() == [shared, other]
    change_test(database, actor, patient, test, WalkingTestChange(in_progress=True, conditions={"pace": "fast"}))
    assert charted() == [own, shared, other]
    assert [get_session(database, actor, each).conditions.pace for each in (own, other)] == ["fast", "own"]

    bin.move_to_bin(database, actor, "sessions", spoilt)
    bin.move_to_bin(database, actor, "tests", test)
    assert charted() == [shared, other]
    bin.restore_from_bin(database, actor, "tests", test)
    assert charted() == [own, shared, other]
    assert [(item.kind, item.id) for item in bin.list_bin(database, actor)] == [("sessions", spoilt)]


def test_a_loss_leaves_the_list_with_the_session_that_was_not_theirs(database, actor, add_walk):
    not_theirs = add_walk(now() - timedelta(days=9), 0.9)
    add_walk(now() - timedelta(days=2), 0.5)
    assert [each.kind for each in list_attention(database, actor)] == ["slipping"]
    change_session(database, actor, not_theirs, SessionChange(patient_id=None))
    assert list_attention(database, actor) == []


def test_the_list_follows_a_new_analysis_that_nobody_logged(database, actor, patient, add_walk):
    add_walk(now() - timedelta(days=9), 0.9)
    add_walk(now() - timedelta(days=2), 0.5)
    change_patient(database, actor, patient, PatientChange(weight_kg=70))
    for session in (2, 1):
        assert list_attention(database, actor) == []
        recompute(database, session)
    assert [each.kind for each in list_attention(database, actor)] == ["slipping"]


def test_a_distance_is_in_doubt_once_its_log_has_grown(database, actor, store):
    session = store(step_log(20, march(1)), options={"distance_m": 20})
    assert store(step_log(50, march(1))) == session
    assert get_session(database, actor, session).distance_in_doubt
    assert not change_session(database, actor, session, SessionChange(distance_fits=True)).distance_in_doubt


def test_a_distance_in_doubt_touches_each_legs_stride_length(database, actor, store):
    session = store(walk("legs"), options={"distance_m": 20})
    cut = change_session(database, actor, session, SessionChange(options={"span": [0, 14]}))
    assert all("distance" in cut.metrics[f"{side}_stride_length_m"].get("doubt", "") for side in ("left", "right"))
