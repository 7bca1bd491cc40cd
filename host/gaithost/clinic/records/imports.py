"""Files that a therapist drops in. One bad file does not stop the rest."""

import logging
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import PurePath, PurePosixPath, PureWindowsPath

from pydantic import Field

from gaithost.batch.inputs import found_in_folders, is_read_with_another
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.fields import View, clean_line
from gaithost.clinic.records import column_choices
from gaithost.clinic.records.column_choices import Question
from gaithost.clinic.records.intake import Stored, store_recording
from gaithost.clinic.records.sessions import SessionDetails
from gaithost.clinic.wording import Sentence
from gaithost.errors import GaithostError, InputError, UsageError
from gaithost.readers import board_clock, read_bytes
from gaithost.readers.companions import companion_names
from gaithost.readers.join import join_legs
from gaithost.readers.table import cause_of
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
    remember: bool = False
    """Use these columns from now on for files with the same header."""
    undated_at: datetime | None = None
    """When the files that have no clock were recorded."""


class Imported(View):
    file: str
    sessions: list[Stored] = Field(default_factory=list)
    """A workbook may hold several."""
    error: Sentence | None = None
    question: Question | None = None
    column_choice_id: int | None = None
    """The remembered choice of columns that the file was read with."""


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
        is_clock_of_a_log = name.endswith(board_clock.SUFFIX) and name.removesuffix(board_clock.SUFFIX) in folder
        if not (is_clock_of_a_log or is_read_with_another(name, list(folder))):
            others = (*companion_names(name, folder), name + board_clock.SUFFIX)
            beside = [folder[other] for other in others if other in folder]
            read = partial(_recordings, database, actor, file, reading, beside)
            imported.append(_import(database, actor, str(file.path), read, details, reading))
    return imported


def import_two_legs(
    database: Database, actor: Actor, left: File, right: File, details: SessionDetails, reading: Reading
) -> Imported:
    """One file from each leg's sensor, as one session."""

    def joined() -> tuple[list[Recording], int | None]:
        one_leg = replace(reading, instrument="ankle")
        legs, choice_ids = zip(
            *(_recordings(database, actor, file, one_leg, []) for file in (left, right)), strict=True
        )
        if any(len(recordings) != 1 for recordings in legs):
            raise InputError("Each leg's file must hold exactly one session.")
        return [join_legs(legs[0][0], legs[1][0])], choice_ids[0] or choice_ids[1]

    return _import(database, actor, f"{left.path.name} + {right.path.name}", joined, details, reading)


def _recordings(
    database: Database, actor: Actor, file: File, reading: Reading, beside: Sequence[File]
) -> tuple[list[Recording], int | None]:
    """The file's recordings, and the id of the remembered choice of columns if one was needed."""
    name, data = file.path.name, file.read()
    read = partial(read_bytes, name, data, reading.instrument, beside={one.path.name: one.read() for one in beside})
    if not reading.columns:
        return column_choices.read_as_remembered(database, name, data, read)
    recordings = read(reading.columns)
    if reading.remember:
        column_choices.remember(database, actor, name, data, reading.columns)
    return recordings, None


def _import(
    database: Database,
    actor: Actor,
    name: str,
    read: Callable[[], tuple[list[Recording], int | None]],
    details: SessionDetails,
    reading: Reading,
) -> Imported:
    stored = []
    try:
        recordings, choice_id = read()
        for recording in recordings:
            source_name = f"{name}, {recording.name}" if recording.name else name
            is_dated = details.started_at or recording.started_at
            own = details if is_dated else details.model_copy(update={"started_at": reading.undated_at})
            stored.append(store_recording(database, actor, recording, own, "import", source_name))
    except (InputError, UsageError) as error:
        return Imported(file=name, sessions=stored, error=cause_of(error), question=column_choices.question_in(error))
    except GaithostError:  # An unknown patient or a failing database would stop every other file too.
        raise
    except Exception:
        logging.getLogger(__name__).exception("A file could not be imported")
        fault = "This file could not be read because of a fault in gaithost. The other files are not affected."
        return Imported(file=name, sessions=stored, error=fault)
    return Imported(file=name, sessions=stored, column_choice_id=choice_id)
