"""Copies a board's sessions to the laptop: resumed where they stopped, verified, and only then marked as saved."""

import hashlib
import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import BinaryIO

from gaithost.devices.client import Client, Session
from gaithost.devices.dates import clock_of
from gaithost.devices.link import LinkLost
from gaithost.errors import DeviceError, InputError
from gaithost.readers import board_clock
from gaithost.readers.board_log import SUFFIX, header_of

Progress = Callable[[int, int], None]
"""Takes the bytes done and the bytes in all."""
_ATTEMPTS = 3
_HEADER_BYTES = 8192


@dataclass(frozen=True)
class Download:
    path: Path
    number: int
    size_bytes: int
    is_new: bool
    """False if the folder already held it."""


def download(client: Client, folder: Path, progress: Progress | None = None) -> list[Download]:
    """Ends the present session, and brings every session into the folder."""
    listed = [session for session in client.sessions(close=True) if not session.is_open]
    total_bytes, done_bytes = sum(session.size_bytes for session in listed), 0

    def report(session_bytes: int, _: int) -> None:
        if progress:
            progress(done_bytes + session_bytes, total_bytes)

    downloads, clock = [], clock_of(client)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for session in listed:
            if session.size_bytes:
                downloads.append(_save(client, session, folder, report))
                _save_clock(downloads[-1].path, clock)
                done_bytes += session.size_bytes
                report(0, 0)
        _sync_folder(folder)
    except OSError as error:
        raise DeviceError(
            f"Cannot write to {folder} ({error.strerror}): choose another folder. The board still has every session."
        ) from error
    if listed:
        client.mark_saved(listed[-1].number)
    return downloads


def download_resuming(
    connect: Callable[[], Client], folder: Path, progress: Progress | None = None, erase: bool = False
) -> list[Download]:
    """As `download`, but connects again when the link drops, for as long as that gets any further.

    With `erase`, the sessions are then erased from the board.
    """
    held_before = set(folder.glob("*" + SUFFIX))
    furthest_bytes = failures = 0

    def report(done_bytes: int, total_bytes: int) -> None:
        nonlocal furthest_bytes, failures
        if done_bytes > furthest_bytes:
            furthest_bytes, failures = done_bytes, 0
        if progress:
            progress(done_bytes, total_bytes)

    while True:
        with connect() as client:
            try:
                done = download(client, folder, report)
            except LinkLost:
                failures += 1
                if failures == _ATTEMPTS:
                    raise
            else:
                if erase:
                    client.erase()
                return [
                    Download(each.path, each.number, each.size_bytes, each.path not in held_before) for each in done
                ]


def fetch(client: Client, session: Session, progress: Progress | None = None, held: BytesIO | None = None) -> bytes:
    """One session's verified bytes. Once they are stored, tell the board with `Client.mark_saved`.

    Giving the same `held` again resumes after a lost link.
    """
    file = BytesIO() if held is None else held
    _complete(client, session, file, progress or (lambda *_: None))
    return file.getvalue()


def _save(client: Client, session: Session, folder: Path, progress: Progress) -> Download:
    stem = re.sub(r"[^\w-]", "_", f"{client.identity.instrument}-{client.identity.id}-{session.number:05d}")
    # A board whose flash was wiped counts from 1 again. What it recorded before is not overwritten.
    for copy in count(1):
        path = folder / f"{stem}{f'-{copy}' if copy > 1 else ''}{SUFFIX}"
        if not path.exists():
            break
        if path.stat().st_size == session.size_bytes:
            with path.open("rb") as held:
                if _verified_bytes(client, session, held) == session.size_bytes:
                    return Download(path, session.number, session.size_bytes, is_new=False)

    partial = folder / f".{stem}.part"
    partial.touch()
    with partial.open("r+b") as file:
        _complete(client, session, file, progress)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)
    return Download(path, session.number, session.size_bytes, is_new=True)


def _save_clock(path: Path, clock: board_clock.BoardClock) -> None:
    """Beside a log whose time the board now knows better than when it wrote it."""
    with path.open("rb") as file, suppress(InputError):
        header = header_of(file.read(_HEADER_BYTES))
        if clock.corrected(header) != header:
            path.with_name(path.name + board_clock.SUFFIX).write_bytes(clock.to_bytes())


def _complete(client: Client, session: Session, file: BinaryIO, progress: Progress) -> None:
    offset = min(file.seek(0, os.SEEK_END), session.size_bytes)
    for _ in range(_ATTEMPTS):
        file.seek(offset)
        file.truncate()
        while offset < session.size_bytes and (
            data := client.read(session.number, offset, session.size_bytes - offset)
        ):
            offset += file.write(data)
            progress(offset, session.size_bytes)
        offset = _verified_bytes(client, session, file)
        if offset == session.size_bytes:
            return
    raise DeviceError(f"Session {session.number} reads differently each time: the board's flash may be worn out.")


def _verified_bytes(client: Client, session: Session, file: BinaryIO) -> int:
    """How much of the file's start is the same as on the board."""
    offset = file.seek(0)
    while offset < session.size_bytes:
        check = client.request("checksum", session=session.number, offset=offset, length=session.size_bytes - offset)
        data = file.read(check["length"])
        if not data or hashlib.sha256(data).hexdigest() != check["sha256"]:
            break
        offset += len(data)
    return offset


def _sync_folder(folder: Path) -> None:
    """Makes the files' names survive a power cut. Windows has no such call, and journals names by itself."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
