"""A day that the device logged only in part must not pass for a day of little walking."""

from dataclasses import replace

import pytest

from gaithost.clinic.database.tables import Device
from gaithost.clinic.equipment.loans import LoanForm, lend
from gaithost.clinic.exports.research import session_entries
from gaithost.clinic.progress.days import get_daily_use
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.sessions import SessionDetails
from tests.support.clinic import march, step_log

pytestmark = pytest.mark.parametrize("url", ["sqlite"], indirect=True)

HOUR_S = 3600


@pytest.fixture
def patient(new_patient):
    return new_patient()


@pytest.fixture
def log(database, actor, patient):
    def add(start, hours, steps, walks_after_h=0.0, gaps=(), **details):
        recording = step_log(steps // 2, start, int(start.timestamp()), first_s=walks_after_h * HOUR_S + 1)
        recording = replace(recording, board=replace(recording.board, duration_s=hours * HOUR_S, gaps=gaps))
        store_recording(database, actor, recording, SessionDetails(patient_id=patient, **details), "download")

    return add


@pytest.fixture
def use(database, actor, patient):
    return lambda: get_daily_use(database, actor, patient)


def test_the_first_day_the_last_and_one_with_a_flat_battery_are_in_no_mean(log, use):
    log(march(1, 11), 13, 40)
    assert (use().mean.steps, use().whole_days) == (40, 0)
    assert use().mean_text.endswith("over 1 partly logged day. The true figures may be higher.")
    log(march(2, 0), 24, 100)
    log(march(3, 0), 12, 20)
    log(march(3, 18), 6, 10)
    log(march(4, 7), 14, 110)
    assert use().last_week_steps is None
    log(march(5, 0), 24, 120)
    log(march(6, 0), 10, 30)
    found = use()
    assert [(day.steps, day.is_partial) for day in found.days] == [
        (40, True), (100, False), (30, True), (110, False), (120, False), (30, True),
    ]  # fmt: skip
    assert (found.mean.steps, found.last_week_steps, found.logged_days, found.whole_days) == (110, 110, 6, 3)
    assert found.mean_text.endswith("over 3 whole days, without 3 partly logged days.")

    log(march(6, 10), 14, 140)
    assert (use().days[-1].steps, use().mean.steps) == (170, 125)


def test_time_on_the_clinics_shelf_is_not_the_patients(database, actor, patient, log, use):
    with database.writing() as transaction:
        transaction.add(device := Device(name="Cue", instrument="ankle", board_id="b1"))
    lend(
        database, actor, LoanForm(device_id=device.id, patient_id=patient, starts_at=march(2, 14), ends_at=march(4, 11))
    )
    log(march(1, 0), 5 * 24 - 1, 100, walks_after_h=60)
    assert [(day.date.day, day.is_partial) for day in use().days] == [(2, True), (3, False), (4, True)]
    assert use().mean.steps == 100
    [entry] = session_entries(database)
    assert [row["logged_h"] for row in entry["days"]] == [0, 10, 24, 11, 0]


@pytest.mark.parametrize(
    "missing",
    [
        {"gaps": ((10 * HOUR_S, 12 * HOUR_S),)},
        {"options": {"exclude": [(10 * HOUR_S, 12 * HOUR_S)]}},
        {"options": {"span": (0, 18 * HOUR_S)}},
    ],
)
def test_hours_that_are_damaged_or_left_out_make_a_day_partial(log, use, missing):
    log(march(1, 0), 23, 100, **missing)
    assert [(day.steps, day.is_partial) for day in use().days] == [(100, True)]
