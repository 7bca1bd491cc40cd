"""A lock between processes. SQLite's is the one in the standard library that every system has."""

import sqlite3
from pathlib import Path

EXCLUSIVE = ("BEGIN EXCLUSIVE",)


def file_lock(path: Path | str, statements: tuple[str, ...] = EXCLUSIVE, wait_s: float = 0) -> sqlite3.Connection:
    """Held until the connection is closed, or the process ends in any way. Raises `sqlite3.Error`."""
    lock = sqlite3.connect(path, wait_s, isolation_level=None, check_same_thread=False)
    try:
        for statement in ("PRAGMA journal_mode = OFF", *statements):
            lock.execute(statement).fetchall()
    except sqlite3.Error:
        lock.close()
        raise
    return lock


def is_held_by_another(error: sqlite3.Error) -> bool:
    return error.sqlite_errorname.startswith("SQLITE_BUSY")
