"""Opens SQLite or PostgreSQL, brings the schema up to date, and hands out transactions."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self, TypeVar

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url, orm

from gaithost.clinic.database.tables import Base, Binnable
from gaithost.clinic.errors import DatabaseError, NotFoundError
from gaithost.paths import data_folder

Transaction = orm.Session
Row = TypeVar("Row", bound=Base)
LARGEST_ID = 2**31 - 1
_WRITER_LOCK = 0x67616974  # Any number that other programs on the server do not use.


class Database:
    """Writers take turns, also across laptops, so a check and the write that follows it cannot be torn apart.

    Slow work such as analysis and password hashing therefore belongs outside `writing()`.
    """

    def __init__(self, url: str | Path | None = None) -> None:
        """A URL or a SQLite file; by default `GAITHOST_DATABASE_URL`, else the file in the data folder."""
        self.url = _parsed(url or os.environ.get("GAITHOST_DATABASE_URL") or data_folder() / "records.sqlite")
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self._engine = _sqlite_engine(self.url) if self.is_sqlite else _postgresql_engine(self.url)
        self._turn = threading.Lock()
        try:
            self._migrate()
        except DatabaseError:
            self.close()
            raise

    def __str__(self) -> str:
        return str(self.url.database) if self.is_sqlite else self.url.render_as_string(hide_password=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        """Sees the records as they were at one moment."""
        with self._begun("BEGIN", "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY") as transaction:
            yield transaction

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        """All of it is on disk when the block ends, or none of it."""
        with self._turn, self._begun("BEGIN IMMEDIATE", f"SELECT pg_advisory_xact_lock({_WRITER_LOCK})") as transaction:
            yield transaction
            transaction.commit()

    def scrub(self) -> None:
        """Drop the copies of erased rows that SQLite's write-ahead log still holds."""
        if self.is_sqlite:
            with self._turn, self._engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    @contextmanager
    def _begun(self, on_sqlite: str, on_postgresql: str) -> Iterator[Transaction]:
        try:
            with Transaction(self._engine, expire_on_commit=False) as transaction:
                transaction.connection().exec_driver_sql(on_sqlite if self.is_sqlite else on_postgresql)
                yield transaction
        except exc.DatabaseError as error:
            if type(error) not in (exc.OperationalError, exc.DatabaseError):
                raise
            raise self._unusable(error) from error

    def _unusable(self, error: exc.DatabaseError) -> DatabaseError:
        cause = str(error.orig).splitlines()[0]
        for_a_file = "Check the disk or, if the file is damaged, move it away and restore a backup"
        remedy = for_a_file if self.is_sqlite else "Check the server and the URL"
        return DatabaseError(f"The database {self} cannot be used: {cause}. {remedy}.")

    def _migrate(self) -> None:
        try:
            with self.writing() as transaction:
                command.upgrade(migration_config(transaction.connection()), "head")
        except CommandError as error:
            raise DatabaseError(f"The database {self} was written by a newer gaithost. Update gaithost.") from error
        except exc.ProgrammingError as error:
            raise self._unusable(error) from error


def migration_config(connection: Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "gaithost.clinic.database:migrations")
    return config


def find(transaction: Transaction, table: type[Row], row_id: int, in_bin_too: bool = False) -> Row:
    noun = table.__tablename__.removesuffix("s").replace("_", " ")
    row = transaction.get(table, row_id) if 0 < row_id <= LARGEST_ID else None
    if row is None:
        raise NotFoundError(f"There is no {noun} {row_id}.")
    if isinstance(row, Binnable) and row.deleted_at and not in_bin_too:
        raise NotFoundError(f"This {noun} is in the bin. Restore it from there.")
    return row


def _parsed(url: str | Path) -> URL:
    if isinstance(url, Path):
        return URL.create("sqlite", database=str(url))
    try:
        parsed = make_url(url)
        if parsed.get_backend_name() in ("postgres", "postgresql"):
            if "@" in f"{parsed.host}{parsed.database}":  # Later messages would show the password's end as the host.
                raise DatabaseError("In GAITHOST_DATABASE_URL, write an @ in the password as %40.")
            return parsed.set(drivername="postgresql+psycopg")
        if parsed.drivername == "sqlite" and parsed.database not in (None, "", ":memory:"):
            return parsed
    except (exc.ArgumentError, ValueError):
        pass
    raise DatabaseError("GAITHOST_DATABASE_URL must be postgresql://USER:PASSWORD@HOST/NAME or sqlite:///FILE.")


def _sqlite_engine(url: URL) -> Engine:
    file = Path(str(url.database))
    try:
        file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not file.exists():
            file.touch(mode=0o600)
    except OSError as error:
        raise DatabaseError(
            f"{file} cannot be made: {error.strerror}. Name another folder in GAITHOST_DATA."
        ) from error
    arguments = {"isolation_level": None, "timeout": 60}  # We begin transactions ourselves.
    engine = create_engine(url, connect_args=arguments, pool_size=10, max_overflow=-1, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        try:
            for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", "secure_delete=ON"):
                connection.execute(f"PRAGMA {pragma}")
        except sqlite3.Error:
            connection.close()  # The pool would leave it open, and Windows cannot remove an open file.
            raise

    return engine


def _postgresql_engine(url: URL) -> Engine:
    # A laptop that goes to sleep in the middle of a write must not keep the others waiting for ever.
    arguments = {"connect_timeout": 10, "client_encoding": "utf8"}
    arguments["options"] = "-c idle_in_transaction_session_timeout=120s"
    try:
        return create_engine(url, connect_args=arguments, pool_pre_ping=True, max_overflow=15, hide_parameters=True)
    except ImportError as error:
        raise DatabaseError("PostgreSQL needs its driver: pip install 'gaithost[postgresql]'.") from error
