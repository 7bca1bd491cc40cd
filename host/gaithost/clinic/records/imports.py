"""Files that a therapist drops in. One bad file does not stop the rest."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath, PurePosixPath, PureWindowsPath

from pydantic import Field

from gaithost.batch.inputs import found_in_folders, is_read_with_another
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.fields import View, clean_line
from gaithost.clinic.records.intake import Stored, store_recording
from gaithost.clinic.records.sessions import SessionDetails
from gaithost.errors import InputError, UsageError
from gaithost.readers import read_bytes
from gaithost.readers.companions import companion_name
from gaithost.readers.join import join_legs
from gaithost.recording import Recording


@dataclass(frozen=True)
class File:
    name: str
    """With its path, if it was found in a folder that was dropped."""
    read: Callable[[], bytes]

    @property
    def path(self) -> PurePath:
        """Some programs send the whole path of a single file, which tells nothing."""
        given = PureWindowsPath(self.name)
        parts = given.parts[-1:] if given.anchor or ".." in given.parts else given.parts
        return PurePosixPath(*[clean_line(part)[-200:] or "file" for part in parts] or ["file"])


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
    folders: dict[PurePath, dict[str, File]] = defaultdict(dict)
    for file in files:
        folders[file.path.parent][file.path.name] = file
    chosen = [file for file in files if len(file.path.parts) == 1]
    found = found_in_folders(file.path for file in files if len(file.path.parts) > 1)
    imported = []
    for file in (*chosen, *(folders[path.parent][path.name] for path in found)):
        # Phones give every walk's files the same names, so only those of one folder belong together.
        name, folder = file.path.name, folders[file.path.parent]
        if not is_read_with_another(name, list(folder)):
            beside = {other: folder[other].read()} if (other := companion_name(name, folder)) else {}
            imported.append(_import(database, actor, str(file.path), _recordings(file, reading, beside), details))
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

    return _import(database, actor, f"{left.path.name} + {right.path.name}", joined(), details)


def _recordings(file: File, reading: Reading, beside: dict[str, bytes]) -> Iterator[Recording]:
    yield from read_bytes(file.path.name, file.read(), reading.instrument, reading.columns, beside=beside)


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
