"""From a board into the records. The board hears that a session is saved only after it is committed."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from io import BytesIO

from pydantic import Field

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, find
from gaithost.clinic.database.tables import Device
from gaithost.clinic.equipment.board_care import note_contact
from gaithost.clinic.equipment.boards import Boards
from gaithost.clinic.equipment.sightings import last_seen_without
from gaithost.clinic.equipment.unreadable_logs import MARKED_BYTES, keep_copy, log_mark
from gaithost.clinic.fields import Form, Report, View
from gaithost.clinic.records.announced_walks import LogNotNeeded, PlannedWalk, announce_walk, note_logs
from gaithost.clinic.records.intake import Stored, store_recording
from gaithost.clinic.records.sessions import SessionDetails
from gaithost.clinic.wording import Sentence
from gaithost.devices.client import Client, Session
from gaithost.devices.dates import clock_of
from gaithost.devices.download import fetch
from gaithost.devices.link import LinkLost
from gaithost.errors import InputError
from gaithost.readers.board_log import parse_board_log
from gaithost.recording import Recording

_ATTEMPTS = 3


class DownloadForm(Form):
    erase: bool = False
    """Afterwards, free the board's space of the sessions that are in the records."""


class Downloaded(View):
    sessions: list[Stored]
    already_stored: int = 0
    """Sessions that an earlier download fetched."""
    problems: list[Sentence] = Field(default_factory=list)
    erased: int = 0


@dataclass
class _Transfer:
    """The state of a download, which outlasts a lost link."""

    boards: Boards
    actor: Actor
    device_id: int
    report: Report
    held: dict[int, BytesIO] = field(default_factory=dict)
    stored: list[Stored] = field(default_factory=list)
    problems: dict[int, str] = field(default_factory=dict)
    done: set[int] = field(default_factory=set)
    furthest_bytes: int = 0


def download_sessions(boards: Boards, actor: Actor, device_id: int, form: DownloadForm, report: Report) -> Downloaded:
    with boards.reserved(device_id, "a download"):
        return download_reserved(boards, actor, device_id, report, form.erase)


def download_reserved(boards: Boards, actor: Actor, device_id: int, report: Report, erase: bool = False) -> Downloaded:
    """Connects again after a lost link, for as long as each try makes progress."""
    transfer, failures = _Transfer(boards, actor, device_id, report), 0
    while True:
        reached = len(transfer.done), transfer.furthest_bytes
        report(0, "Connecting")
        try:
            with boards.open(device_id) as client:
                return _download(client, transfer, erase)
        except LinkLost:
            failures = 1 if (len(transfer.done), transfer.furthest_bytes) != reached else failures + 1
            if failures == _ATTEMPTS:
                raise


def newest_closed(client: Client) -> int:
    return max((session.number for session in client.sessions() if not session.is_open), default=0)


def begin_walk(database: Database, actor: Actor, walk: PlannedWalk, device_id: int, client: Client) -> int:
    """Stores who is about to walk, before the board records. Returns the number of the last session before it."""
    client.stop_recording()  # A recording that is under way would only be made longer.
    client.sessions(close=True)
    note_contact(database, device_id, client)
    announce_walk(database, actor, walk, device_id, newest_before := newest_closed(client))
    return newest_before


def pass_over_logs(database: Database, walk_key: str, device_id: int, client: Client, newest_before: int) -> None:
    """The board also logged a walk that is stored whole from its stream. No download need fetch that."""
    logs = [each for each in client.sessions(close=True) if each.number > newest_before and not each.is_open]
    last = max((session.number for session in logs), default=newest_before)
    note_logs(database, walk_key, device_id, through_number=last, needs_no_log=True)
    for session in logs:
        if session.size_bytes:
            _note_as_stored(database, device_id, client, session)


def _note_as_stored(database: Database, device_id: int, client: Client, session: Session) -> None:
    """Later downloads pass this session over, even once its patient is erased."""
    mark = _mark(client, session)
    with database.writing() as transaction:
        device = find(transaction, Device, device_id, in_bin_too=True)
        device.stored_logs = device.stored_logs | {str(session.number): mark}


def _download(client: Client, transfer: _Transfer, erase: bool) -> Downloaded:
    database = transfer.boards.database
    listed = [session for session in client.sessions(close=True) if not session.is_open]
    note_contact(database, transfer.device_id, client)
    device = transfer.boards.board(transfer.device_id)
    logged = [session for session in listed if session.size_bytes]
    wanted = [each for each in logged if device.stored_logs.get(str(each.number)) != _mark(client, each)]
    total_bytes, done_bytes = sum(session.size_bytes for session in wanted), 0

    def report(session_bytes: int, _: int) -> None:
        transfer.furthest_bytes = max(transfer.furthest_bytes, done_bytes + session_bytes)
        transfer.report((done_bytes + session_bytes) / total_bytes, "Downloading")

    last_start, clock = None, clock_of(client)
    for session in wanted:
        content = fetch(client, session, report, transfer.held.setdefault(session.number, BytesIO()))
        try:
            recording = parse_board_log(content, clock)
        except InputError as error:
            file = keep_copy(transfer.boards.folder, device.id, session.number, content)
            told = f"Session {session.number} stays on the board, with a copy in {file}. {error}"
            transfer.problems[session.number] = told
        else:
            _store(transfer, device, session, recording, last_start)
            last_start = recording.started_at or last_start
            _note_as_stored(database, device.id, client, session)
        transfer.done.add(session.number)
        del transfer.held[session.number]
        done_bytes += session.size_bytes

    if listed:
        client.mark_saved(listed[-1].number)
    erased = [session.number for session in listed if erase and session.number not in transfer.problems]
    for number in erased:
        client.erase_session(number)
    note_contact(database, device.id, client)
    _note_finished(transfer, {str(session.number) for session in listed if session.number not in erased}, len(erased))
    return Downloaded(
        sessions=transfer.stored,
        already_stored=sum(session.number not in transfer.done for session in logged),
        problems=list(transfer.problems.values()),
        erased=len(erased),
    )


def _store(
    transfer: _Transfer, device: Device, session: Session, recording: Recording, last_start: datetime | None
) -> None:
    earliest = max(filter(None, (last_seen_without(device, session.number), last_start)), default=None)
    database, details, name = transfer.boards.database, SessionDetails(device_id=device.id), f"session {session.number}"
    with suppress(LogNotNeeded):
        transfer.stored.append(
            store_recording(database, transfer.actor, recording, details, "download", name, earliest)
        )


def _note_finished(transfer: _Transfer, still_on_board: set[str], erased: int) -> None:
    with transfer.boards.database.writing() as transaction:
        device = find(transaction, Device, transfer.device_id, in_bin_too=True)
        device.downloaded_at = device.seen_at
        device.stored_logs = {number: mark for number, mark in device.stored_logs.items() if number in still_on_board}
        audit.note(transaction, transfer.actor, "changed", device, f"downloaded; {erased} erased from the board")


def _mark(client: Client, session: Session) -> str:
    head = client.request("checksum", session=session.number, offset=0, length=min(session.size_bytes, MARKED_BYTES))
    return log_mark(session.size_bytes, head["sha256"])
