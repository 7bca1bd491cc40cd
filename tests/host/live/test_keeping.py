"""Whatever goes wrong, the samples that came end in the records, and only once."""

import errno
import json
import struct
from dataclasses import asdict, replace
from datetime import UTC, datetime

import pytest

from gaithost.clinic.database.tables import Patient
from gaithost.clinic.errors import ConflictError, DatabaseError
from gaithost.clinic.exports.research import research_export, research_totals
from gaithost.clinic.progress.series import get_progress
from gaithost.clinic.records.comments import CommentForm, list_comments
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.sessions import SessionDetails, SessionOptions, get_recording, get_session, list_sessions
from gaithost.live import saving
from gaithost.live.sessions import LiveSessions
from gaithost.live.spool import Spool
from gaithost.live.views.plates import PlatesView
from gaithost.recording import Marker
from tests.support.clinic import wait_for, walk
from tests.support.live import form, reached


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def left_by_a_crash(folder, actor, patient_id, pseudonym, **head):
    """A spool of format 1, which every later version has to read. Both files end as after a power cut."""
    folder.mkdir(parents=True)
    links = {"patient_id": patient_id, "pseudonym": pseudonym, "device_id": None, "played_session_id": None}
    source = {"side": None, "leg": None, "settings": {}, "simulated": True, "is_board": False}
    entries = [
        {"kind": "head", "format": 1, "instrument": "plates", "actor": asdict(actor), "details": {}, **links, **head},
        {"kind": "source", "track": 0, "instrument": "plates", "started_at": "2026-01-05T10:00:00+01:00", **source},
        {"kind": "channels", "track": 0, "names": ["left_force_n", "right_force_n"]},
        {"kind": "marker", "actor": asdict(actor), "time_s": 0.5, "text": "Cue on"},
        {"kind": "comment", "actor": asdict(actor), "time_s": 1.0, "text": "Tired"},
    ]
    journal = "".join(f"\n{json.dumps(entry)}" for entry in entries) + '\n{"kind": "mar\0\0'
    (folder / "journal.jsonl").write_text(journal, encoding="utf-8")
    rows = b"".join(struct.pack("<4d", row / 50, 9 + row / 50, 300, 400 + row) for row in range(100))
    (folder / "samples-0.f64").write_bytes(rows + bytes(75))


@pytest.fixture
def pseudonym(site, patient_id):
    with site.database.reading() as transaction:
        return transaction.get(Patient, patient_id).pseudonym


def test_a_torn_spool_is_recovered_once_even_if_recovery_is_cut_off(site, live, actor, patient_id, pseudonym):
    folder = site.folder / "live" / "crashed"
    for _ in range(2):
        left_by_a_crash(folder, actor, patient_id, pseudonym)
        live.recover()
    (item,) = list_sessions(site.database, actor).items
    recording = get_recording(site.database, actor, item.id)
    assert item.patient.id == patient_id and item.started_at.hour == 9 and not folder.exists()
    assert recording.channels["right_force_n"].tolist() == list(range(400, 500))
    assert "stopped unexpectedly" in recording.warnings[0] and recording.markers[0].text == "Cue on"
    assert [comment.text for comment in list_comments(site.database, actor, item.id)] == ["Tired"]
    assert live.find("crashed").session_id == item.id


def test_a_spool_from_other_records_goes_to_no_patient_and_a_newer_one_is_left(
    site, live, actor, patient_id, pseudonym
):
    left_by_a_crash(site.folder / "live" / "foreign", replace(actor, id=77), patient_id, "someone else")
    left_by_a_crash(site.folder / "live" / "newer", actor, patient_id, pseudonym, format=2)
    live.recover()
    (item,) = list_sessions(site.database, actor).items
    assert item.patient is None and [path.name for path in (site.folder / "live").iterdir()] == ["newer"]


