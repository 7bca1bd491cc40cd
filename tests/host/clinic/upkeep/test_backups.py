import errno
import os
import shutil
import sqlite3
from contextlib import closing
from datetime import timedelta
from zipfile import ZipFile

import pytest
from sqlalchemy import MetaData, create_engine, select

from gaithost.clinic.database import backup_file, engines, schema
from gaithost.clinic.database.backup_register import KEPT, BackupRegister
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.tables import Patient, Walk
from gaithost.clinic.errors import DatabaseError
from gaithost.clinic.upkeep import bin
from gaithost.clinic.upkeep.backups import Backups, BackupSettings
from gaithost.clinic.upkeep.restore import opened
from gaithost.errors import InputError, UsageError
from gaithost.paths import data_folder
from tests.support.clinic import all_rows, wait_for
from tests.support.clock import Clock
from tests.support.command import gaithost_here
from tests.support.released import STORED


@pytest.fixture
def backups(database):
    return Backups(database, data_folder())


def full_disk(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_each_day_gets_a_backup_in_the_chosen_folder_and_the_last_few_stay(
    backups, actor, new_patient, tmp_path, monkeypatch
):
    clock, drive = Clock(monkeypatch), tmp_path / "drive"
    monkeypatch.setitem(KEPT, "daily", 2)
    with pytest.raises(UsageError, match="no folder"):
        backups.choose_folder(actor, BackupSettings(folder=str(drive)))
    drive.mkdir()
    (drive / "gaithost-by-hand.zip").touch()
    backups.choose_folder(actor, BackupSettings(folder=str(drive)))
    backups.back_up_if_due()
    assert backups.state().last_success_at is None, "there is nothing to save yet"
    new_patient()
    for _ in range(3):
        clock.advance(timedelta(days=1))
        backups.back_up_if_due()
        backups.back_up_if_due()
    state = backups.state()
    assert [each.made_at.date() for each in state.backups] == [(clock.at - timedelta(days=n)).date() for n in (0, 1)]
    assert len(list(drive.iterdir())) == 3 and not state.problem

    drive.rename(tmp_path / "unplugged")
    clock.advance(timedelta(days=1))
    with pytest.raises(InputError):
        backups.back_up_if_due()
    failed = backups.state()
    assert f"{drive} is not there" in failed.problem and failed.last_success_at == state.last_success_at
    (tmp_path / "unplugged").rename(drive)
    clock.advance(timedelta(hours=1))
    backups.back_up_if_due()
    assert backups.state().problem is None and backups.state().last_success_at > state.last_success_at


def test_the_released_database_is_backed_up_before_it_is_updated_or_else_left_alone(url, monkeypatch, tmp_path):
    released = create_engine(f"sqlite:///{shutil.copy(STORED / 'records-0001.sqlite', tmp_path / 'old.sqlite')}")
    engine, old, new = engines.engine_for(engines.database_url(url)), MetaData(), MetaData()
    with released.connect() as source, engine.begin() as into:
        schema.upgrade(into, "0001")
        old.reflect(source)
        new.reflect(into, only=lambda name, _: name != "alembic_version")
        for table in new.sorted_tables:
            schema.copy_rows(source, old.tables[table.name], into, table)
    released.dispose()

    with monkeypatch.context() as full, pytest.raises(DatabaseError, match=r"before-an-update\.zip.*No space left"):
        full.setattr(backup_file, "_pack", full_disk)
        Database(url)
    with engine.connect() as connection:
        assert schema.revision_of(connection) == "0001"
    engine.dispose()

    BackupRegister(data_folder()).choose_folder(tmp_path / "unplugged")
    with Database(url) as updated:
        Database(url).close()
        (file,) = (data_folder() / "backups").iterdir()
        with opened(file) as backup:
            assert all_rows(backup.database) == all_rows(updated) and len(all_rows(updated)["sessions"]) == 2
    with closing(sqlite3.connect(ZipFile(file).extract("records.sqlite", tmp_path / "unpacked"))) as saved:
        assert saved.execute("SELECT * FROM alembic_version").fetchall() == [("0001",)]


def test_erasing_tells_which_backups_hold_the_patient(database, backups, actor, new_patient, tmp_path):
    new_patient()
    backups.back_up(actor)
    patient = new_patient()
    holding = backups.back_up(actor).backups[0].file
    BackupRegister(data_folder()).back_up(database.url, "command line", tmp_path / "taken home.zip")
    (tmp_path / "taken home.zip").unlink()
    found = [(each.file, each.is_sure) for each in backups.holding(patient).backups]
    assert found == [(str(tmp_path / "taken home.zip"), False), (holding, True)]


def test_an_erasure_does_not_wait_for_a_backup_and_leaves_no_name_after_it(database, actor, new_patient, tmp_path):
    patient = new_patient("Demo Xyzzy")
    bin.move_to_bin(database, actor, "patients", patient)
    with database.reading() as backing_up:
        backing_up.connection().exec_driver_sql("SELECT * FROM patients").all()
        bin.erase(database, actor, "patients", patient)
        new_patient("Demo next")
    wait_for(lambda: not any(b"xyzzy" in file.read_bytes().lower() for file in tmp_path.glob("records.sqlite*")))
    assert "Xyzzy" not in repr(all_rows(database))


def test_a_failed_backup_names_the_file_at_fault_and_leaves_nothing(tmp_path, monkeypatch):
    records, file = tmp_path / "records.sqlite", tmp_path / "drive" / "backup.zip"
    shutil.copy(STORED / "records-0001.sqlite", records)
    url = engines.database_url(records)
    for fault, cause in (
        (full_disk, "cannot be written: No space left"),
        (lambda _, __, packed: packed.write_bytes(b"PK"), "does not read back"),
    ):
        with monkeypatch.context() as failing, pytest.raises(InputError, match=cause) as refusal:
            failing.setattr(backup_file, "_pack", fault)
            backup_file.write_backup(url, file)
        assert str(refusal.value).startswith(f"{file} ")
    with records.open("r+b") as stream:
        stream.seek(-8192, os.SEEK_END)
        stream.write(b"\xff" * 8192)
    with pytest.raises(DatabaseError, match="damaged") as refusal:
        backup_file.write_backup(url, file)
    assert str(records) in str(refusal.value) and not list(file.parent.iterdir())


def test_records_that_cannot_be_written_to_are_still_backed_up(tmp_path, monkeypatch):
    gaithost_here("restore", STORED / "backup-0001.zip")

    def refuse(*_, **__):
        raise DatabaseError("The disk is full.")

    monkeypatch.setattr(Database, "_begun", refuse)
    said = gaithost_here("backup", tmp_path / "saved.zip").stdout
    assert "Saved 1 patient(s) and 2 session(s)" in said and "The backup is whole" in said


def test_the_first_list_of_backups_and_a_backup_with_a_list_of_contents_still_open():
    register = BackupRegister(STORED / "backups-1").read()
    (entry,) = register.backups
    assert (register.folder.name, entry.reason, entry.made_at.year) == ("drive", "daily", 2026)
    file = STORED / "backups-1" / entry.file.name
    with opened(file) as backup, backup.database.reading() as transaction:
        (patient,), (walk,) = transaction.scalars(select(Patient)), transaction.scalars(select(Walk))
        assert (patient.record_number, walk.patient, walk.details) == ("A-1", patient, {"place": "Gym"})
    assert backup_file.contents_of(file).pseudonyms == [patient.pseudonym]
