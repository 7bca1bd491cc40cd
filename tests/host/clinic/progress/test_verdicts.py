"""Gains that never happened, and losses that were hidden."""

import csv
import json
from dataclasses import replace
from datetime import date, timedelta
from itertools import count

import pytest

from gaithost.clinic.database.tables import Device, now
from gaithost.clinic.equipment.loans import LoanForm, end_loan, lend
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.exports.research import research_export
from gaithost.clinic.exports.sheets import export_patient
from gaithost.clinic.progress.attention import list_attention
from gaithost.clinic.progress.comparison import compare_sessions, compare_with_clinic
from gaithost.clinic.progress.days import get_daily_use
from gaithost.clinic.progress.series import get_progress
from gaithost.clinic.progress.summary import SummaryForm, edit_summary, get_summary
from gaithost.clinic.records.conditions import ConditionsForm
from gaithost.clinic.records.goals import GoalForm, set_goal
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.patients import PatientChange, change_patient
from gaithost.clinic.records.sessions import SessionChange, SessionDetails, change_session, get_session
from gaithost.clinic.records.walking_tests import WalkingTestForm, add_test
from gaithost.simulation import legs
from tests.support.clinic import march, step_log, walk

WALK_S = 59.2


@pytest.fixture
def patient(new_patient):
    return new_patient(group="hip_surgery", injured="left", birth_year=1950, sex="female")


@pytest.fixture
def add_walk(database, actor, patient):
    numbers = count(1)

    def add(day, speed_m_s, simulated=False, source="import", **details):
        recording = replace(step_log(50, day and march(day), next(numbers)), simulated=simulated)
        about = SessionDetails(patient_id=patient, options={"distance_m": speed_m_s * WALK_S}, **details)
        return store_recording(database, actor, recording, about, source).session.id

    return add


@pytest.fixture
def series(database, actor, patient):
    def named(name="speed_m_s", **asked):
        return get_progress(database, actor, patient, metrics=[name], **asked).series[0]

    return named


@pytest.fixture
def time_walk(database, actor, patient):
    def add(at, time_s, **conditions):
        form = WalkingTestForm(kind="10m", performed_at=at, times_s=[time_s], conditions=conditions)
        return add_test(database, actor, patient, form)

    return add


def test_a_distance_that_no_longer_fits_its_span_gives_no_verdict(database, actor, add_walk, series):
    first, second = add_walk(1, 0.6), add_walk(8, 0.6)
    cut = change_session(database, actor, second, SessionChange(options={"exclude": [[30, 60]]}))
    assert cut.distance_in_doubt and cut.metrics["speed_m_s"]["value"] > 1
    side_by_side = next(row for row in compare_sessions(database, actor, first, second).rows if row.name == "speed_m_s")
    for change in (series(), series().since_last, side_by_side):
        assert (change.verdict, change.change_size, "distance" in change.explanation) == ("no verdict", None, True)
    assert "gain" not in get_summary(database, actor, cut.patient.id).text

    assert not change_session(database, actor, second, SessionChange(options={"distance_m": 17})).distance_in_doubt
    assert series().verdict == "no clear change"
    assert change_session(database, actor, second, SessionChange(options={"exclude": []})).distance_in_doubt
    assert not change_session(database, actor, second, SessionChange(distance_fits=True)).distance_in_doubt


def test_a_simulation_stays_out_of_a_real_patients_progress(database, actor, patient, add_walk, time_walk, series):
    simulations = [add_walk(day, speed, simulated=True) for day, speed in ((8, 0.5), (9, 1.0))]
    assert series().verdict == "real gain"
    time_walk(march(1), 10)
    assert "simulation" in series().explanation
    real = add_walk(1, 0.4)
    progress = get_progress(database, actor, patient)
    assert (progress.simulated, progress.simulations_left_out) == (False, 2)
    assert [point.session_id for point in series().points] == [real]
    assert get_daily_use(database, actor, patient).logged_days == 1
    assert {row.verdict for row in compare_sessions(database, actor, real, simulations[1]).rows} <= {"no verdict", ""}


def test_a_machines_speed_and_cadence_are_marked_and_never_judged(database, actor, patient, series):
    for day, distance_m in ((1, 4), (8, 12)):
        details = SessionDetails(patient_id=patient, started_at=march(day), options={"distance_m": distance_m})
        session = store_recording(database, actor, walk("hips", day), details).session
    assert [point.set_by_machine for point in series().points] == [True, True] and series().change is None
    assert "machine" in get_session(database, actor, session.id).metrics["speed_m_s"]["note"]
    store_recording(database, actor, walk("plates"), SessionDetails(patient_id=patient, started_at=march(9)))
    assert series("cadence_spm").points[0].set_by_machine
    assert (
        next(row for row in compare_with_clinic(database, actor, patient).rows if row.name == "cadence_spm").value
        is None
    )


def test_each_kind_of_walk_has_its_line_and_its_own_verdicts(database, actor, patient, add_walk, series):
    add_walk(1, 0.40, conditions={"aid": "stick"})
    add_walk(8, 0.60)
    last = add_walk(15, 0.46)
    add_walk(16, 0.9, source="download", device_id=None)
    home, clinic = series().lines
    assert (home.label, home.since_last.change, series().verdict) == ("at home, left leg", None, "no verdict")
    assert clinic.latest.conditions_text == "in the clinic, left leg, a stick"
    assert (clinic.since_last.verdict, clinic.since_baseline.verdict) == ("real loss", "no clear change")
    assert len(series(wanted=ConditionsForm(setting="clinic", aid="stick")).points) == 3

    change_patient(database, actor, patient, PatientChange(baseline_on=date(2025, 3, 8)))
    assert series().lines[1].since_baseline.verdict == "real loss"
    change_session(database, actor, last, SessionChange(conditions={"aid": "none"}))
    assert series().lines[1].since_last.differences == ("a stick then, no aid now",)
    assert "changed from a stick to no aid on 15 Mar 2025" in get_summary(database, actor, patient).text
    change_session(database, actor, last, SessionChange(in_progress=False))
    assert series().lines[1].latest.text == "0.60" and get_progress(database, actor, patient).left_out_sessions == 1


