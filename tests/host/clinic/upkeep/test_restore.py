import shutil
from datetime import datetime, timedelta
from types import SimpleNamespace

import pytest

from gaithost.clinic.accounts import audit, logins, users
from gaithost.clinic.database.backup_file import write_backup
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.tables import ClassifierModel, Device, now
from gaithost.clinic.equipment.loans import LoanChange, LoanForm, change_loan, end_loan, lend
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.records.announced_walks import PlannedWalk, announce_walk
from gaithost.clinic.records.comments import CommentForm, add_comment
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.patients import PatientForm, add_patient
from gaithost.clinic.records.sessions import SessionDetails
from gaithost.clinic.upkeep import bin
from gaithost.clinic.upkeep.restore import opened, restore
from gaithost.errors import InputError
from tests.support.clinic import PASSWORD, all_rows, step_log, walk


@pytest.fixture
def patient(database, actor, new_patient):
    """With a board on loan."""
    patient = new_patient("Demo Zoë 患者", weight_kg=61.3, birth_date="1958-03-02")
    with database.writing() as transaction:
        transaction.add(Device(name="Cue", instrument="ankle", board_id="b1", pairing_key="CODE", status={"a": [1.5]}))
    lend(database, actor, LoanForm(device_id=1, patient_id=patient))
    return patient


@pytest.fixture
def file(tmp_path):
    return tmp_path / "backup.zip"


def records_in(database):
    return {name: rows for name, rows in all_rows(database).items() if name not in ("credentials", "audit_log")}


def test_a_backup_restores_equal_into_either_database(database, actor, patient, new_patient, cluster, file, tmp_path):
    with database.writing() as transaction:
        transaction.add(ClassifierModel(name="Model", summary={}, content=bytes(range(256))))
    for recording in (walk(), *(step_log(5, datetime.now(), number) for number in range(3))):
        store_recording(database, actor, recording, SessionDetails(patient_id=patient))
    add_comment(database, actor, 1, CommentForm(time_s=1 / 3, text="Line one\nline two"))
    announce_walk(database, actor, PlannedWalk("guided", SessionDetails(patient_id=patient, place="Gym"), 60), 1, 3)
    bin.move_to_bin(database, actor, "patients", erased := new_patient())
    bin.erase(database, actor, "patients", erased)
    write_backup(database.url, file)

    for url in (tmp_path / "other.sqlite", cluster.new_database()):
        with Database(url) as target, opened(file) as source:
            restore(target, source)
            assert records_in(target) == records_in(database)
            assert all_rows(target)["audit_log"][:-1] == all_rows(database)["audit_log"]
            assert add_patient(target, actor, PatientForm(name="Next")).id == 3, "2 was erased, and stays in the log"
            with pytest.raises(ConflictError, match="--replace"):
                restore(target, source)
            restore(target, source, replace=True)
            assert records_in(target) == records_in(database)


def test_a_restore_reuses_no_id_ends_every_login_and_is_logged(database, actor, new_patient, file):
    secret = logins.start_login(database, logins.check_password(database, "therapist", PASSWORD))
    write_backup(database.url, file)
    later_patient, later_session = new_patient(), store_recording(database, actor, step_log(5)).session.id
    users.change_user(database, audit.COMMAND_LINE, actor.id, users.UserChange(state="disabled"))
    with opened(file) as source:
        restore(database, source, replace=True)

    assert audit.list_entries(database).items[0].action == "restored"
    assert not all_rows(database)["credentials"] and logins.identify(database, secret, "login", "") is None
    assert users.get_user(database, actor.id).state == "disabled"
    assert new_patient() > later_patient and store_recording(database, actor, step_log(5)).session.id > later_session


def test_a_restore_is_refused_while_any_server_uses_the_records(database, url, new_patient, file):
    write_backup(database.url, file)
    new_patient()
    with Database(url) as first, Database(url) as second, opened(file) as source:
        with first.serving():
            with second.serving():
                pass
            for restoring in (database, first):
                with pytest.raises(ConflictError, match="stop gaithost"):
                    restore(restoring, source, replace=True, save_present=pytest.fail)
        assert len(all_rows(database)["patients"]) == 1
        assert restore(database, source, replace=True).rows["patients"] == 0


def test_a_loan_that_a_restore_brings_back_claims_no_later_borrowers_walk(database, actor, patient, new_patient, file):
    write_backup(database.url, file)
    end_loan(database, actor, 1)
    lend(database, actor, LoanForm(device_id=1, patient_id=new_patient()))
    with opened(file) as source:
        assert restore(database, source, replace=True).doubted_loans == 1
    session = store_recording(database, actor, step_log(5, now())).session
    assert session.patient is None and "backup" in session.why_waiting
    change_loan(database, actor, 1, LoanChange())
    assert store_recording(database, actor, step_log(5, now() + timedelta(minutes=1), 2)).session.patient.id == patient


def test_a_refusal_names_the_real_cause(tmp_path, file, monkeypatch):
    with Database(tmp_path / "records.sqlite") as database:
        write_backup(database.url, file)
        with pytest.raises(InputError, match="exists already"):
            write_backup(database.url, file)
    with monkeypatch.context() as full:
        full.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10))
        with pytest.raises(InputError, match=r"temporary folder .* has 0.0 MB free"), opened(file):
            pass
    content = file.read_bytes()
    for damaged in (b"", content[: len(content) // 2], content[:1000] + b"\0\1" + content[1002:]):
        file.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"), opened(file):
            pass
