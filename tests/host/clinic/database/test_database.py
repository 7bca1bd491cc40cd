import shutil
import sqlite3
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from gaithost.clinic.accounts import logins
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.recording_bytes import arrays_of, recording_from_bytes, recording_to_bytes
from gaithost.clinic.database.tables import Base
from gaithost.clinic.equipment import devices
from gaithost.clinic.equipment.boards import Boards
from gaithost.clinic.errors import DatabaseError
from gaithost.clinic.progress import days
from gaithost.clinic.records import comments, sessions
from gaithost.clinic.records.intake import store_recording
from gaithost.recording import Marker
from tests.support.clinic import PASSWORD, step_log, walk


def test_the_migrations_give_the_schema_and_a_newer_one_is_refused(database, url):
    with database.writing() as transaction:
        assert compare_metadata(MigrationContext.configure(transaction.connection()), Base.metadata) == []
        transaction.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(DatabaseError, match="newer gaithost"):
        Database(url)


def test_an_unusable_database_is_named_without_its_password(tmp_path):
    with pytest.raises(DatabaseError, match="%40"):
        Database(f"postgresql://clinic:half@secret@/records?host={tmp_path}")
    (tmp_path / "letter.txt").write_text("Dear colleague, " * 100)
    with pytest.raises(DatabaseError, match="not a database"):
        Database(tmp_path / "letter.txt")
    with pytest.raises(DatabaseError, match="must be postgresql://"):
        Database("my clinic")
    with pytest.raises(DatabaseError, match="Check the server") as refusal:
        Database(f"postgresql://gaithost:hush-hush@/clinic?host={tmp_path}")
    assert "hush-hush" not in str(refusal.value)


def test_a_damaged_database_is_not_left_open_as_windows_could_not_remove_it(tmp_path, monkeypatch):
    opened, connect = [], sqlite3.dbapi2.connect

    def noting(*arguments, **options):
        opened.append(connect(*arguments, **options))
        return opened[-1]

    monkeypatch.setattr(sqlite3.dbapi2, "connect", noting)
    (tmp_path / "damaged.sqlite").write_bytes(b"damaged " * 200)
    with pytest.raises(DatabaseError):
        Database(tmp_path / "damaged.sqlite")
    with pytest.raises(sqlite3.ProgrammingError, match="closed"):
        opened[0].execute("SELECT 1")


@pytest.mark.parametrize("instrument", ["step log", "walker"])
def test_a_recording_comes_back_exactly(instrument):
    markers = (Marker(1.5, "cue on, 歩行"),)
    recording = (
        step_log(9, datetime.now().astimezone()) if instrument == "step log" else walk("walker", markers=markers)
    )
    content = recording_to_bytes(recording)
    back = recording_from_bytes(content)
    np.testing.assert_equal(arrays_of(back), arrays_of(recording))
    for name in ("instrument", "started_at", "settings", "markers", "simulated", "duration_s", "leg"):
        assert getattr(back, name) == getattr(recording, name)
    with pytest.raises(DatabaseError, match="damaged"):
        recording_from_bytes(content[:200] + bytes(50) + content[250:])


def test_the_first_released_database_still_opens(tmp_path):
    shutil.copy(Path(__file__).parents[3] / "stored" / "records-0001.sqlite", tmp_path / "records.sqlite")
    with Database(tmp_path / "records.sqlite") as database:
        actor = logins.check_password(database, "therapist", PASSWORD)
        logged, sampled = (sessions.get_session(database, actor, session_id) for session_id in (1, 2))
        assert (logged.patient.name, logged.metrics["steps"]["value"]) == ("Demo patient Zoë 一", 40)
        assert [day.steps for day in days.get_daily_use(database, actor, 1).days] == [40]
        assert [comment.text for comment in comments.list_comments(database, actor, 2)] == ["Slow start"]
        assert devices.list_devices(Boards(database, tmp_path), actor)[0].loan.patient.id == 1
        assert len(sessions.get_result(database, actor, 2)["events"]) > 10

        renewed = sessions.recompute_session(database, actor, 2)
        assert renewed.options.distance_m == 4
        assert renewed.metrics["cadence_spm"]["value"] == pytest.approx(
            sampled.metrics["cadence_spm"]["value"], rel=0.05
        )
        for session_id in (1, 2):
            again = store_recording(database, actor, sessions.get_recording(database, actor, session_id))
            assert (again.outcome, again.session.id) == ("duplicate", session_id)


def test_a_laptop_that_falls_asleep_in_a_write_is_dropped_and_told(cluster, monkeypatch):
    monkeypatch.setattr("gaithost.clinic.database.connection._LONGEST_PAUSE", "200ms")
    url = cluster.new_database()
    with Database(url) as asleep, Database(url) as awake:
        with pytest.raises(DatabaseError, match="cannot be used"), asleep.writing() as stalled:
            with awake.writing(is_long=True):
                pass
            stalled.execute(text("SELECT 1"))
        with asleep.writing(is_long=True) as again:
            assert again.scalar(text("SELECT 1")) == 1
