"""The log of who saw, changed, exported or deleted what."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from sqlalchemy import func, select

from gaithost.clinic.database.connection import Database, Transaction
from gaithost.clinic.database.tables import AuditEntry, Base, Patient, now
from gaithost.clinic.fields import PAGE_SIZE, Page, View

Role = Literal["administrator", "therapist", "researcher"]
Action = Literal[
    "saw", "exported", "created", "changed", "deleted", "restored", "erased", "logged_in", "logged_out", "refused"
]
_ONE_VISIT = timedelta(minutes=5)


@dataclass(frozen=True)
class Actor:
    """Who is acting. The command line has no user id."""

    id: int | None
    username: str
    role: Role
    address: str = ""


COMMAND_LINE = Actor(None, "(command line)", "administrator")


class AuditView(View):
    id: int
    at: datetime
    username: str
    address: str
    action: str
    subject: str
    """The kind of record: `patients`, `sessions`, `devices` and so on."""
    subject_id: int | None
    patient_id: int | None
    detail: str


def note(transaction: Transaction, actor: Actor, action: Action, subject: Base | str, detail: str = "") -> None:
    """Log within the transaction that makes the change. `detail` must hold no patient's name and no free text."""
    transaction.flush()
    transaction.add(AuditEntry(**_entry(actor, action, subject, detail)))


def note_alone(database: Database, actor: Actor, action: Action, subject: Base | str, detail: str = "") -> None:
    with database.writing() as transaction:
        note(transaction, actor, action, subject, detail)


def saw(database: Database, actor: Actor, subject: Base | str) -> None:
    """A page asks for the same record many times; that is one entry."""
    same = select(AuditEntry.id).filter_by(**_entry(actor, "saw", subject, ""))
    with database.reading() as transaction:
        if transaction.scalar(same.where(AuditEntry.at > now() - _ONE_VISIT).limit(1)):
            return
    note_alone(database, actor, "saw", subject)


def list_entries(
    database: Database,
    patient_id: int | None = None,
    username: str | None = None,
    action: Action | None = None,
    limit: int = PAGE_SIZE,
    offset: int = 0,
) -> Page[AuditView]:
    """Newest first."""
    wanted = {"patient_id": patient_id, "username": username, "action": action}
    chosen = select(AuditEntry).filter_by(**{name: value for name, value in wanted.items() if value})
    with database.reading() as transaction:
        rows = transaction.scalars(chosen.order_by(AuditEntry.id.desc()).limit(limit).offset(offset))
        items = [AuditView.model_validate(row) for row in rows]
        total = transaction.scalar(chosen.with_only_columns(func.count(), maintain_column_froms=True))
    return Page(items=items, total=total or 0)


def _entry(actor: Actor, action: Action, subject: Base | str, detail: str) -> dict[str, object]:
    patient_id = getattr(subject, "patient_id", None)
    return {
        "username": actor.username,
        "address": actor.address,
        "action": action,
        "subject": subject if isinstance(subject, str) else subject.__tablename__,
        "subject_id": None if isinstance(subject, str) else subject.id,
        "patient_id": subject.id if isinstance(subject, Patient) else patient_id,
        "detail": detail,
    }
