from dataclasses import replace
from datetime import timedelta

import pytest

from firmware.protocol import commands
from gaithost.clinic.database.connection import Database, find
from gaithost.clinic.database.tables import Session, now
from gaithost.clinic.equipment import board_care, loans
from gaithost.clinic.equipment.boards import Boards, Simulated
from gaithost.clinic.records import imports
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.sessions import SessionDetails
from gaithost.devices.download import download
from gaithost.readers import read
from gaithost.simulation import ankle
from tests.support.hardware.worn_board import WornBoard, rows_of
from tests.support.released import STORED


@pytest.fixture
def database(tmp_path):
    with Database(tmp_path / "records.sqlite") as opened:
        yield opened


@pytest.mark.parametrize("as_released", [False, True])
def test_a_contact_dates_a_stored_session_of_its_power_on_and_no_other(
    database, actor, new_patient, tmp_path, monkeypatch, as_released
):
    with WornBoard() as board:
        boards = Boards(database, tmp_path, [Simulated("b", "ankle", "Cue", board.link)])
        board.run(1)
        device = board_care.pair(boards, actor, board_care.Pairing(address="simulated:b"))
        patient, form = new_patient(), {"device_id": device.id, "starts_at": now() - timedelta(hours=1)}
        loans.lend(database, actor, loans.LoanForm(patient_id=patient, **form))
        for seed in (0, 1):
            board.lose_power(1)
            walked_ms = board.now_ms
            board.move(rows_of(ankle.generate(7, seed))).rest(100).controller.new_session()
        logs = board.recordings()
        if as_released:
            monkeypatch.setattr(commands, "_PAUSING", ("read", "checksum"))
            logs = [replace(log, settings={k: v for k, v in log.settings.items() if k != "power_on"}) for log in logs]
        lost, found = (store_recording(database, actor, log).session for log in logs)
        assert found.started_at is None and found.patient is None
        board_care.read_status(boards, actor, device.id)
        began = now() - timedelta(milliseconds=board.now_ms - walked_ms)

    with database.reading() as transaction:
        lost, found = (find(transaction, Session, each.id) for each in (lost, found))
        assert (lost.started_at, lost.patient) == (None, None)
        assert abs(found.started_at - began) < timedelta(seconds=60) and found.patient.id == patient
        assert found.result.summary["days"][0]["date"] and "is unknown" not in str(found.result.summary["warnings"])


def test_a_downloaded_log_is_imported_with_the_time_in_its_clock_file(database, actor, tmp_path):
    with WornBoard() as board, board.move(rows_of(ankle.generate(7))).rest(100).client() as client:
        client.set_clock()
        download(client, tmp_path / "out")
    files = [imports.File(path.name, path.read_bytes) for path in (tmp_path / "out").iterdir()]
    [imported] = imports.import_files(database, actor, files, SessionDetails(), imports.Reading())
    assert len(files) == 2 and abs(imported.sessions[0].session.started_at - now()) < timedelta(minutes=5)


def test_the_stored_clock_file_dates_its_log():
    assert read(STORED / "ankle-undated.gaitlog").started_at.isoformat(timespec="minutes") == "2025-06-01T13:58+02:00"
