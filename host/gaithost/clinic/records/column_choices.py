"""What the columns of an unknown kind of file hold: asked once, and remembered for the whole clinic."""

from collections.abc import Callable
from contextlib import suppress

from pydantic import Field
from sqlalchemy import delete, select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.tables import ColumnChoice
from gaithost.clinic.fields import View
from gaithost.errors import InputError
from gaithost.readers.choices import SIGNALS, Signal
from gaithost.readers.columns import Columns
from gaithost.readers.preview import Column, preview_of
from gaithost.readers.sensor_rows import SensorsError
from gaithost.readers.sessions import SIDES_ASSUMED
from gaithost.readers.table import ReadingError
from gaithost.recording import Recording


class Question(View):
    """The file can be read once it is sent again with `columns`."""

    sensors: list[str] = Field(default_factory=list)
    """The sensors' names, from which to choose `left_sensor` and `right_sensor`."""


class FilePreview(View):
    columns: list[Column]
    rate_hz: float | None
    has_clock: bool
    can_remember: bool
    signals: list[Signal]


def question_in(error: Exception) -> Question | None:
    if not (isinstance(error, ReadingError) and error.hint):
        return None
    return Question(sensors=list(error.names) if isinstance(error, SensorsError) else [])


def preview(database: Database, name: str, data: bytes, columns: Columns | None) -> FilePreview:
    if not columns and (choice := _choice_for(database, name, data)):
        columns = choice.columns
    shown = preview_of(name, data, columns)
    return FilePreview(
        columns=shown.columns,
        rate_hz=shown.rate_hz,
        has_clock=shown.has_clock,
        can_remember=shown.likeness is not None,
        signals=list(SIGNALS),
    )


def read_as_remembered(
    database: Database, name: str, data: bytes, read: Callable[[Columns | None], list[Recording]]
) -> tuple[list[Recording], int | None]:
    """The recordings, and the id of the choice that they took. A file that explains itself never takes one."""
    try:
        recordings = read(None)
        if any(recording.settings.get(SIDES_ASSUMED) for recording in recordings):
            raise ReadingError("The file does not say which plate is under which foot.", "Name the two forces.")
    except ReadingError as error:
        choice = _choice_for(database, name, data) if error.hint else None
        if choice is None:
            raise
        return read(choice.columns), choice.id
    return recordings, None


def remember(database: Database, actor: Actor, name: str, data: bytes, columns: Columns) -> None:
    """Not which sensor was on which leg: they are put on anew for every walk."""
    kept = {key: source for key, source in columns.items() if key not in ("left_sensor", "right_sensor")}
    likeness = _likeness(name, data)
    if likeness and kept:
        with database.writing() as transaction:
            transaction.execute(delete(ColumnChoice).filter_by(likeness=likeness))
            transaction.add(ColumnChoice(likeness=likeness, columns=kept))
            audit.note(transaction, actor, "changed", "column choices", "remembered")


def forget(database: Database, actor: Actor, choice_id: int) -> None:
    with database.writing() as transaction:
        transaction.execute(delete(ColumnChoice).filter_by(id=choice_id))
        audit.note(transaction, actor, "changed", "column choices", "forgotten")


def _choice_for(database: Database, name: str, data: bytes) -> ColumnChoice | None:
    likeness = _likeness(name, data)
    with database.reading() as transaction:
        return transaction.scalar(select(ColumnChoice).filter_by(likeness=likeness)) if likeness else None


def _likeness(name: str, data: bytes) -> str | None:
    with suppress(InputError):
        return preview_of(name, data).likeness
    return None
