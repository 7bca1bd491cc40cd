"""Opens SQLite or PostgreSQL, brings the schema up to date, and hands out transactions."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any, Self, TypeVar

from sqlalchemy import event, exc, orm

from gaithost.clinic.database import engines, schema
from gaithost.clinic.database.backup_register import BackupRegister
from gaithost.clinic.database.tables import Base, Binnable
from gaithost.clinic.errors import ConflictError, DatabaseError, NotFoundError
from gaithost.file_lock import file_lock, is_held_by_another
from gaithost.paths import data_folder

Transaction = orm.Session
Row = TypeVar("Row", bound=Base)
LARGEST_ID = 2**31 - 1
_WRITER_LOCK, _SERVER_LOCK = 0x67616974, 0x67616975  # Any numbers that other programs on the server do not use.
_LONGEST_PAUSE = "10s"
"""A laptop that falls asleep in the middle of a write keeps the others waiting for this long."""
_SCRUB_AGAIN_S = 1.0


class Database:
    """Writers take turns, also across laptops, so a check and the write that follows it cannot be torn apart.

    Slow work such as analysis and password hashing therefore belongs outside `writing()`.
    """

    def __init__(self, url: str | Path | None = None, is_copy: bool = False) -> None:
        """Opens the clinic's database unless given another. An older one is updated, after a backup unless a copy."""
        self.url = engines.database_url(url)
        self.is_sqlite = engines.is_sqlite(self.url)
        self._engine = engines.engine_for(self.url)
        self._turn, self._closed = threading.Lock(), threading.Event()
        self._servers = 0
        try:
            self._migrate(is_copy)
        except DatabaseError:
            self.close()
            raise

    def __str__(self) -> str:
        return engines.name_of(self.url)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._closed.set()
        with self._turn:
            self._engine.dispose()

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        """Sees the records as they were at one moment."""
        with self._begun("BEGIN", "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY") as transaction:
            yield transaction

    @contextmanager
    def writing(self, is_long: bool = False) -> Iterator[Transaction]:
        """All of it is on disk when the block ends, or none of it."""
        turn = f"SELECT pg_advisory_xact_lock({_WRITER_LOCK})"
        turn += f", set_config('idle_in_transaction_session_timeout', '{'1h' if is_long else _LONGEST_PAUSE}', true)"
        with self._turn, self._begun("BEGIN IMMEDIATE", turn) as transaction:
            yield transaction
            transaction.commit()

    @contextmanager
    def serving(self) -> Iterator[None]:
        """Tells every process and laptop that a server is using the records. The mark ends with the process."""
        with ExitStack() as stack:
            if self.is_sqlite:
                stack.enter_context(self._file_lock("BEGIN", "SELECT * FROM sqlite_master"))
            else:
                # Every connection takes the lock, so a laptop that wakes up and reconnects holds it again.
                event.listen(self._engine, "connect", _mark_as_server)
                stack.callback(self._engine.dispose)
                stack.callback(event.remove, self._engine, "connect", _mark_as_server)
                self._engine.dispose()
                with self.reading():
                    pass
            self._servers += 1
            try:
                yield
            finally:
                self._servers -= 1

    @contextmanager
    def writing_alone(self) -> Iterator[Transaction]:
        """Refused while a server runs, and none can start meanwhile."""
        with ExitStack() as stack:
            if self.is_sqlite:
                stack.enter_context(self._file_lock("BEGIN EXCLUSIVE"))
            transaction = stack.enter_context(self.writing(is_long=True))
            ask = f"SELECT pg_try_advisory_xact_lock({_SERVER_LOCK})"
            if self._servers or not (self.is_sqlite or transaction.connection().exec_driver_sql(ask).scalar()):
                raise self._in_use()
            yield transaction

    def scrub(self) -> None:
        """Drop the copies of erased rows that SQLite still holds: at once or, if a backup needs them, after it."""
        if self.is_sqlite and not self._is_scrubbed():
            threading.Thread(target=self._scrub_later, name="scrub", daemon=True).start()

    def _scrub_later(self) -> None:
        with suppress(DatabaseError):
            while not self._closed.wait(_SCRUB_AGAIN_S) and not self._is_scrubbed():
                pass

    def _is_scrubbed(self) -> bool:
        # A connection of its own, with little patience: while it waits for readers, nobody can write.
        try:
            with self._turn, closing(sqlite3.connect(str(self), timeout=0.1)) as connection:
                return not connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
        except sqlite3.Error as error:
            if error.sqlite_errorname.startswith("SQLITE_BUSY"):
                return False
            raise engines.unusable(self.url, error) from error

    @contextmanager
    def _file_lock(self, *statements: str) -> Iterator[None]:
        try:
            lock = file_lock(f"{Path(str(self)).resolve()}-servers", statements, wait_s=1)
        except sqlite3.Error as error:
            raise self._in_use() if is_held_by_another(error) else engines.unusable(self.url, error) from error
        with closing(lock):
            yield

    def _in_use(self) -> ConflictError:
        return ConflictError(
            f"The database {self} is in use: stop gaithost on every computer that serves or restores it."
        )

    @contextmanager
    def _begun(self, on_sqlite: str, on_postgresql: str) -> Iterator[Transaction]:
        try:
            with Transaction(self._engine, expire_on_commit=False) as transaction:
                transaction.connection().exec_driver_sql(on_sqlite if self.is_sqlite else on_postgresql)
                yield transaction
        except exc.DatabaseError as error:
            if type(error) not in (exc.OperationalError, exc.DatabaseError) and not error.connection_invalidated:
                raise
            raise engines.unusable(self.url, error) from error

    def _migrate(self, is_copy: bool) -> None:
        try:
            with self.reading() as transaction:
                revision = schema.revision_of(transaction.connection())
            if revision == schema.revisions()[0]:
                return
            if revision and revision not in schema.revisions():
                raise DatabaseError(f"The database {self} was written by a newer gaithost. Update gaithost.")
            if revision and not is_copy:
                BackupRegister(data_folder()).back_up_before_update(self.url)
            with self.writing(is_long=True) as transaction:
                schema.upgrade(transaction.connection())
        except exc.ProgrammingError as error:
            raise engines.unusable(self.url, error) from error


def _mark_as_server(connection: Any, _: object) -> None:
    connection.execute(f"SELECT pg_advisory_lock_shared({_SERVER_LOCK})")
    connection.commit()


def find(transaction: Transaction, table: type[Row], row_id: int, in_bin_too: bool = False) -> Row:
    noun = table.__tablename__.removesuffix("s").replace("_", " ")
    row = transaction.get(table, row_id) if 0 < row_id <= LARGEST_ID else None
    if row is None:
        raise NotFoundError(f"There is no {noun} {row_id}.")
    if isinstance(row, Binnable) and row.deleted_at and not in_bin_too:
        raise NotFoundError(f"This {noun} is in the bin. Restore it from there.")
    return row
