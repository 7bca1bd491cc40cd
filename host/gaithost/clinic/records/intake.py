"""Stores a recording as a session: once, whole, and with the right patient where that is clear."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Literal

import numpy as np
from sqlalchemy import delete, select

from gaithost.arrays import Span
from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.recording_bytes import recording_to_bytes
from gaithost.clinic.database.tables import Device, Patient, Session, StoredRecording, Walk, now
from gaithost.clinic.fields import View, clean_line
from gaithost.clinic.records import announced_walks, results
from gaithost.clinic.records.announced_walks import LogNotNeeded
from gaithost.clinic.records.identity import board_of, continues, fingerprint_of, origin_of
from gaithost.clinic.records.sessions import SessionDetails, SessionItem, Source, merged_options, session_item
from gaithost.clinic.records.wearers import period_of, place, wearer_of, worn_by_another
from gaithost.errors import UsageError
from gaithost.instruments import instrument_named
from gaithost.recording import Recording

Outcome = Literal["new", "extended", "duplicate", "in_bin"]
_STUB_S = 2.0
_WIDEST_ZONE = timedelta(days=1)
"""A file's clock may be of any time zone, so only a start that lies further ahead is surely wrong."""


class Stored(View):
    outcome: Outcome
    """`extended`: the board went on logging a session that is here already. `in_bin`: it is here, but deleted."""
    session: SessionItem


@dataclass(frozen=True)
class _Arrival:
    recording: Recording
    fingerprint: str
    details: SessionDetails
    source: Source
    earliest: datetime | None
    walk_key: str | None


def store_recording(
    database: Database,
    actor: Actor,
    recording: Recording,
    details: SessionDetails | None = None,
    source: Source = "import",
    source_name: str = "",
    earliest: datetime | None = None,
    walk_key: str | None = None,
) -> Stored:
    """A session of unknown time began after `earliest`. `walk_key` names the announced walk that was streamed.

    A board's log that would add nothing to the records raises LogNotNeeded.
    """
    fingerprint, recording = fingerprint_of(recording, source == "playback"), _without_future_date(recording)
    arrival = _Arrival(recording, fingerprint, details or SessionDetails(), source, earliest, walk_key)
    with database.reading() as transaction:
        known, outcome = _recognised(transaction, arrival)
        draft = known or _new_session(transaction, arrival)
        options = results.options_in_force(draft.options, draft.patient)
    if outcome == "duplicate":
        return _brought_again(database, actor, draft, arrival)
    result, content = results.computed(results.dated(recording, draft), options), recording_to_bytes(recording)

    with database.writing() as transaction:
        # Someone else may have stored it while we analysed.
        session, outcome = _recognised(transaction, arrival)
        if session is None:
            session = _new_session(transaction, arrival)
            session.therapist_id, session.source_name = session.therapist_id or actor.id, clean_line(source_name)
            transaction.add(session)
        elif outcome == "extended":
            _extend(transaction, actor, session, arrival)
        if outcome != "duplicate":
            results.keep_result(session, result)
            audit.note(transaction, actor, "created" if outcome == "new" else "changed", session, session.source)
            transaction.add(StoredRecording(session_id=session.id, content=content))
        is_stream = walk_key is not None and outcome == "new"
        shortened = announced_walks.note_stream_stored(transaction, session) if is_stream else []
        stored = _settled(transaction, actor, session, outcome, arrival)
    for session_id in shortened:
        results.recompute(database, session_id)
    return stored


def _brought_again(database: Database, actor: Actor, known: Session, arrival: _Arrival) -> Stored:
    with database.writing() as transaction:
        stored = _settled(
            transaction, actor, find(transaction, Session, known.id, in_bin_too=True), "duplicate", arrival
        )
    if known.patient or stored.outcome == "in_bin" or not (stored.session.patient and stored.session.outdated):
        return stored
    results.recompute(database, known.id)  # It has just got its patient, and with that a weight and an injured side.
    with database.reading() as transaction:
        return Stored(outcome="duplicate", session=session_item(transaction, find(transaction, Session, known.id)))


def _settled(transaction: Transaction, actor: Actor, session: Session, outcome: Outcome, arrival: _Arrival) -> Stored:
    """Bringing a session again can name its patient, but never moves it to another."""
    if session.patient is None and arrival.details.patient_id:
        session.patient = find(transaction, Patient, arrival.details.patient_id)
        session.is_placed_by_rule = False
        audit.note(transaction, actor, "changed", session, "patient_id")
    is_binned = session.deleted_at or (session.patient and session.patient.deleted_at)
    return Stored(outcome="in_bin" if is_binned else outcome, session=session_item(transaction, session))


def _recognised(transaction: Transaction, arrival: _Arrival) -> tuple[Session | None, Outcome]:
    if same := transaction.scalar(select(Session).filter_by(fingerprint=arrival.fingerprint)):
        return same, "duplicate"
    origin = origin_of(arrival.recording)
    for session in transaction.scalars(select(Session).filter_by(origin=origin)).all() if origin else ():
        stored = results.recording_of(transaction, session)
        if continues(arrival.recording, stored):
            return session, "duplicate"
        if continues(stored, arrival.recording):
            return session, "extended"
    return None, "new"


def _new_session(transaction: Transaction, arrival: _Arrival) -> Session:
    recording, device = arrival.recording, _device(transaction, arrival)
    session = _drafted(transaction, arrival, device)
    if device and (walk := announced_walks.walk_logged_in(transaction, device.id, recording)):
        session = _log_of_walk(transaction, arrival, session, walk)
    elif arrival.source == "download" and _is_stub(recording):
        raise LogNotNeeded("This log holds only a moment between two commands.")
    if session.is_placed_by_rule:
        session.patient = wearer_of(transaction, session).sure
    return session


