"""A backup is a zip file that holds the whole records as one SQLite database, whichever database they came from.

The migrations therefore also bring old backups up to date, and the zip's checksum shows damage.
"""

import os
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from sqlalchemy import Table, func, select, text

from gaithost.clinic.database.connection import Database, Transaction
from gaithost.clinic.database.tables import AuditEntry, Base
from gaithost.clinic.errors import ConflictError, DatabaseError
from gaithost.errors import InputError

_MEMBER = "records.sqlite"
_WITH_LARGE_ROWS = ("recordings", "results", "classifier_models")
Counts = dict[str, int]
"""Rows by table."""


def back_up(database: Database, file: Path) -> Counts:
    """The records at one moment, also while the server runs. The file appears whole or not at all."""
    if file.exists():
        raise InputError(f"{file} exists already. Name a new file.")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=file.parent, prefix=".backup-") as folder:
            copy, packed = Path(folder, _MEMBER), Path(folder, "packed")
            with Database(copy) as target, database.reading() as source, target.writing() as into:
                counts = _copy(source, into)
            packed.touch(mode=0o600)
            with packed.open("wb") as stream:
                with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                    archive.write(copy, _MEMBER)
                stream.flush()
                os.fsync(stream.fileno())
            packed.replace(file)
    except OSError as error:
        raise InputError(f"{file} cannot be written: {error.strerror}.") from error
    return counts


@contextmanager
def opened(file: Path) -> Iterator[Database]:
    """A copy of the backup's database, checked and brought up to date."""
    with TemporaryDirectory(prefix="gaithost-restore-") as folder:
        _unpack(file, Path(folder, _MEMBER))
        try:
            backup = Database(Path(folder, _MEMBER))
        except DatabaseError as error:
            raise InputError(f"{file} is damaged, or comes from a newer gaithost: update gaithost.") from error
        with backup:
            yield backup


def restore(database: Database, backup: Database, replace: bool = False) -> Counts:
    """In one transaction: if it fails or is killed, the database stays as it was."""
    with backup.reading() as source, database.writing() as into:
        if not replace and _holds_records(into):
            raise ConflictError(f"The database {database} holds records already. --replace replaces them.")
        for table in reversed(Base.metadata.sorted_tables):
            into.execute(table.delete())
        counts = _copy(source, into)
        for table in Base.metadata.sorted_tables:
            _continue_ids(into, table, database.is_sqlite)
    database.scrub()
    return counts


def holds_records(database: Database) -> bool:
    with database.reading() as transaction:
        return _holds_records(transaction)


def _holds_records(transaction: Transaction) -> bool:
    return any(transaction.scalar(select(table.c.id).limit(1)) for table in Base.metadata.sorted_tables)


def _unpack(file: Path, target: Path) -> None:
    try:
        with ZipFile(file) as archive, archive.open(_MEMBER) as member, target.open("wb") as stream:
            shutil.copyfileobj(member, stream)
        if not target.stat().st_size:
            raise EOFError
    except (BadZipFile, KeyError, EOFError, zlib.error) as error:
        raise InputError(f"{file} is not a gaithost backup, or it is damaged.") from error
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}.") from error


def _copy(source: Transaction, into: Transaction) -> Counts:
    counts = {}
    for table in Base.metadata.sorted_tables:
        batch = select(table).order_by(table.c.id).limit(8 if table.name in _WITH_LARGE_ROWS else 500)
        counts[table.name] = last_id = 0
        while rows := [dict(row) for row in source.execute(batch.where(table.c.id > last_id)).mappings()]:
            into.execute(table.insert(), rows)
            counts[table.name] += len(rows)
            last_id = rows[-1]["id"]
    return counts


def _continue_ids(transaction: Transaction, table: Table, is_sqlite: bool) -> None:
    """New rows get ids above all that were restored, and above the erased ones that the audit log still names."""
    logged = select(func.max(AuditEntry.subject_id)).where(AuditEntry.subject == table.name)
    last_id = max(transaction.scalar(select(func.max(table.c.id))) or 0, transaction.scalar(logged) or 0)
    values = {"name": table.name, "last_id": last_id}
    if is_sqlite:
        transaction.execute(text("DELETE FROM sqlite_sequence WHERE name = :name"), values)
        transaction.execute(text("INSERT INTO sqlite_sequence VALUES (:name, :last_id)"), values)
    else:
        # Unlike setval, this is undone with the transaction.
        sequence = transaction.scalar(text("SELECT pg_get_serial_sequence(:name, 'id')"), values)
        transaction.execute(text(f"ALTER SEQUENCE {sequence} RESTART WITH {last_id + 1}"))
