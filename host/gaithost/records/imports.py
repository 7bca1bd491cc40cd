"""Files that a therapist drops in. One bad file does not stop the rest."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PureWindowsPath

from pydantic import Field

from gaithost.errors import InputError, UsageError
from gaithost.readers import read_bytes
from gaithost.readers.companions import companion_name, sensor_of
from gaithost.readers.join import join_legs
from gaithost.recording import Recording
from gaithost.records.audit import Actor
from gaithost.records.database import Database
from gaithost.records.fields import View, clean_line
from gaithost.records.intake import Stored, store_recording
from gaithost.records.sessions import SessionDetails


@dataclass(frozen=True)
class File:
    name: str
    read: Callable[[], bytes]

    @property
    def plain_name(self) -> str:
        return clean_line(PureWindowsPath(self.name).name)[-200:] or "file"


@dataclass(frozen=True)
class Reading:
    """How to read the files, where their columns do not tell."""

    instrument: str | None = None
    columns: Mapping[str, str] | None = None


class Imported(View):
    file: str
    sessions: list[Stored] = Field(default_factory=list)
    """A workbook may hold several."""
    error: str | None = None


def import_files(
    database: Database, actor: Actor, files: Sequence[File], details: SessionDetails, reading: Reading
) -> list[Imported]:
    """Where an export has a file for each sensor, they make one session, listed under the gyroscope's file."""
    by_name = {file.plain_name: file for file in files}
    companions = {name: companion_name(name, list(by_name)) for name in by_name}
    imported = []
    for file in files:
        name = file.plain_name
        if companions[name] and sensor_of(name) != "gyroscope":
            continue
        beside = {other: by_name[other].read()} if (other := companions[name]) else {}
        imported.append(_import(database, actor, name, _recordings(file, reading, beside), details))
    return imported


def import_two_legs(
    database: Database, actor: Actor, left: File, right: File, details: SessionDetails, reading: Reading
) -> Imported:
    """One file from each leg's sensor, as one session."""

    def joined() -> Iterator[Recording]:
        legs = [list(_recordings(file, Reading("ankle", reading.columns), {})) for file in (left, right)]
        if any(len(recordings) != 1 for recordings in legs):
            raise InputError("Each leg's file must hold exactly one session.")
        yield join_legs(legs[0][0], legs[1][0])

    return _import(database, actor, f"{left.plain_name} + {right.plain_name}", joined(), details)


def _recordings(file: File, reading: Reading, beside: dict[str, bytes]) -> Iterator[Recording]:
    yield from read_bytes(file.plain_name, file.read(), reading.instrument, reading.columns, beside=beside)


def _import(
    database: Database, actor: Actor, name: str, recordings: Iterator[Recording], details: SessionDetails
) -> Imported:
    stored = []
    try:
        for recording in recordings:
            source_name = f"{name}, {recording.name}" if recording.name else name
            stored.append(store_recording(database, actor, recording, details, "import", source_name))
    except (InputError, UsageError) as error:
        return Imported(file=name, sessions=stored, error=str(error))
    return Imported(file=name, sessions=stored)