def _drafted(transaction: Transaction, arrival: _Arrival, device: Device | None) -> Session:
    recording, details = arrival.recording, arrival.details
    started_at = details.started_at or _start_of(recording)
    from_device = device.analysis_settings if device and device.instrument == recording.instrument else {}
    first_step_s, last_step_s = _walking(recording)
    # A patient who was moved to the bin during their walk keeps it, and it is erased with them.
    has_walked = arrival.source in ("guided", "live", "playback")
    return Session(
        **details.model_dump(include={"place", "notes", "gait_label", "in_progress"}),
        conditions=details.conditions.over({}),
        distance_given_for={},
        patient=find(transaction, Patient, details.patient_id, has_walked) if details.patient_id else None,
        is_placed_by_rule=details.patient_id is None,
        device=device,
        device_id=device and device.id,
        instrument=recording.instrument,
        source=arrival.source,
        fingerprint=arrival.fingerprint,
        origin=origin_of(recording),
        walk_key=arrival.walk_key,
        started_at=started_at,
        dated_at=started_at or now(),
        not_before=arrival.earliest,
        not_after=_first_seen(device, recording),
        duration_s=recording.duration_s,
        first_step_s=first_step_s,
        last_step_s=last_step_s,
        simulated=recording.simulated,
        options=merged_options(recording.instrument, {"settings": from_device}, details.options),
    )


def _log_of_walk(transaction: Transaction, arrival: _Arrival, log: Session, walk: Walk) -> Session:
    """A walk counts once: its board's log is the walk itself, or only what the stream missed, or a spare copy."""
    recording, log.walk_key = arrival.recording, walk.key
    assert recording.started_at
    rest = walk.stored_until and announced_walks.rest_after(walk.stored_until, recording.started_at, log.duration_s)
    if walk.needs_no_log or (walk.stored_until and not rest):
        raise LogNotNeeded("This is the board's copy of a walk that is in the records already, or has been erased.")
    if rest:
        log.options |= {"span": rest}
        log.first_step_s, log.last_step_s = _walking(recording, after_s=rest[0])
    elif announced_walks.sessions_of(transaction, walk.key):
        log.is_placed_by_rule = False
    elif arrival.details.patient_id in (None, walk.patient_id) and announced_walks.is_the_walk(transaction, walk, log):
        details = SessionDetails.model_validate(walk.details)
        log = _drafted(transaction, replace(arrival, details=details, source="guided", walk_key=walk.key), log.device)
        log.patient, log.is_placed_by_rule, log.therapist_id = walk.patient, False, walk.therapist_id
    return log


def _extend(transaction: Transaction, actor: Actor, session: Session, arrival: _Arrival) -> None:
    """The longer recording holds all of the shorter one and takes its place. Notes, comments and spans stay."""
    recording, reached, reached_s = arrival.recording, period_of(session)[1], session.duration_s
    session.started_at = session.started_at or _start_of(recording)
    session.dated_at = session.started_at or session.dated_at
    session.fingerprint, session.duration_s = arrival.fingerprint, recording.duration_s
    session.first_step_s, session.last_step_s = _walking(recording)
    session.not_after = _first_seen(session.device, recording)
    if session.last_step_s > reached_s:
        if "distance_m" in session.options and "span" not in session.options:
            # The distance was given for the shorter recording, and is in doubt until someone confirms it.
            session.distance_given_for = session.distance_given_for | {"span": [0, reached_s]}
        if not session.walk_key and worn_by_another(transaction, session, (reached, period_of(session)[1])):
            session.is_placed_by_rule = True  # Whoever named the patient had not seen these steps.
        place(transaction, actor, session)
    transaction.execute(delete(StoredRecording).filter_by(session_id=session.id))


def _device(transaction: Transaction, arrival: _Arrival) -> Device | None:
    recording = arrival.recording
    if arrival.details.device_id:
        device = find(transaction, Device, arrival.details.device_id)
        if device.instrument not in (recording.instrument, instrument_named(recording.instrument).firmware):
            raise UsageError(f"{device.name} records {device.instrument}, and this is {recording.instrument}.")
        return device
    board = board_of(recording)
    return transaction.scalar(select(Device).filter_by(board_id=board[0])) if board else None


def _start_of(recording: Recording) -> datetime | None:
    """A clock that was never set gives a year such as 1970, which is no date."""
    started_at = recording.started_at
    return started_at.astimezone(UTC) if started_at and 2000 < started_at.year < 2200 else None


def _without_future_date(recording: Recording) -> Recording:
    started_at = _start_of(recording)
    if started_at is None or started_at < now() + _WIDEST_ZONE:
        return recording
    warning = f"Its own clock says {started_at:%Y-%m-%d}, which lies in the future. Give the session's real time."
    return replace(recording, started_at=None, warnings=(*recording.warnings, warning))


def _walking(recording: Recording, after_s: float = 0.0) -> Span:
    """From the first step to the last or, where no board has logged steps, all of it."""
    steps_s = recording.board.events.time_s if recording.board else np.empty(0)
    steps_s = steps_s[steps_s >= after_s]
    return (float(steps_s[0]), float(steps_s[-1])) if len(steps_s) else (after_s, recording.duration_s)


def _is_stub(recording: Recording) -> bool:
    """A board that logs samples by itself leaves a moment's worth between two commands."""
    return recording.duration_s < _STUB_S and not (recording.board and len(recording.board.events))


def _first_seen(device: Device | None, recording: Recording) -> datetime:
    """When the session had surely ended: the first contact that found it, or a later one, closed on the board."""
    board = board_of(recording)
    sightings = device.first_sightings.items() if device and board else ()
    seen = (datetime.fromisoformat(first["at"]) for number, first in sightings if board and int(number) >= board[1])
    return min(seen, default=now())
