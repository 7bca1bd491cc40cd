"""Copies of the logs that could not be read. They name no patient, but hold someone's steps."""

import re
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from pathlib import Path

from sqlalchemy import select

from gaithost.clinic.database.connection import Transaction
from gaithost.clinic.database.tables import Device, Loan, Patient, Session, Walk, now
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.records.wearers import Period, period_of
from gaithost.readers.board_log import SUFFIX

MARKED_BYTES = 1024
_NAME = re.compile(r"unreadable-(\d+)-(\d+)-")
_FILE_TIME_STEP = timedelta(seconds=2)
"""Some file systems round the time of a file this coarsely."""


def log_mark(size_bytes: int, head_sha256: str) -> str:
    """Tells apart two sessions of one number, as a wiped board gives: their first `MARKED_BYTES` differ."""
    return f"{size_bytes}/{head_sha256[:16]}"


def keep_copy(folder: Path, device_id: int, number: int, content: bytes) -> Path:
    file = folder / f"unreadable-{device_id}-{number}-{sha256(content).hexdigest()[:8]}{SUFFIX}"
    # Every download brings it again. The file keeps its first time, which tells who can have walked in it.
    if not (file.exists() and file.read_bytes() == content):
        folder.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
    return file


def erase_copies(transaction: Transaction, folder: Path, erased: Patient | Device) -> None:
    """All that may be the patient's, or all of a device, since nothing tells whose they are once its loans are gone."""
    for file in folder.glob(f"unreadable-*{SUFFIX}"):
        named = _NAME.match(file.name)
        if not (named and (device := transaction.get(Device, int(named[1])))):
            continue
        try:
            kept_at = datetime.fromtimestamp(file.stat().st_mtime, UTC) + _FILE_TIME_STEP
            if device is erased or (
                isinstance(erased, Patient) and _may_be_theirs(transaction, erased, device, int(named[2]), kept_at)
            ):
                content = file.read_bytes()
                # The log is still on the board, and no later download may copy it again.
                mark = log_mark(len(content), sha256(content[:MARKED_BYTES]).hexdigest())
                device.stored_logs = {named[2]: mark} | device.stored_logs
                file.unlink()
        except OSError as error:
            raise ConflictError(f"{file} cannot be removed: {error.strerror}. Remove it, and erase again.") from error


def _may_be_theirs(transaction: Transaction, patient: Patient, device: Device, number: int, kept_at: datetime) -> bool:
    """The log lies between the start of the board's session before it and the moment when it was copied."""
    of_device = select(Session).filter_by(device_id=device.id)
    sessions = transaction.scalars(of_device.where(Session.created_at <= kept_at)).all()
    earlier = [each for each in sessions if each.origin and int(each.origin.rpartition("/")[2]) < number]
    before = max(earlier, key=lambda session: session.id, default=None)
    not_before = before.started_at if before else None
    used: list[Period] = [period_of(each) for each in sessions if each.patient_id == patient.id]
    for table in (Loan, Walk):
        theirs = select(table.starts_at, table.ends_at).filter_by(device_id=device.id, patient_id=patient.id)
        used += [(start, end or now()) for start, end in transaction.execute(theirs)]
    return any(start <= kept_at and (not_before is None or end >= not_before) for start, end in used)
