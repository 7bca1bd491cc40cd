"""This computer's backups: where they go, which have been made, and which are kept.

It is a file in the data folder and no table, as it has to outlive a restore and be read before a migration.
"""

import logging
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, Field
from sqlalchemy import URL

from gaithost.clinic.database.backup_file import Contents, write_backup
from gaithost.clinic.database.engines import name_of
from gaithost.clinic.database.tables import now
from gaithost.clinic.errors import DatabaseError
from gaithost.errors import GaithostError, InputError

Reason = Literal["daily", "on request", "before an update", "before a restore", "command line"]
KEPT: dict[Reason, int] = {"daily": 7, "on request": 3, "before an update": 3}
"""How many backups are kept for each reason. Those made for any other reason are never removed."""
_changing = threading.Lock()


class Entry(BaseModel):
    file: Path
    database: str
    reason: Reason
    made_at: datetime
    size_bytes: int | None = None
    """Null while it is being made."""


class Register(BaseModel):
    format: int = 1
    folder: Path | None = None
    backups: list[Entry] = Field(default_factory=list)
    """Oldest first."""


class BackupRegister:
    def __init__(self, data_folder: Path) -> None:
        self._file, self.usual_folder = data_folder / "backups.json", data_folder / "backups"

    def read(self) -> Register:
        try:
            return Register.model_validate_json(self._file.read_bytes())
        except (OSError, ValueError):
            return Register()

    def choose_folder(self, folder: Path | None) -> None:
        try:
            with self._changed() as register:
                register.folder = folder
        except OSError as error:
            raise InputError(f"{self._file} cannot be written: {error.strerror}.") from error

    def back_up(self, url: URL, reason: Reason, file: Path | None = None) -> Contents:
        """By default into the chosen folder. Older backups are removed only once this one is verified."""
        entry = Entry(
            file=(file or self._next_file(reason)).absolute(), database=name_of(url), reason=reason, made_at=now()
        )
        # A full data disk is one more reason for a backup, and must not prevent it.
        with suppress(OSError), self._changed() as register:
            register.backups.append(entry)
        done = None
        try:
            contents = write_backup(url, entry.file)
            done = entry.model_copy(update={"size_bytes": entry.file.stat().st_size})
        finally:
            with suppress(OSError), self._changed() as register:
                register.backups = [each for each in register.backups if each != entry]
                if done:
                    register.backups = _pruned([*register.backups, done], done)
        return contents

    def back_up_before_update(self, url: URL) -> None:
        """Into the data folder, if the chosen one is out of reach. With no backup there is no update."""
        try:
            try:
                self.back_up(url, "before an update")
            except InputError as error:
                if self.read().folder is None:
                    raise
                logging.getLogger(__name__).warning("%s The backup goes to %s instead.", error, self.usual_folder)
                self.back_up(url, "before an update", _dated_file(self.usual_folder, "before an update"))
        except GaithostError as error:
            raise DatabaseError(
                f"The records are backed up before they are updated, and that failed. {error}"
            ) from error

    def _next_file(self, reason: Reason) -> Path:
        folder = self.read().folder
        if folder and not folder.is_dir():
            # Creating the folder again would put the backups on whatever disk lies under an unplugged drive's name.
            raise InputError(f"The backup folder {folder} is not there. Plug its drive in, or choose another folder.")
        return _dated_file(folder or self.usual_folder, reason)

    @contextmanager
    def _changed(self) -> Iterator[Register]:
        with _changing:
            register = self.read()
            yield register
            self._file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            draft = self._file.with_suffix(f".{os.getpid()}.part")
            try:
                with draft.open("wb") as stream:
                    stream.write(register.model_dump_json(indent=1).encode())
                    stream.flush()
                    os.fsync(stream.fileno())
                draft.replace(self._file)
            finally:
                draft.unlink(missing_ok=True)


def _dated_file(folder: Path, reason: Reason) -> Path:
    stem = f"gaithost-{now().astimezone():%Y-%m-%d-%H%M%S}-{reason.replace(' ', '-')}"
    names = (folder / f"{stem}{f'-{copy}' if copy > 1 else ''}.zip" for copy in range(1, 1000))
    return next(file for file in names if not os.path.exists(file))


def _pruned(backups: list[Entry], newest: Entry) -> list[Entry]:
    """One on a drive that is unplugged stays listed, as it still holds patients."""
    alike = [each for each in backups if (each.reason, each.database) == (newest.reason, newest.database)]
    finished = [each for each in alike if each.size_bytes is not None]
    old = finished[: -KEPT[newest.reason]] if newest.reason in KEPT else []
    gone = [each for each in alike if each.size_bytes is None and (newest.made_at - each.made_at).days >= 1]
    for entry in old:
        with suppress(OSError):
            if entry.file.exists() or entry.file.parent == newest.file.parent:
                entry.file.unlink(missing_ok=True)
                gone.append(entry)
    return [each for each in backups if each not in gone]