def test_equally_impaired_patients_rank_alike_whichever_side_is_injured(database, actor, new_patient):
    def add(side, recovery, seed):
        patient = new_patient(injured=side)
        recording = legs.generate(20, seed, gait=f"hemiplegic_{side}", recovery=recovery)
        store_recording(database, actor, recording, SessionDetails(patient_id=patient, started_at=march(1)))
        return patient

    both = [add(side, 0.0, 9) for side in ("left", "right")]
    for seed in range(5):
        add(("left", "right")[seed % 2], 0.8, seed)
    left, right = (compare_with_clinic(database, actor, each).rows[-1] for each in both)
    assert "injured minus healthy" in left.label and min(left.value, right.value) > 10
    assert min(left.percentile, right.percentile) > 80


def test_the_summary_tells_tests_and_goals_and_never_keeps_old_figures(database, actor, patient, time_walk):
    time_walk(march(1), 12, aid="stick")
    time_walk(march(15), 8)
    set_goal(database, actor, patient, "10m", GoalForm(target=0.75, due_on=date.today()))
    draft = get_summary(database, actor, patient).text
    assert draft.startswith(
        "10-metre walk: 0.75 m/s on 15 Mar 2025 (in the clinic, a stick). "
        "That is +0.25 m/s since 1 Mar 2025, a real gain, large enough to matter."
    )
    assert draft.endswith(", reached.")
    [speed] = get_progress(database, actor, patient).among_healthy
    assert (speed.band_text, speed.z_score) == ("1.09 ± 0.17", -2)

    assert (
        edit_summary(database, actor, patient, SummaryForm(text="Now 0.75 m/s.", draft=draft)).text == "Now 0.75 m/s."
    )
    time_walk(march(22), 10)
    summary = get_summary(database, actor, patient)
    assert ("0.60 m/s" in summary.text, summary.earlier_text) == (True, "Now 0.75 m/s.")
    with pytest.raises(ConflictError):
        edit_summary(database, actor, patient, SummaryForm(text="Still 0.75 m/s.", draft=draft))


def test_the_list_names_who_is_slipping_overdue_or_waiting(database, actor, patient, time_walk, add_walk):
    time_walk(now() - timedelta(days=9), 8)
    assert list_attention(database, actor) == []
    time_walk(now() - timedelta(days=2), 12)
    add_walk(None, 0.5)
    with database.writing() as transaction:
        transaction.add(Device(name="Ankle 1", instrument="ankle", board_id="b9"))
    period = {"starts_at": now() - timedelta(days=17), "ends_at": now() - timedelta(days=3)}
    lend(database, actor, LoanForm(device_id=1, patient_id=patient, **period))
    slipping, overdue, waiting = list_attention(database, actor)
    assert "-0.25 m/s" in slipping.text and "a real loss" in slipping.text
    assert ("Ankle 1 was due back" in overdue.text, waiting.text) == (True, "Waiting for a date: 1 session.")
    time_walk(now() - timedelta(days=1), 8)
    assert [each.kind for each in list_attention(database, actor)] == ["overdue", "waiting"]
    period = {"starts_at": now() - timedelta(days=3), "ends_at": now() + timedelta(days=1)}
    later = lend(database, actor, LoanForm(device_id=1, patient_id=patient, **period))
    assert [each.kind for each in list_attention(database, actor)] == ["overdue", "waiting"]
    end_loan(database, actor, later.id)
    assert [each.kind for each in list_attention(database, actor)] == ["waiting"]


def test_exports_carry_conditions_tests_and_the_injured_side(database, actor, patient, time_walk):
    time_walk(march(1), 12, aid="stick")
    limping = legs.generate(20, gait="hemiplegic_left")
    store_recording(database, actor, limping, SessionDetails(patient_id=patient, started_at=march(2)))
    sessions, tests = (
        next(
            csv.DictReader(
                export_patient(database, actor, patient, "csv", name).content.decode("utf-8-sig").splitlines()
            )
        )
        for name in ("sessions", "tests")
    )
    assert (sessions["aid"], sessions["setting"], tests["kind"], tests["value"]) == ("stick", "clinic", "10m", "0.5")
    [entry] = json.loads(b"".join(research_export(database, actor)))["sessions"]
    swing, left = entry["metrics"]["swing_time_si_pct"], entry["metrics"]["left_swing_time_s"]
    assert swing["injured_minus_healthy"] == -swing["value"] > 10 and (left["leg_role"], entry["aid"]) == (
        "injured",
        "stick",
    )


def test_side_by_side_judges_only_from_the_earlier_session_to_the_later(database, actor, add_walk):
    first, second, undated = add_walk(1, 0.4), add_walk(8, 0.7), add_walk(None, 0.9)
    pairs = (first, second), (second, first), (first, undated)
    speeds = [
        next(row for row in compare_sessions(database, actor, *pair).rows if row.name == "speed_m_s") for pair in pairs
    ]
    assert [row.verdict for row in speeds] == ["real gain", "no verdict", "no verdict"]
