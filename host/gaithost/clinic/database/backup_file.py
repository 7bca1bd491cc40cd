"""A backup is a zip file that holds the whole records as one SQLite database, whichever database they came from.

The migrations therefore also bring old backups up to date, and the zip's checksum shows damage. Making one writes
nothing to the records, so it works when their disk is full.
"""

import json
import os
import shutil
import sqlite3
import time
import zlib
from contextlib import ExitStack, closing
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from sqlalchemy import URL, MetaData, create_engine, exc

from gaithost.clinic.database import engines, schema
from gaithost.clinic.database.tables import now
from gaithost.errors import InputError

RECORDS = "records.sqlite"
_CONTENTS = "contents.json"
_UNFINISHED = ".backup-"
_ABANDONED_AFTER_S = 86_400
_DAMAGE = (BadZipFile, KeyError, EOFError, zlib.error, NotImplementedError, RuntimeError)


@dataclass(frozen=True)
class Contents:
    made_at: str
    pseudonyms: list[str]
    """The pseudonyms of the patients in it, so that an erasure can tell which backups hold one."""
    sessions: int


def write_backup(url: URL, file: Path) -> Contents:
    """The records at one moment, also while the server runs. The file appears only once it has been read back."""
    if file.exists():
        raise InputError(f"{file} exists already. Name a new file.")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(file.parent)
        with TemporaryDirectory(dir=file.parent, prefix=_UNFINISHED) as folder:
            copy, packed, made_at = Path(folder, RECORDS), Path(folder, "packed"), now()
            (_copy_sqlite if engines.is_sqlite(url) else _copy_postgresql)(url, copy)
            contents = _checked(url, copy, made_at)
            _pack(copy, contents, packed)
            if not _reads_back(packed):
                raise InputError(f"{file} does not read back as it was written. Its disk may be failing: use another.")
            packed.replace(file)
    except OSError as error:
        raise InputError(f"{file} cannot be written: {error.strerror}.") from error
    except (sqlite3.Error, exc.DBAPIError) as error:
        cause = getattr(error, "orig", error)
        code = getattr(cause, "sqlite_errorname", "")
        if not code.startswith(("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN")) or code.endswith("READ"):
            raise engines.unusable(url, error) from error
        why = "its disk is full" if code == "SQLITE_FULL" else "its disk is full or has failed"
        raise InputError(f"{file} cannot be written: {why}.") from error
    return contents


def contents_of(file: Path) -> Contents | None:
    """None for a file that cannot be read now, and for a backup of gaithost 0.1, which lists nothing."""
    try:
        with ZipFile(file) as archive:
            return Contents(**json.loads(archive.read(_CONTENTS)))
    except (OSError, ValueError, TypeError, *_DAMAGE):
        return None


def unpack(file: Path, target: Path) -> datetime:
    """Returns when the backup was made."""
    with ExitStack() as stack:
        try:
            archive = stack.enter_context(ZipFile(file))
            member, entry = stack.enter_context(archive.open(RECORDS)), archive.getinfo(RECORDS)
            if not entry.file_size:
                raise EOFError
            if (free_bytes := shutil.disk_usage(target.parent).free) < entry.file_size:
                raise InputError(
                    f"Unpacking {file} takes {entry.file_size / 1e6:.1f} MB, and the temporary folder"
                    f" {target.parents[1]} has {free_bytes / 1e6:.1f} MB free. Free some, or name another in TMPDIR."
                )
            with target.open("wb") as stream:
                shutil.copyfileobj(member, stream)
        except _DAMAGE as error:
            raise InputError(f"{file} is not a gaithost backup, or it is damaged.") from error
        except OSError as error:
            raise InputError(
                f"{file} cannot be {'unpacked' if target.exists() else 'read'}: {error.strerror}."
            ) from error
    contents = contents_of(file)
    return datetime.fromisoformat(contents.made_at) if contents else datetime(*entry.date_time).astimezone()


def _copy_sqlite(url: URL, copy: Path) -> None:
    with closing(_reading(url)) as source, closing(sqlite3.connect(copy)) as target:
        target.execute("PRAGMA journal_mode = OFF")
        source.backup(target)


def _reading(url: URL) -> sqlite3.Connection:
    """Shared access needs a file beside the database. A full disk has no room for it, so exclusive is tried next."""
    address = f"{Path(str(url.database)).resolve().as_uri()}?mode=rw"
    for mode in ("NORMAL", "EXCLUSIVE"):
        with ExitStack() as on_failure:
            try:
                source = sqlite3.connect(address, engines.SQLITE_PATIENCE_S, isolation_level=None, uri=True)
                on_failure.callback(source.close)
                for statement in (f"PRAGMA locking_mode = {mode}", "BEGIN", "SELECT count(*) FROM sqlite_master"):
                    source.execute(statement).fetchall()
            except sqlite3.Error as error:
                failure = error
                continue
            on_failure.pop_all()
            return source
    raise engines.unusable(url, failure)


def _copy_postgresql(url: URL, copy: Path) -> None:
    """Copies the tables as it finds them, since before an update they are not yet those of `tables.py`."""
    with ExitStack() as stack:
        server, file = engines.engine_for(url), create_engine(URL.create("sqlite", database=str(copy)))
        stack.callback(server.dispose)
        stack.callback(file.dispose)
        source = stack.enter_context(server.connect().execution_options(isolation_level="REPEATABLE READ"))
        into = stack.enter_context(file.begin())
        into.exec_driver_sql("PRAGMA journal_mode = OFF")
        schema.upgrade(into, schema.revision_of(source) or "head")
        theirs, ours = MetaData(), MetaData()
        ours.reflect(into, only=lambda name, _: name != "alembic_version")
        theirs.reflect(source, only=list(ours.tables))
        for name, table in ours.tables.items():
            schema.copy_rows(source, theirs.tables[name], into, table)
        schema.continue_ids(into, schema.last_ids(source, ours.tables))


def _checked(url: URL, copy: Path, made_at: datetime) -> Contents:
    """The copy is page for page the database, so any damage in it is the database's."""
    with closing(sqlite3.connect(copy)) as connection:
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        if connection.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
            raise engines.unusable(url, sqlite3.DatabaseError("it is damaged"))
        pseudonyms = [pseudonym for (pseudonym,) in connection.execute("SELECT pseudonym FROM patients")]
        return Contents(
            made_at.isoformat(), pseudonyms, connection.execute("SELECT count(*) FROM sessions").fetchone()[0]
        )


def _pack(copy: Path, contents: Contents, packed: Path) -> None:
    packed.touch(mode=0o600)
    with packed.open("wb") as stream:
        with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1) as archive:
            archive.write(copy, RECORDS)
            archive.writestr(_CONTENTS, json.dumps(asdict(contents)))
        stream.flush()
        os.fsync(stream.fileno())


def _reads_back(packed: Path) -> bool:
    try:
        with ZipFile(packed) as archive:
            return archive.testzip() is None
    except _DAMAGE:
        return False


def _remove_abandoned(folder: Path) -> None:
    """What a backup that was cut off has left holds names too."""
    for left in folder.glob(f"{_UNFINISHED}*"):
        is_ours = left.is_dir() and (left / RECORDS).exists()
        if is_ours and left.stat().st_mtime < time.time() - _ABANDONED_AFTER_S:
            shutil.rmtree(left, ignore_errors=True)
