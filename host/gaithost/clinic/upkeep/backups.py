"""Backups that make themselves, and what the administrator sees of them."""

import logging
import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Annotated

from pydantic import Field
from sqlalchemy import select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.backup_file import contents_of
from gaithost.clinic.database.backup_register import KEPT, BackupRegister, Entry, Reason
from gaithost.clinic.database.connection import Database, find
from gaithost.clinic.database.tables import Patient, Session, now
from gaithost.clinic.errors import DatabaseError
from gaithost.clinic.fields import Form, Notes, View
from gaithost.errors import GaithostError, UsageError

_SCHEDULE = Actor(None, "(daily backup)", "administrator")
_FIRST_GLANCE_S, _GLANCE_S = 5.0, 60.0
_RETRY_AFTER = timedelta(minutes=30)
_log = logging.getLogger(__name__)


class BackupSettings(Form):
    folder: Annotated[Notes, Field(max_length=1000)]
    """On the computer that runs gaithost. Empty for the usual one, in the data folder."""


class BackupView(View):
    file: str
    reason: Reason
    made_at: datetime
    size_bytes: int | None
    """Null while it is being made."""
    is_there: bool
    """False if it was moved or deleted, or its drive is unplugged."""


class BackupState(View):
    folder: str
    is_on_the_records_disk: bool
    """Then the backups are lost together with the records if that disk fails."""
    daily_kept: int
    last_success_at: datetime | None
    problem: str | None
    """Why the last attempt failed."""
    backups: list[BackupView]
    """Made on this computer, newest first."""


class Holder(View):
    file: str
    is_sure: bool
    """False for one that cannot be looked into now."""


class Holders(View):
    backups: list[Holder]
    other_computers: bool
    """The database is shared, and each computer that serves it keeps backups of its own."""


class Backups:
    def __init__(self, database: Database, data_folder: Path) -> None:
        self._database, self._data_folder, self._register = database, data_folder, BackupRegister(data_folder)
        self._one_at_a_time = threading.Lock()
        # These are kept in memory too, as the register cannot be written to a full disk.
        self._failure: tuple[datetime, str] | None = None
        self._last_daily_at: datetime | None = None

    def state(self) -> BackupState:
        folder, entries = self._folder(), self._entries()
        is_beside = False
        with suppress(OSError):
            home = Path(str(self._database)).parent
            is_beside = self._database.is_sqlite and (
                folder.is_relative_to(home) or folder.stat().st_dev == home.stat().st_dev
            )
        return BackupState(
            folder=str(folder),
            is_on_the_records_disk=is_beside,
            daily_kept=KEPT["daily"],
            last_success_at=max((each.made_at for each in entries if each.size_bytes), default=None),
            problem=self._failure[1] if self._failure else None,
            backups=[
                BackupView(**{**dict(each), "file": str(each.file)}, is_there=os.path.exists(each.file))
                for each in reversed(entries)
            ],
        )

    def choose_folder(self, actor: Actor, form: BackupSettings) -> BackupState:
        folder = Path(os.path.expanduser(form.folder.strip('"'))) if form.folder else None
        if folder == self._register.usual_folder:
            folder = None
        elif folder:
            _check_usable(folder)
        self._register.choose_folder(folder)
        self._failure = None
        audit.note_alone(self._database, actor, "changed", "database", "backup folder")
        return self.state()

    def back_up(self, actor: Actor, reason: Reason = "on request") -> BackupState:
        with self._one_at_a_time:
            try:
                self._register.back_up(self._database.url, reason)
            except GaithostError as error:
                self._failure = now(), str(error)
                raise
            self._failure = None
        with suppress(DatabaseError):
            audit.note_alone(self._database, actor, "exported", "database", "backup")
        return self.state()

    def back_up_if_due(self) -> None:
        """Once in each calendar day, so that a laptop which runs from nine to five misses none."""
        done = [each.made_at for each in self._entries() if each.reason == "daily" and each.size_bytes]
        days = {at.astimezone().date() for at in (*done, self._last_daily_at) if at}
        if now().astimezone().date() in days or (self._failure and now() - self._failure[0] < _RETRY_AFTER):
            return
        with self._database.reading() as transaction:
            if not any(transaction.scalar(select(table.id).limit(1)) for table in (Patient, Session)):
                return
        self.back_up(_SCHEDULE, "daily")
        self._last_daily_at = now()

    @contextmanager
    def made_daily(self) -> Iterator[None]:
        ending = threading.Event()

        def keep_up() -> None:
            wait_s = _FIRST_GLANCE_S
            while not ending.wait(wait_s):
                wait_s = _GLANCE_S
                try:
                    self.back_up_if_due()
                except GaithostError as error:
                    _log.warning("The daily backup failed. %s", error)
                except Exception:
                    self._failure = now(), "The backup failed because of a fault in gaithost. Please report it."
                    _log.exception("The daily backup failed")

        thread = threading.Thread(target=keep_up, name="daily backup", daemon=True)
        thread.start()
        try:
            yield
        finally:
            ending.set()
            thread.join(timeout=30)

    def holding(self, patient_id: int) -> Holders:
        with self._database.reading() as transaction:
            patient = find(transaction, Patient, patient_id, in_bin_too=True)
        made_at = {each.file: each.made_at for each in self._register.read().backups}
        with suppress(OSError):
            for file in (*self._folder().glob("gaithost-*.zip"), *self._data_folder.glob("before-restore-*.zip")):
                made_at.setdefault(file.absolute(), datetime.fromtimestamp(file.stat().st_mtime).astimezone())
        holders = []
        for file in sorted(made_at, key=made_at.__getitem__, reverse=True):
            contents = contents_of(file)
            if patient.pseudonym in contents.pseudonyms if contents else made_at[file] >= patient.created_at:
                holders.append(Holder(file=str(file), is_sure=contents is not None))
        return Holders(backups=holders, other_computers=not self._database.is_sqlite)

    def _folder(self) -> Path:
        return self._register.read().folder or self._register.usual_folder

    def _entries(self) -> list[Entry]:
        return [each for each in self._register.read().backups if each.database == str(self._database)]


def _check_usable(folder: Path) -> None:
    if not folder.is_absolute():
        raise UsageError("Give the folder's whole path, starting with its drive or with /.")
    if not os.path.isdir(folder):
        raise UsageError(f"There is no folder {folder} on the computer that runs gaithost. Make it first.")
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise UsageError(f"{folder} cannot be written to: {error.strerror}.") from error
