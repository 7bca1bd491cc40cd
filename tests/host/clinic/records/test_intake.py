from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from gaithost.clinic.database.tables import Device, now
from gaithost.clinic.equipment.loans import LoanChange, LoanForm, cancel_loan, change_loan, end_loan, lend
from gaithost.clinic.equipment.sightings import note_sightings
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.records import results
from gaithost.clinic.records.announced_walks import LogNotNeeded, PlannedWalk, announce_walk
from gaithost.clinic.records.imports import File, Reading, import_files
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.sessions import SessionChange, SessionDetails, change_session, get_recording, get_session
from gaithost.clinic.upkeep import bin
from gaithost.devices.client import Session as BoardSession
from gaithost.errors import UsageError
from gaithost.readers.plain_csv import csv_bytes
from tests.support.clinic import all_rows, step_log, walk

DAY = timedelta(days=1)


@pytest.fixture
def device(database):
    with database.writing() as transaction:
        transaction.add(row := Device(name="Cue 1", instrument="ankle", board_id="b1"))
    return row.id


def test_a_session_is_stored_once_however_it_comes_again(database, actor, new_patient):
    content = csv_bytes(walk())
    resaved = content.replace(b",", b";").replace(b"\n", b"\r\n").replace(b"\r\r", b"\r")
    files = [File("a.csv", lambda: content), File("notes.csv", lambda: b"a,b\n1,2"), File("C:\\b.csv", lambda: resaved)]
    first, bad, again = import_files(database, actor, files, SessionDetails(), Reading())
    assert (first.sessions[0].outcome, again.sessions[0].outcome, again.file) == ("new", "duplicate", "b.csv")
    assert bad.error and not bad.sessions

    owner, other = new_patient(injured="left"), new_patient()
    for patient_id in (owner, other):
        [imported] = import_files(database, actor, files[:1], SessionDetails(patient_id=patient_id), Reading())
        assert imported.sessions[0].session.patient.id == owner and not imported.sessions[0].session.outdated
    bin.move_to_bin(database, actor, "patients", owner)
    assert import_files(database, actor, files[:1], SessionDetails(), Reading())[0].sessions[0].outcome == "in_bin"
    assert len(all_rows(database)["recordings"]) == 1


def test_each_walk_of_a_dropped_folder_keeps_its_own_files(database, actor):
    def export(recording, sensor, unit):
        channels = [recording.channels[f"{sensor}_{axis}_{unit}"] for axis in "xyz"]
        rows = (",".join(f"{cell:.4f}" for cell in row) for row in zip(recording.time_s, *channels, strict=True))
        return "\n".join([",".join(["time_s", *(f"{sensor}_{axis}_{unit}" for axis in "xyz")]), *rows]).encode()

    walks, contents = {"walks/10": walk(seed=1), "walks/2": walk()}, {"walks/photo.jpg": b"?"}
    for folder, recording in walks.items():
        contents[f"{folder}/Gyroscope.csv"] = export(recording, "gyro", "dps")
        contents[f"{folder}/Accelerometer.csv"] = export(recording, "acc", "g")
        contents[f"{folder}/GyroscopeUncalibrated.csv"] = contents[f"{folder}/meta/device.csv"] = b"a,b"
    files = [File(name, lambda content=content: content) for name, content in contents.items()]
    imported = import_files(database, actor, files, SessionDetails(), Reading())
    assert [each.file for each in imported] == ["walks/2/Gyroscope.csv", "walks/10/Gyroscope.csv"]
    for each in imported:
        stored = get_recording(database, actor, each.sessions[0].session.id)
        expected = walks[each.file.rpartition("/")[0]].channels["acc_x_g"]
        assert stored.channels["acc_x_g"] == pytest.approx(expected, abs=0.001)


def test_therapists_who_store_the_same_session_at_once_get_one(database, actor):
    with ThreadPoolExecutor(6) as pool:
        outcomes = pool.map(lambda _: store_recording(database, actor, step_log(50)).outcome, range(6))
    assert sorted(outcomes) == ["duplicate"] * 5 + ["new"]


def test_a_session_that_has_grown_keeps_its_notes(database, actor):
    start = now() - DAY
    first = store_recording(database, actor, step_log(20, start)).session
    change_session(database, actor, first.id, SessionChange(notes="Corridor"))
    grown = store_recording(database, actor, step_log(50, start))
    assert (grown.outcome, grown.session.id) == ("extended", first.id)
    assert store_recording(database, actor, step_log(30, start)).outcome == "duplicate"
    session = get_session(database, actor, first.id)
    assert (session.notes, session.metrics["steps"]["value"]) == ("Corridor", 100)
    assert len(get_recording(database, actor, first.id).board.motor) == 50

    after_a_wipe = step_log(60, None, first_s=7.1)
    assert store_recording(database, actor, after_a_wipe).outcome == "new"
    assert store_recording(database, actor, step_log(50, start, board_id="b2")).outcome == "new"