def test_a_second_server_leaves_a_running_session_alone_and_a_shutdown_saves_it(site, live, actor):
    session = live.start(actor, form("simulated", instrument="plates"))
    shown_s = reached(session, 0.3)
    LiveSessions(site.boards, site.folder / "live").recover()
    assert list_sessions(site.database, actor).total == 0
    live.close()
    assert get_session(site.database, actor, session.state.session_id).duration_s >= shown_s
    with pytest.raises(ConflictError):
        session.mark(actor, "Too late")


def test_a_broken_view_does_not_stop_the_recording(site, live, actor, monkeypatch):
    monkeypatch.setattr(PlatesView, "feed", raising(ZeroDivisionError()))
    session = live.start(actor, form("simulated", instrument="plates"))
    reached(session, 0.5)
    assert "recording goes on" in wait_for(lambda: session.display.frame["status"]["problem"])
    session.stop()
    assert get_session(site.database, actor, session.wait().session_id).duration_s >= 0.5


def test_a_full_disk_ends_the_session_with_what_was_written(site, live, actor, monkeypatch):
    session = live.start(actor, form("simulated", instrument="plates"))
    reached(session, 0.3)
    monkeypatch.setattr(Spool, "_append", raising(OSError(errno.ENOSPC, "No space left on device")))
    ended = session.wait()
    assert "No space left" in ended.remark and get_session(site.database, actor, ended.session_id).duration_s >= 0.3


def test_with_the_database_down_the_samples_wait_for_the_next_start(site, live, actor, patient_id, monkeypatch):
    session = live.start(actor, form("simulated", patient_id, instrument="plates"))
    reached(session, 0.3)
    with monkeypatch.context() as down:
        down.setattr(saving, "store_recording", raising(DatabaseError("The database is down.")))
        session.stop()
        assert "samples are kept" in session.wait().remark
    live.recover()
    (item,) = list_sessions(site.database, actor, patient_id).items
    assert not get_recording(site.database, actor, item.id).warnings


def test_a_playback_is_saved_like_any_session_and_its_walk_counts_once(site, live, actor, patient_id):
    database, started_at = site.database, datetime(2026, 1, 5, tzinfo=UTC)
    recording = walk("plates", duration_s=1.0, started_at=started_at, markers=(Marker(0.0, "Cue on"),))
    details = SessionDetails(patient_id=patient_id, options=SessionOptions(weight_kg=66, distance_m=10))
    original = store_recording(database, actor, recording, details).session
    copies = [live.start(actor, form("playback", session_id=original.id)).wait().session_id for _ in range(2)]

    assert len({original.id, *copies}) == list_sessions(database, actor, patient_id).total == 3
    copy, played = get_session(database, actor, copies[0]), get_recording(database, actor, copies[0])
    assert (copy.source, copy.source_name, copy.error) == ("playback", f"session {original.id}", None)
    assert any(f"playback of session {original.id}" in warning for warning in copy.warnings)
    assert copy.options_used == {"injured": "left", "weight_kg": 66} and played.markers == recording.markers
    assert played.channels["left_force_n"].tolist() == recording.channels["left_force_n"].tolist()
    assert get_progress(database, actor, patient_id).session_count == 1
    assert [total.sessions for total in research_totals(database)] == [1]
    assert len(json.loads(b"".join(research_export(database, actor)))["sessions"]) == 1


def test_a_playback_that_is_stopped_keeps_what_was_played_with_its_notes(site, live, actor):
    original = store_recording(site.database, actor, walk("plates", duration_s=600.0, markers=(Marker(599, "End"),)))
    session = live.start(actor, form("playback", session_id=original.session.id))
    shown_s = reached(session, 0.3)
    marker = session.mark(actor, "Look here")
    session.comment(actor, CommentForm(time_s=0, text="And here"))
    session.stop()
    copy = get_session(site.database, actor, session.wait().session_id)
    assert shown_s <= copy.duration_s < 599 and copy.markers == [marker]
    assert [comment.text for comment in list_comments(site.database, actor, copy.id)] == ["And here"]
    assert list_comments(site.database, actor, original.session.id) == []
