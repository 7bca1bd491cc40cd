"""Guided recordings and live views, noted before anyone walks.

The board logs such a walk too, and that log may come days later, after a lost link or a killed server. The note says
whose it is, and how much of it the records hold already.
"""

import secrets
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, Literal

from sqlalchemy import select, update

from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import Loan, Patient, Session, Walk, now
from gaithost.clinic.records.identity import board_of
from gaithost.clinic.records.sessions import SessionDetails
from gaithost.clinic.records.wearers import HANDOVER, period_of, withdraw_doubtful
from gaithost.errors import InputError
from gaithost.recording import Recording

_CLOCK_SLACK = timedelta(minutes=1)
"""Between the laptop's note and the board's own time: connecting by radio and waiting for the motor take a while."""
_SHORTEST_REST_S = 0.5


class LogNotNeeded(InputError):
    """The board's log is of a walk that was stored from its stream, or that has been erased."""


@dataclass(frozen=True)
class PlannedWalk:
    source: Literal["guided", "live"]
    details: SessionDetails
    longest_s: float
    key: str = field(default_factory=lambda: secrets.token_hex(8))
    """The same for both boards of a walk."""


def announce_walk(database: Database, actor: Actor, walk: PlannedWalk, device_id: int, after_number: int) -> None:
    """Call it before the board records, with the number of the board's newest session, which must be closed."""
    patient_id, starts_at = walk.details.patient_id, now()
    with database.writing() as transaction:
        unfinished = (Walk.device_id == device_id, Walk.ends_at > starts_at)
        transaction.execute(update(Walk).where(*unfinished).values(ends_at=starts_at))
        transaction.add(
            Walk(
                key=walk.key,
                device_id=device_id,
                patient=find(transaction, Patient, patient_id) if patient_id else None,
                therapist_id=actor.id,
                source=walk.source,
                details=walk.details.model_dump(mode="json", exclude_unset=True, exclude={"patient_id", "device_id"}),
                starts_at=starts_at,
                ends_at=starts_at + timedelta(seconds=walk.longest_s),
                after_number=after_number,
            )
        )
        withdraw_doubtful(transaction, actor, device_id, since=starts_at - HANDOVER)


def note_logs(database: Database, key: str, device_id: int, **known: Any) -> None:
    """What has become known of the walk's logs on that board, as columns of `Walk`."""
    with database.writing() as transaction:
        transaction.execute(update(Walk).filter_by(key=key, device_id=device_id).values(known))


def end_walk(database: Database, key: str, at: datetime | None = None) -> None:
    with database.writing() as transaction:
        for walk in transaction.scalars(select(Walk).filter_by(key=key)):
            walk.ends_at = min(walk.ends_at, max(at or now(), walk.starts_at))


def forget_walks(transaction: Transaction, erased: Patient | Session) -> None:
    """Only their times stay, so that the boards' logs of them are neither stored nor given to someone else."""
    if isinstance(erased, Session) and erased.source not in ("guided", "live"):
        return  # It was only a part of the walk, or a copy.
    theirs = Walk.patient_id == erased.id if isinstance(erased, Patient) else Walk.key == erased.walk_key
    transaction.execute(update(Walk).where(theirs).values(details={}, needs_no_log=True))


def walk_logged_in(transaction: Transaction, device_id: int, log: Recording) -> Walk | None:
    """Matches by session number and time together, as a board that was wiped uses its numbers again."""
    board, start = board_of(log), log.started_at
    if board is None or start is None:
        return None
    begun = (Walk.device_id == device_id, Walk.after_number < board[1], Walk.starts_at <= start + _CLOCK_SLACK)
    walk = transaction.scalar(select(Walk).where(*begun).order_by(Walk.id.desc()).limit(1))
    if walk is None or start > walk.ends_at + _CLOCK_SLACK:
        return None
    if walk.through_number is not None:
        return walk if board[1] <= walk.through_number else None
    if walk.stored_until:
        return walk if start < walk.stored_until else None
    has_log = any(session.device_id == device_id for session in sessions_of(transaction, walk.key))
    return walk if len(log.time_s) and start <= walk.starts_at + _CLOCK_SLACK and not has_log else None


def sessions_of(transaction: Transaction, key: str) -> list[Session]:
    return list(transaction.scalars(select(Session).filter_by(walk_key=key).order_by(Session.id)))


def rest_after(stored_until: datetime, started_at: datetime, duration_s: float) -> list[float] | None:
    """The span of a log that the stream did not bring, unless that is next to nothing."""
    stored_s = max(0.0, round((stored_until - started_at).total_seconds(), 1))
    return [stored_s, duration_s] if duration_s - stored_s >= _SHORTEST_REST_S else None


def is_the_walk(transaction: Transaction, walk: Walk, log: Session) -> bool:
    """Whether the log is a guided recording and no more. Left running, a board may have passed to someone else."""
    last_step_at = period_of(log)[1]
    lent_meanwhile = select(Loan.id).where(
        Loan.device_id == walk.device_id,
        Loan.patient_id.is_distinct_from(walk.patient_id),
        Loan.starts_at > walk.starts_at,
        Loan.starts_at < last_step_at,
    )
    is_in_time = last_step_at <= walk.ends_at + _CLOCK_SLACK
    return walk.source == "guided" and is_in_time and transaction.scalar(lent_meanwhile) is None


def note_stream_stored(transaction: Transaction, stream: Session) -> list[int]:
    """Returns the ids of the walk's logs that came before the stream, and now have to be analysed without it."""
    assert stream.started_at and stream.walk_key
    stored_until = stream.started_at + timedelta(seconds=stream.duration_s)
    transaction.execute(update(Walk).filter_by(key=stream.walk_key).values(stored_until=stored_until))
    shortened = []
    for log in sessions_of(transaction, stream.walk_key):
        if log is stream or log.deleted_at or not log.started_at:
            continue
        if rest := rest_after(stored_until, log.started_at, log.duration_s):
            log.options = log.options | {"span": rest}
            shortened.append(log.id)
        else:
            log.deleted_at = now()
    return shortened
