"""Which server runs on a data folder, so that the launcher opens it and starts no second one."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from gaithost.errors import GaithostError
from gaithost.file_lock import file_lock, is_held_by_another

Announce = Callable[[str], object]
_ADDRESS = "server.address"


@contextmanager
def first_server(folder: Path) -> Iterator[Announce | None]:
    """Gives a function that tells others the address, or None if a server is there already."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    note = folder / _ADDRESS
    try:
        lock = file_lock(folder / "server.lock")
    except sqlite3.Error as error:
        if not is_held_by_another(error):
            raise GaithostError(f"{folder} cannot be used: {error}. Check the disk and the folder's rights.") from error
        lock = None
    if lock is None:
        yield None
        return
    with closing(lock):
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
