from datetime import datetime, timedelta

from gaithost.clinic.database.tables import Device
from gaithost.clinic.equipment.loans import LoanForm, lend
from gaithost.clinic.equipment.unreadable_logs import keep_copy
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.upkeep import bin
from tests.support.clinic import step_log


def test_erasing_removes_the_copies_that_may_be_the_patients_and_no_others(database, actor, new_patient, tmp_path):
    with database.writing() as transaction:
        device, spare = (Device(name=name, instrument="ankle", board_id=name) for name in ("b1", "b2"))
        transaction.add_all([device, spare])
    first, second, start = new_patient(), new_patient(), datetime(2025, 3, 1).astimezone()
    for patient, number, from_day, to_day in ((first, 1, 0, 7), (second, 3, 8, 14)):
        span = {"starts_at": start + timedelta(from_day), "ends_at": start + timedelta(to_day)}
        lend(database, actor, LoanForm(device_id=device.id, patient_id=patient, **span))
        store_recording(database, actor, step_log(5, start + timedelta(from_day + 1), number), source="download")
    copies = [keep_copy(tmp_path, each.id, number, b"????") for each, number in ((device, 2), (device, 4), (spare, 1))]

    def left_after_erasing(kind, row_id):
        bin.move_to_bin(database, actor, kind, row_id)
        bin.erase(database, actor, kind, row_id, tmp_path)
        return [file for file in copies if file.exists()]

    assert left_after_erasing("patients", first) == copies[1:]
    assert left_after_erasing("patients", second) == copies[2:]
    assert left_after_erasing("devices", spare.id) == []
