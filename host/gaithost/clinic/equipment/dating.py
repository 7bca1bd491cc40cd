"""Gives stored sessions their time, once a contact with their board has made it known."""

from datetime import UTC, datetime

from sqlalchemy import select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, find
from gaithost.clinic.database.tables import Session
from gaithost.clinic.records import results, wearers
from gaithost.clinic.records.identity import board_of, continues
from gaithost.devices.client import Client
from gaithost.devices.dates import clock_of
from gaithost.devices.download import fetch
from gaithost.errors import InputError
from gaithost.readers.board_clock import BoardClock
from gaithost.readers.board_log import header_of, parse_board_log
from gaithost.recording import Recording

_BOARD = Actor(None, "(the device's clock)", "administrator")
_HEADER_BYTES = 2048


def date_stored_sessions(database: Database, device_id: int, client: Client) -> None:
    undated = select(Session).where(
        Session.device_id == device_id, Session.started_at.is_(None), Session.deleted_at.is_(None)
    )
    with database.reading() as transaction:
        stored_at = {
            session.id: session.created_at
            for session in transaction.scalars(undated)
            if session.origin and not (session.patient and session.patient.deleted_at)
        }
    if not stored_at or not (clock := clock_of(client)).readings:
        return
    first_power_on_s = min(reading.unix_ms - reading.uptime_ms for reading in clock.readings) / 1000
    for session_id in (session_id for session_id, at in stored_at.items() if at.timestamp() > first_power_on_s):
        with database.reading() as transaction:
            recording = results.recording_of(transaction, find(transaction, Session, session_id))
        if started_at := _start_of(recording, clock, client):
            _give_time(database, session_id, started_at)


def _start_of(recording: Recording, clock: BoardClock, client: Client) -> datetime | None:
    if "power_on" not in recording.settings:
        return _start_from_board(recording, clock, client)
    unix_ms = clock.corrected(recording.settings).get("unix_ms")
    return None if unix_ms is None else datetime.fromtimestamp(unix_ms / 1000, UTC)


def _start_from_board(recording: Recording, clock: BoardClock, client: Client) -> datetime | None:
    """Release 0.1.0 stored a session without its power-on, which the board's own copy still tells."""
    board = board_of(recording)
    log = next((each for each in client.sessions() if board and each.number == board[1] and not each.is_open), None)
    if log is None:
        return None
    try:
        header = header_of(client.read(log.number, 0, _HEADER_BYTES))
        if header["unix_ms"] is not None or clock.corrected(header)["unix_ms"] is None:
            return None
        logged = parse_board_log(fetch(client, log), clock)
    except InputError:
        return None
    return logged.started_at if continues(recording, logged) else None


def _give_time(database: Database, session_id: int, started_at: datetime) -> None:
    with database.writing() as transaction:
        session = find(transaction, Session, session_id)
        if session.started_at:  # A therapist has given it a time meanwhile.
            return
        session.started_at = session.dated_at = started_at.astimezone(UTC)
        session.revision += 1
        results.mark_outdated(session)
        audit.note(transaction, _BOARD, "changed", session, "started_at")
        wearers.place(transaction, _BOARD, session)
    results.recompute(database, session_id)