def test_loans_say_whose_a_session_is_or_else_the_therapist_is_asked(database, actor, new_patient, device):
    first, second, start = new_patient("First"), new_patient("Second"), now() - 10 * DAY
    lend(database, actor, LoanForm(device_id=device, patient_id=first, starts_at=start, ends_at=start + 4 * DAY))
    lend(database, actor, LoanForm(device_id=device, patient_id=second, starts_at=start + 5 * DAY))
    numbers = iter(range(1, 99))

    def whose(started_at, earliest=None, **log):
        recording = step_log(20, started_at, next(numbers), **log)
        session = store_recording(database, actor, recording, earliest=earliest).session
        return [patient and patient.name for patient in (session.patient, session.likely_patient)]

    assert whose(start + DAY) == ["First", None]
    assert whose(start + 6 * DAY) == ["Second", None]
    assert whose(start - DAY) == [None, None]
    assert whose(start + 4.5 * DAY) == [None, "First"]
    assert whose(start + 4 * DAY - timedelta(seconds=20)) == [None, "First"]
    assert whose(start - timedelta(minutes=5), first_s=400) == ["First", None], "switched on before it was lent"
    assert whose(None) == [None, "Second"]
    assert whose(None, earliest=start + DAY) == [None, "Second"]
    assert whose(None, earliest=start + 6 * DAY) == ["Second", None]


def test_a_session_that_grows_into_the_next_loan_is_put_to_the_therapist(database, actor, new_patient, device):
    start = now() - DAY
    handover = start + timedelta(seconds=60)
    loan = lend(database, actor, LoanForm(device_id=device, patient_id=new_patient("First"), starts_at=start))
    assert store_recording(database, actor, step_log(20, start)).session.patient.name == "First"

    next_loan = LoanForm(device_id=device, patient_id=new_patient("Second"), starts_at=handover)
    with pytest.raises(ConflictError, match="lent to First"):
        lend(database, actor, next_loan)
    with pytest.raises(UsageError, match="end after it starts"):
        change_loan(database, actor, loan.id, LoanChange(ends_at=start - DAY))
    change_loan(database, actor, loan.id, LoanChange(ends_at=handover))
    assert end_loan(database, actor, lend(database, actor, next_loan).id).ends_at > handover

    assert store_recording(database, actor, step_log(30, start)).session.patient.name == "First"
    assert store_recording(database, actor, step_log(200, start)).session.patient is None


def test_a_loan_that_was_a_mistake_takes_its_sessions_back_but_not_what_a_therapist_said(
    database, actor, new_patient, device
):
    patient, start = new_patient(), now() - 3 * DAY
    loan = lend(database, actor, LoanForm(device_id=device, patient_id=patient, starts_at=start))
    ids = [store_recording(database, actor, step_log(9, start + n * DAY, n)).session.id for n in range(3)]
    change_session(database, actor, ids[0], SessionChange(patient_id=patient))

    def placed():
        return [get_session(database, actor, each).patient is not None for each in ids]

    change_loan(database, actor, loan.id, LoanChange(starts_at=start + 1.5 * DAY))
    assert placed() == [True, False, True]
    cancel_loan(database, actor, loan.id)
    assert placed() == [True, False, False]


def test_nobody_is_suggested_who_cannot_have_walked(database, actor, new_patient, device):
    first, start = new_patient("First"), now() - 9 * DAY
    end_loan(database, actor, lend(database, actor, LoanForm(device_id=device, patient_id=first, starts_at=start)).id)
    after_its_return = store_recording(database, actor, step_log(9, now(), number=2)).session
    assert (after_its_return.patient, after_its_return.likely_patient) == (None, None)

    lend(database, actor, LoanForm(device_id=device, patient_id=new_patient("Second")))
    with database.writing() as transaction:
        note_sightings(transaction.get(Device, device), [BoardSession(1, 900, is_open=False, is_saved=False)], 0)
    on_the_board_before = store_recording(database, actor, step_log(900, number=1)).session
    assert (on_the_board_before.patient, on_the_board_before.likely_patient.name) == (None, "First")


def test_two_boards_logs_of_one_killed_recording_count_once(database, actor, new_patient, device):
    with database.writing() as transaction:
        transaction.add(other := Device(name="Cue 2", instrument="ankle", board_id="b2"))
    planned = PlannedWalk("guided", SessionDetails(patient_id=new_patient(), place="Gym"), 20)
    for device_id in (device, other.id):
        announce_walk(database, actor, planned, device_id, 0)
    logs = [
        walk(started_at=now(), board=step_log(5).board, settings={"board_id": b, "session": 1}) for b in ("b1", "b2")
    ]
    left, right = (store_recording(database, actor, log, source="download").session for log in logs)
    assert (left.patient.id, left.source, left.place) == (planned.details.patient_id, "guided", "Gym")
    assert right.patient is None and "copy" in right.why_waiting


def test_the_boards_log_of_an_erased_patients_walk_is_not_stored(database, actor, new_patient, device):
    lend(database, actor, LoanForm(device_id=device, patient_id=new_patient("Borrower")))
    details = SessionDetails(patient_id=new_patient(), notes="Xyzzy")
    announce_walk(database, actor, PlannedWalk("guided", details, 20), device, 0)
    bin.move_to_bin(database, actor, "patients", details.patient_id)
    bin.erase(database, actor, "patients", details.patient_id)
    with pytest.raises(LogNotNeeded):
        store_recording(database, actor, walk(started_at=now(), board=step_log(5).board, settings=step_log(5).settings))
    assert "Xyzzy" not in repr(all_rows(database))


def test_a_recording_is_kept_when_its_analysis_fails(database, actor, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(results, "analyze", lambda *_: 1 / 0)
        session = store_recording(database, actor, walk()).session
    assert "recording is safe" in session.error
    results.recompute(database, session.id)
    assert get_session(database, actor, session.id).metrics["steps"]["value"] > 10
