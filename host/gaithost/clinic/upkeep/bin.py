"""Deleting goes to the bin, from where a record is restored or erased for good."""

from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from sqlalchemy import delete, select, update

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import (
    AuditEntry,
    ClassifierModel,
    Device,
    Loan,
    Patient,
    Session,
    WalkingTest,
    now,
)
from gaithost.clinic.equipment.unreadable_logs import erase_copies
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.fields import View
from gaithost.clinic.records.announced_walks import forget_walks
from gaithost.clinic.records.results import forget_analyses
from gaithost.clinic.records.walking_tests import sessions_only_of
from gaithost.instruments import instrument_named
from gaithost.outcomes.walking_tests import PROTOCOLS

Kind = Literal["patients", "sessions", "tests", "devices", "models"]
_TABLES: dict[Kind, type[Patient | Session | WalkingTest | Device | ClassifierModel]] = {
    "patients": Patient,
    "sessions": Session,
    "tests": WalkingTest,
    "devices": Device,
    "models": ClassifierModel,
}


class BinItem(View):
    kind: Kind
    id: int
    name: str
    started_at: datetime | None
    """A session's start."""
    deleted_at: datetime


def move_to_bin(database: Database, actor: Actor, kind: Kind, row_id: int) -> None:
    """A patient's sessions are hidden with them, and a test's go along. A loan of that patient or device ends."""
    with database.writing() as transaction:
        row = find(transaction, _TABLES[kind], row_id)
        row.deleted_at = now()
        if isinstance(row, Patient | Device):
            theirs = (Loan.patient_id if isinstance(row, Patient) else Loan.device_id) == row.id
            unfinished = Loan.ends_at.is_(None) | (Loan.ends_at > now())
            transaction.execute(delete(Loan).where(theirs, Loan.starts_at >= now()))
            transaction.execute(update(Loan).where(theirs, unfinished).values(ends_at=now()))
        audit.note(transaction, actor, "deleted", row)
        for session in sessions_only_of(transaction, row) if isinstance(row, WalkingTest) else ():
            if not session.deleted_at:
                session.deleted_at = row.deleted_at  # The same moment tells a restore that they went together.
                audit.note(transaction, actor, "deleted", session)


def list_bin(database: Database, actor: Actor) -> list[BinItem]:
    """Last deleted first."""
    with database.reading() as transaction:
        items = [
            _item(kind, row)
            for kind, table in _TABLES.items()
            for row in transaction.scalars(select(table).where(table.deleted_at.is_not(None))).all()
        ]
    audit.saw(database, actor, "bin")
    return sorted(items, key=lambda item: item.deleted_at, reverse=True)


def restore_from_bin(database: Database, actor: Actor, kind: Kind, row_id: int) -> None:
    with database.writing() as transaction:
        row = find(transaction, _TABLES[kind], row_id, in_bin_too=True)
        if isinstance(row, Session | WalkingTest) and row.patient and row.patient.deleted_at:
            raise ConflictError(f"Its patient is in the bin too. Restore {row.patient.name} first.")
        if row.deleted_at:
            sessions = sessions_only_of(transaction, row) if isinstance(row, WalkingTest) else []
            for each in [row, *(session for session in sessions if session.deleted_at == row.deleted_at)]:
                each.deleted_at = None
                audit.note(transaction, actor, "restored", each)


def erase(database: Database, actor: Actor, kind: Kind, row_id: int, folder: Path | None = None) -> None:
    """For good. A patient goes with all that is theirs, also the unreadable logs that downloads left in `folder`."""
    table = _TABLES[kind]
    with database.writing() as transaction:
        row = find(transaction, table, row_id, in_bin_too=True)
        if row.deleted_at is None:
            raise ConflictError("Only what is in the bin can be erased. Delete it first.")
        audit.note(transaction, actor, "erased", row)
        if isinstance(row, Patient | Session):
            forget_walks(transaction, row)
        if folder and isinstance(row, Patient | Device):
            erase_copies(transaction, folder, row)
        transaction.execute(delete(table).where(table.id == row_id))
    forget_analyses()
    database.scrub()


def is_erased(transaction: Transaction, patient_id: int, since: datetime) -> bool:
    """Whether the patient has been erased, on this laptop or on another."""
    erasure = select(AuditEntry.id).filter_by(patient_id=patient_id, action="erased", subject="patients")
    return transaction.scalar(erasure.where(AuditEntry.at >= since)) is not None


def _item(kind: Kind, row: Any) -> BinItem:
    if isinstance(row, Session):
        name = f"{instrument_named(row.instrument).title}, {row.patient.name if row.patient else 'no patient'}"
    elif isinstance(row, WalkingTest):
        name = f"{PROTOCOLS[row.kind].title} of {row.performed_at.astimezone():%Y-%m-%d}, {row.patient.name}"
    else:
        name = row.name
    return BinItem(
        kind=kind, id=row.id, name=name, started_at=getattr(row, "started_at", None), deleted_at=row.deleted_at
    )
