import json
from dataclasses import replace
from datetime import date

import pytest

from gaithost.clinic.exports.research import research_export
from gaithost.clinic.progress.comparison import compare_sessions, compare_with_clinic
from gaithost.clinic.progress.days import get_daily_use
from gaithost.clinic.progress.series import get_progress
from gaithost.clinic.records.comments import CommentForm, add_comment
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.patients import PatientChange, change_patient
from gaithost.clinic.records.sessions import SessionChange, SessionDetails, change_session
from gaithost.clinic.upkeep import bin
from gaithost.errors import UsageError
from gaithost.recording import Marker
from tests.support.clinic import march, step_log, walk


@pytest.fixture
def add_walk(database, actor):
    """50 strides, which take 59.2 s from the first swing to the last heel strike."""
    numbers = iter(range(1, 999))

    def add(patient, started_at, speed_m_s=None, machine_m_s=None, **details):
        options = {"distance_m": speed_m_s and speed_m_s * 59.2, "speed_m_s": machine_m_s}
        about = SessionDetails(patient_id=patient, options=options, **details)
        return store_recording(database, actor, step_log(50, started_at, next(numbers)), about).session.id

    return add


def test_progress_counts_neither_a_machines_speed_nor_undated_sessions(database, actor, new_patient, add_walk):
    patient = new_patient(group="hip_surgery")
    last, machine = add_walk(patient, march(15), 0.62), add_walk(patient, march(1), machine_m_s=0.2)
    first = add_walk(patient, march(8), 0.5)
    add_walk(patient, None, 2.0)
    store_recording(database, actor, walk("hips"), SessionDetails(patient_id=patient))
    progress = get_progress(database, actor, patient)
    speed = next(series for series in progress.series if series.name == "speed_m_s")
    assert [(p.session_id, p.set_by_machine) for p in speed.points] == [(machine, True), (first, False), (last, False)]
    assert (speed.change, speed.change_size) == (pytest.approx(0.12, abs=0.002), "substantial")
    assert (progress.undated_sessions, "Palombaro" in speed.thresholds[0].source) == (1, True)
    assert not any(series.thresholds for series in progress.series if series is not speed)

    def speed_row(*pair):
        return next(row for row in compare_sessions(database, actor, *pair).rows if row.name == "speed_m_s")

    assert (speed_row(first, last).change_text, speed_row(first, last).change_size) == ("+0.12", "substantial")
    assert speed_row(machine, last).change_size is None
    with pytest.raises(UsageError, match="different instruments"):
        compare_sessions(database, actor, first, store_recording(database, actor, walk("hips")).session.id)


def test_daily_use_splits_at_midnight_and_takes_a_time_given_later(database, actor, new_patient, add_walk):
    patient = new_patient()
    add_walk(patient, march(1))
    add_walk(patient, march(1, 23, 59, 21))
    undated = add_walk(patient, None)
    use = get_daily_use(database, actor, patient)
    assert [(day.date, day.steps) for day in use.days] == [(date(2025, 3, 1), 150), (date(2025, 3, 2), 50)]
    assert (use.undated.steps, use.undated.cued_min) == (100, pytest.approx(50 * 0.75 / 60, abs=0.01))

    change_session(database, actor, undated, SessionChange(started_at=march(4)))
    use = get_daily_use(database, actor, patient)
    assert ([day.steps for day in use.days], use.undated) == ([150, 50, None, 100], None)


def test_a_guided_walk_adds_to_a_day_of_use_but_makes_none(database, actor, new_patient, add_walk):
    patient = new_patient()
    for number, day in ((98, 1), (99, 2)):
        store_recording(
            database, actor, step_log(10, march(day, 9), number), SessionDetails(patient_id=patient), "guided"
        )
    assert get_daily_use(database, actor, patient).mean is None
    add_walk(patient, march(1))
    use = get_daily_use(database, actor, patient)
    assert ([day.steps for day in use.days], use.logged_days, use.mean.steps, use.simulated) == ([120], 1, 120, True)


def test_the_clinic_comparison_waits_for_five_others(database, actor, new_patient):
    def add(cadence_spm, patient=None, day=10, simulated=True):
        patient = patient or new_patient()
        recording = replace(step_log(20, march(day), cadence_spm, stride_s=120 / cadence_spm), simulated=simulated)
        store_recording(database, actor, recording, SessionDetails(patient_id=patient))
        return patient

    def cadence_among_others():
        return next(row for row in compare_with_clinic(database, actor, patient).rows if row.name == "cadence_spm")

    patient, others = add(85), [add(cadence_spm) for cadence_spm in (60, 70, 80, 90)]
    add(99, others[0], day=1)
    add(98, simulated=False)
    bin.move_to_bin(database, actor, "patients", add(97))
    cadence = cadence_among_others()
    assert (cadence.value_text, cadence.quartiles, "there are 4" in cadence.reason) == ("85.0", None, True)
    add(100)
    cadence = cadence_among_others()
    assert (cadence.others, cadence.quartile_texts, cadence.percentile) == (5, ("70.0", "80.0", "90.0"), 60)

    add(110)
    change_patient(database, actor, others[0], PatientChange(injured="left"))
    found, cadence = compare_with_clinic(database, actor, patient), cadence_among_others()
    assert (cadence.quartile_texts, found.outdated_others) == (("80.0", "90.0", "100.0"), 1)
    assert found.note.endswith("analysed again: 1 other patient.")
    change_patient(database, actor, patient, PatientChange(injured="left"))
    cadence = cadence_among_others()
    assert (cadence.value, cadence.percentile, "analysing again" in cadence.reason) == (None, None, True)


def test_the_research_export_holds_no_name_free_text_or_date(database, actor, new_patient, add_walk):
    patient = new_patient("Xyzzy", condition="Xyzzy", notes="Xyzzy", birth_year=1920, sex="female")
    add_walk(patient, march(1), 0.5, place="Xyzzy", notes="Xyzzy", gait_label="Xyzzy")
    told = {"name": "Xyzzy", "warnings": ("Xyzzy",), "markers": (Marker(1, "Xyzzy"),), "started_at": march(8)}
    details = SessionDetails(patient_id=patient)
    stored = store_recording(database, actor, walk("walker", **told), details, source_name="Xyzzy")
    add_comment(database, actor, stored.session.id, CommentForm(time_s=5, text="Xyzzy"))
    bin.move_to_bin(database, actor, "sessions", add_walk(patient, march(9)))
    add_walk(None, march(9))

    text = b"".join(research_export(database, actor)).decode()
    assert not any(word in text for word in ("Xyzzy", "2025-", "therapist", '"b1"'))
    first, second = json.loads(text)["sessions"]
    assert first["patient"] == second["patient"]
    assert (first["day"], second["day"], first["age_years"], first["sex"]) == (0, 7, 90, "female")
    assert first["metrics"]["speed_m_s"]["value"] == pytest.approx(0.5, abs=0.01)
    assert second["walker_steps"][0]["quality"] in ("good", "bad")
