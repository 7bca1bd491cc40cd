from datetime import datetime

import pytest

from gaithost.clinic.accounts import logins
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.tables import ClassifierModel, Device
from gaithost.clinic.equipment.loans import LoanForm, lend
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.records.comments import CommentForm, add_comment
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.patients import PatientForm, add_patient
from gaithost.clinic.records.sessions import SessionDetails
from gaithost.clinic.upkeep import backup, bin
from gaithost.errors import InputError
from tests.support.clinic import PASSWORD, all_rows, step_log, walk


@pytest.fixture
def saved(database, actor, new_patient, tmp_path):
    """A backup with rows in every table."""
    patient = new_patient("Demo Zoë 患者", weight_kg=61.3)
    with database.writing() as transaction:
        transaction.add(Device(name="Cue", instrument="ankle", board_id="b1", pairing_key="CODE", status={"a": [1.5]}))
        transaction.add(ClassifierModel(name="Model", summary={}, content=bytes(range(256))))
    lend(database, actor, LoanForm(device_id=1, patient_id=patient))
    for recording in (walk(), *(step_log(5, datetime.now(), number) for number in range(10))):
        store_recording(database, actor, recording, SessionDetails(patient_id=patient))
    add_comment(database, actor, 1, CommentForm(time_s=1 / 3, text="Line one\nline two"))
    logins.start_login(database, logins.check_password(database, "therapist", PASSWORD))
    bin.move_to_bin(database, actor, "patients", erased := new_patient())
    bin.erase(database, actor, "patients", erased)
    backup.back_up(database, tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def test_a_backup_restores_equal_into_either_database(database, actor, saved, cluster, tmp_path):
    for url in (tmp_path / "other.sqlite", cluster.new_database()):
        with Database(url) as target, backup.opened(saved) as source:
            backup.restore(target, source)
            assert all_rows(target) == all_rows(database)
            assert add_patient(target, actor, PatientForm(name="Next")).id == 3, "2 was erased, and stays in the log"
            with pytest.raises(ConflictError, match="--replace"):
                backup.restore(target, source)
            backup.restore(target, source, replace=True)
            assert all_rows(target) == all_rows(database)

    content = saved.read_bytes()
    with pytest.raises(InputError, match="exists already"):
        backup.back_up(database, saved)
    for damaged in (b"", content[: len(content) // 2], content[:3000] + b"\0\1" + content[3002:]):
        saved.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"), backup.opened(saved):
            pass
