"""From a URL to connections that are set up for the records, and the drivers' errors in plain words."""

import os
import sqlite3
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, create_engine, event, exc, make_url

from gaithost.clinic.errors import DatabaseError
from gaithost.paths import data_folder

SQLITE_PATIENCE_S = 60


def database_url(given: str | Path | None = None) -> URL:
    """A URL or a SQLite file; by default `GAITHOST_DATABASE_URL`, else the file in the data folder."""
    return _parsed(given or os.environ.get("GAITHOST_DATABASE_URL") or data_folder() / "records.sqlite")


def is_sqlite(url: URL) -> bool:
    return url.get_backend_name() == "sqlite"


def name_of(url: URL) -> str:
    return str(url.database) if is_sqlite(url) else url.render_as_string(hide_password=True)


def engine_for(url: URL) -> Engine:
    return _sqlite_engine(url) if is_sqlite(url) else _postgresql_engine(url)


def unusable(url: URL, error: BaseException) -> DatabaseError:
    """`error` is the driver's own, or SQLAlchemy's wrapping of it."""
    error = getattr(error, "orig", None) or error
    code = getattr(error, "sqlite_errorname", "")
    if not is_sqlite(url):
        remedy = "Check the server and the URL"
    elif code in ("SQLITE_FULL", "SQLITE_IOERR_SHMSIZE", "SQLITE_IOERR_WRITE"):
        remedy = "Free some space on its disk"
    elif code.startswith("SQLITE_BUSY"):
        remedy = "Another program is holding it: try again"
    else:
        remedy = "Check the disk or, if the file is damaged, move it away and restore a backup"
    return DatabaseError(f"The database {name_of(url)} cannot be used: {str(error).splitlines()[0]}. {remedy}.")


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
    arguments = {"isolation_level": None, "timeout": SQLITE_PATIENCE_S}  # We begin transactions ourselves.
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
    arguments = {"connect_timeout": 10, "client_encoding": "utf8"}
    # The server drops what a laptop that has gone to sleep still holds.
    limits = ("idle_in_transaction_session_timeout=120s", "tcp_keepalives_idle=30", "tcp_keepalives_interval=10")
    arguments["options"] = " ".join(f"-c {limit}" for limit in (*limits, "tcp_keepalives_count=3"))
    try:
        return create_engine(url, connect_args=arguments, pool_pre_ping=True, max_overflow=15, hide_parameters=True)
    except ImportError as error:
        raise DatabaseError("PostgreSQL needs its driver: pip install 'gaithost[postgresql]'.") from error
