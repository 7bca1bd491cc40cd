"""Stores a recording as a session: once, whole, and with the right patient where that is clear."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Literal

import numpy as np
from sqlalchemy import delete, select

from gaithost.arrays import Span
from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.recording_bytes import recording_to_bytes
from gaithost.clinic.database.tables import Device, Patient, Session, StoredRecording, now
from gaithost.clinic.fields import View, clean_line
from gaithost.clinic.records import results
from gaithost.clinic.records.identity import board_of, continues, fingerprint_of, origin_of
from gaithost.clinic.records.sessions import SessionDetails, SessionItem, Source, merged_options, session_item
from gaithost.clinic.records.wearers import lent_to_another, loan_covering
from gaithost.errors import UsageError
from gaithost.instruments import instrument_named
from gaithost.recording import Recording

Outcome = Literal["new", "extended", "duplicate", "in_bin"]


class Stored(View):
    outcome: Outcome
    """`extended`: the board went on logging a session that is here already. `in_bin`: it is here, but deleted."""
    session: SessionItem


@dataclass(frozen=True)
class _Arrival:
    recording: Recording
    fingerprint: str
    details: SessionDetails
    earliest: datetime | None


def store_recording(
    database: Database,
    actor: Actor,
    recording: Recording,
    details: SessionDetails | None = None,
    source: Source = "import",
    source_name: str = "",
    earliest: datetime | None = None,
) -> Stored:
    """A session of unknown time lies between `earliest` and now. If one loan covers all that, it is that patient's."""
    arrival = _Arrival(
        recording, fingerprint_of(recording, source == "playback"), details or SessionDetails(), earliest
    )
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
            session.therapist_id, session.source, session.source_name = actor.id, source, clean_line(source_name)
            transaction.add(session)
        elif outcome == "extended":
            _extend(transaction, session, arrival)
        if outcome != "duplicate":
            results.keep_result(session, result)
            audit.note(transaction, actor, "created" if outcome == "new" else "changed", session, source)
            transaction.add(StoredRecording(session_id=session.id, content=content))
        return _settled(transaction, actor, session, outcome, arrival)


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
    recording, details = arrival.recording, arrival.details
    started_at = details.started_at or _start_of(recording)
    device = _device(transaction, arrival)
    patient = find(transaction, Patient, details.patient_id) if details.patient_id else None
    start, end = _period(arrival, started_at, _walking(recording))
    if patient is None and device and start and (loan := loan_covering(transaction, device.id, start, end)):
        patient = loan.patient
    from_device = device.analysis_settings if device and device.instrument == recording.instrument else {}
    return Session(
        **details.model_dump(include={"place", "notes", "gait_label"}),
        patient=patient,
        device=device,
        instrument=recording.instrument,
        fingerprint=arrival.fingerprint,
        origin=origin_of(recording),
        started_at=started_at,
        dated_at=started_at or now(),
        duration_s=recording.duration_s,
        simulated=recording.simulated,
        options=merged_options(recording.instrument, {"settings": from_device}, details.options),
    )


def _extend(transaction: Transaction, session: Session, arrival: _Arrival) -> None:
    """The longer recording holds all of the shorter one and takes its place. Notes, comments and spans stay."""
    recording = arrival.recording
    session.started_at = session.started_at or _start_of(recording)
    last_step_s = _walking(recording)[1]
    if session.patient and session.device_id and last_step_s > session.duration_s:
        start, end = _period(arrival, session.started_at, (session.duration_s, last_step_s))
        if lent_to_another(transaction, session, start or session.created_at, end):
            session.patient = None  # It now holds two people's steps: the therapist has to look at it.
    session.dated_at = session.started_at or session.dated_at
    session.fingerprint, session.duration_s = arrival.fingerprint, recording.duration_s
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


def _walking(recording: Recording) -> Span:
    """A board is often switched on before it is lent, and still on when it is given back. Only its steps count."""
    steps_s = recording.board.events.time_s if recording.board else np.empty(0)
    return (float(steps_s[0]), float(steps_s[-1])) if len(steps_s) else (0.0, recording.duration_s)


def _period(arrival: _Arrival, started_at: datetime | None, part: Span) -> tuple[datetime | None, datetime]:
    if started_at:
        return started_at + timedelta(seconds=part[0]), started_at + timedelta(seconds=part[1])
    return arrival.earliest, now()
