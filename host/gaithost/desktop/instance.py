"""Which server runs on a data folder, so that the launcher opens it and starts no second one."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

Announce = Callable[[str], object]
_ADDRESS = "server.address"


@contextmanager
def first_server(folder: Path) -> Iterator[Announce | None]:
    """Gives a function that tells others the address, or None if a server is there already.

    SQLite's lock works alike on every system, and ends with its process however that ends.
    """
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    note = folder / _ADDRESS
    with closing(sqlite3.connect(folder / "server.lock", timeout=0, isolation_level=None)) as lock:
        try:
            lock.execute("PRAGMA journal_mode=OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            is_taken = error.sqlite_errorname == "SQLITE_BUSY"
        else:
            is_taken = False
        if is_taken:
            yield None
            return
        note.unlink(missing_ok=True)
        try:
            yield lambda address: _write(note, address)
        finally:
            note.unlink(missing_ok=True)


def announced_address(folder: Path) -> str | None:
    """To be believed only while `first_server` gives None."""
    try:
        return (folder / _ADDRESS).read_text("utf-8") or None
    except OSError:
        return None


def _write(note: Path, address: str) -> None:
    with suppress(OSError):  # On a full disk the records can still be read, so the server starts all the same.
        note.write_text(address, "utf-8")
