"""Putting a backup in the place of the records."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sqlalchemy import func, select, update

from gaithost.clinic.accounts import audit
from gaithost.clinic.database import schema
from gaithost.clinic.database.backup_file import RECORDS, unpack
from gaithost.clinic.database.connection import Database, Transaction
from gaithost.clinic.database.tables import AuditEntry, Base, Credential, Loan, User, Walk, now
from gaithost.clinic.errors import ConflictError, DatabaseError
from gaithost.errors import InputError

_JUST_MADE = timedelta(hours=1)
"""Records are moved to another database by a backup that is restored at once. No device changes hands in between."""


@dataclass(frozen=True)
class Backup:
    database: Database
    made_at: datetime


@dataclass(frozen=True)
class Restored:
    rows: dict[str, int]
    """How many rows each table got."""
    doubted_loans: int


@contextmanager
def opened(file: Path) -> Iterator[Backup]:
    """A copy of the backup's database, checked and brought up to date."""
    try:
        temporary = TemporaryDirectory(prefix="gaithost-restore-")
    except OSError as error:
        raise InputError("The temporary folder is full. Free some space, or name another in TMPDIR.") from error
    with temporary as folder:
        made_at = unpack(file, Path(folder, RECORDS))
        try:
            copy = Database(Path(folder, RECORDS), is_copy=True)
        except DatabaseError as error:
            if "Free some space" in str(error):
                raise InputError(f"The temporary folder {Path(folder).parent} is too full to open {file}.") from error
            raise InputError(f"{file} is damaged, or comes from a newer gaithost: update gaithost.") from error
        with copy:
            yield Backup(copy, made_at)


def restore(
    database: Database, backup: Backup, replace: bool = False, save_present: Callable[[], object] = lambda: None
) -> Restored:
    """In one transaction: if it fails or is killed, the database stays as it was."""
    tables = Base.metadata.sorted_tables
    with backup.database.reading() as source, database.writing_alone() as into:
        if is_used := holds_records(into):
            if not replace:
                raise ConflictError(f"The database {database} holds records already. --replace replaces them.")
            save_present()
        last_ids, present_use = _last_ids(source, into), _use_of_devices(into)
        disabled = into.scalars(select(User.username).filter_by(state="disabled")).all()
        for table in reversed(tables):
            into.execute(table.delete())
        # No login or token comes back: some had been ended on purpose.
        copied = (table for table in tables if table is not Credential.__table__)
        rows = {table.name: schema.copy_rows(source.connection(), table, into.connection(), table) for table in copied}
        schema.continue_ids(into.connection(), last_ids)
        _keep_disabled(into, list(disabled))
        is_move = not is_used and now() - backup.made_at < _JUST_MADE
        doubted_loans = 0 if is_move else _doubt_loans(into, backup.made_at, present_use)
        audit.note(into, audit.COMMAND_LINE, "restored", "database", f"backup of {backup.made_at:%Y-%m-%d %H:%M %Z}")
    database.scrub()
    return Restored(rows, doubted_loans)


def holds_records(transaction: Transaction) -> bool:
    return any(transaction.scalar(select(table.c.id).limit(1)) for table in Base.metadata.sorted_tables)


def _last_ids(*sides: Transaction) -> dict[str, int]:
    """The highest ids of the backup and the present records. Pages and programs may hold them, so none is reused."""
    last = dict.fromkeys(Base.metadata.tables, 0)
    for side in sides:
        given = schema.last_ids(side.connection(), last)
        for name, table in Base.metadata.tables.items():
            logged = select(func.max(AuditEntry.subject_id)).where(AuditEntry.subject == name)
            stored = select(func.max(table.c.id))
            last[name] = max(last[name], given[name], side.scalar(logged) or 0, side.scalar(stored) or 0)
    return last


def _keep_disabled(transaction: Transaction, usernames: list[str]) -> None:
    """Who was shut out after the backup stays out, unless that would leave no administrator."""
    others = select(User.id).filter_by(role="administrator", state="active").where(User.username.not_in(usernames))
    spared = [] if transaction.scalar(others) else [User.role != "administrator"]
    transaction.execute(update(User).where(User.username.in_(usernames), *spared).values(state="disabled"))


def _use_of_devices(transaction: Transaction) -> set[tuple[Any, ...]]:
    """Every loan and walk, each starting with its device's id."""
    spans = (select(table.device_id, table.patient_id, table.starts_at, table.ends_at) for table in (Loan, Walk))
    return {tuple(row) for rows in spans for row in transaction.execute(rows)}


def _doubt_loans(transaction: Transaction, made_at: datetime, use_before: set[tuple[Any, ...]]) -> int:
    """The backup knows nothing of later loans and walks, and would give their sessions to the earlier borrower."""
    changed = {device_id for device_id, *_ in use_before ^ _use_of_devices(transaction)}
    running = select(Loan).where(Loan.device_id.in_(changed), Loan.ends_at.is_(None) | (Loan.ends_at > made_at))
    loans = transaction.scalars(running).all()
    for loan in loans:
        loan.doubted_from = loan.doubted_from or made_at
    return len(loans)
