"""From a spool into the records. Doing it twice stores nothing twice, so a crash in the middle does no harm."""

from dataclasses import asdict, replace
from datetime import datetime, timedelta

from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import Device, Patient, Session, User, now
from gaithost.clinic.records.announced_walks import end_walk
from gaithost.clinic.records.comments import CommentForm, add_comment, comments_of
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.sessions import SessionDetails, SessionOptions
from gaithost.clinic.upkeep.bin import is_erased
from gaithost.errors import InputError
from gaithost.live.assembly import assembled, by_kind
from gaithost.live.form import LiveForm
from gaithost.live.sources.opening import Opened
from gaithost.live.spool import FORMAT, Entry, Spool

_PLAYED = "This is a playback of session {}, dated when it was played. It does not count in the patient's progress."


def write_head(spool: Spool, database: Database, actor: Actor, form: LiveForm, opened: Opened) -> None:
    """All that `save` needs besides the samples. It holds no patient's name."""
    with database.reading() as transaction:
        pseudonym = find(transaction, Patient, opened.patient.id).pseudonym if opened.patient else None
    details = form.model_dump(mode="json", include={"place", "notes", "options"}, exclude_unset=True)
    spool.note(
        "head",
        format=FORMAT,
        instrument=opened.instrument,
        actor=asdict(actor),
        patient_id=opened.patient and opened.patient.id,
        pseudonym=pseudonym,
        device_id=opened.device_id,
        played_session_id=opened.played_session_id,
        walk_key=opened.walk_key,
        begun_at=now().isoformat(),
        details=details | {"options": opened.options} if opened.played_session_id else details,
    )


def save(spool: Spool, database: Database) -> int | None:
    """The session's id, or None if there was nothing to keep."""
    journal = by_kind(spool.journal())
    if not journal["head"]:
        return None
    head = journal["head"][0]
    if head["format"] > FORMAT:
        raise InputError("This live session was begun by a newer gaithost. Update gaithost.")
    recording = assembled(spool, journal)
    if (walk_key := head.get("walk_key")) and not journal["end"]:
        start = recording and recording.started_at
        end_walk(database, walk_key, start + timedelta(seconds=recording.duration_s) if recording and start else None)
    if recording is None or _is_for_erased_patient(database, head):
        return None
    details = SessionDetails.model_validate(head["details"])
    if recording.instrument != head["instrument"]:
        details = details.model_copy(update={"options": SessionOptions(**details.options.given("settings"))})
    with database.reading() as transaction:
        actor = _actor(transaction, head["actor"])
        device = transaction.get(Device, head["device_id"] or 0)
        links = {
            "patient_id": _patient_id(transaction, head),
            "device_id": device.id if device and not device.deleted_at else None,
        }
    details = details.model_copy(update=links)
    if played_id := head["played_session_id"]:
        recording = replace(recording, warnings=(_PLAYED.format(played_id), *recording.warnings))
        stored = store_recording(database, actor, recording, details, "playback", f"session {played_id}")
    else:
        stored = store_recording(database, actor, recording, details, "live", walk_key=walk_key)
    if stored.outcome != "in_bin":
        _add_comments(database, stored.session.id, journal["comment"])
    return stored.session.id


def _is_for_erased_patient(database: Database, head: Entry) -> bool:
    if not head["patient_id"]:
        return False
    begun_at = datetime.fromisoformat(head.get("begun_at", "2000-01-01T00:00+00:00"))
    with database.reading() as transaction:
        return is_erased(transaction, head["patient_id"], begun_at)


def _add_comments(database: Database, session_id: int, entries: list[Entry]) -> None:
    with database.reading() as transaction:
        session = find(transaction, Session, session_id)
        present = {(comment.time_s, comment.text) for comment in comments_of(transaction, session)}
        authors = [_actor(transaction, entry["actor"]) for entry in entries]
    for entry, author in zip(entries, authors, strict=True):
        form = CommentForm(time_s=min(entry["time_s"], session.duration_s), text=entry["text"])
        if (form.time_s, form.text) not in present:
            add_comment(database, author, session_id, form)


def _patient_id(transaction: Transaction, head: Entry) -> int | None:
    """None if the patient is gone, or the id is another's because the records were restored or swapped meanwhile."""
    patient = transaction.get(Patient, head["patient_id"] or 0)
    return patient.id if patient and patient.pseudonym == head["pseudonym"] else None


def _actor(transaction: Transaction, noted: Entry) -> Actor:
    user = transaction.get(User, noted["id"] or 0)
    return replace(Actor(**noted), id=user.id if user and user.username == noted["username"] else None)
