"""From a file's bytes to its sessions: a board log, or the tables of a text file, workbook or archive."""

import json
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import BinaryIO

from gaithost.errors import InputError
from gaithost.instruments import instrument_named
from gaithost.readers import board_clock
from gaithost.readers.board_log import is_board_log, parse_board_log
from gaithost.readers.columns import Columns
from gaithost.readers.companions import (
    companion_name,
    companion_names,
    gravity_name,
    is_metadata,
    is_uncalibrated_twin,
    sensor_of,
)
from gaithost.readers.containers import head_of, tables_in
from gaithost.readers.join import with_accelerometer
from gaithost.readers.makers import sensor_logger
from gaithost.readers.sessions import ACCELEROMETER, FailedSession, sessions_of
from gaithost.readers.table import NoRecordingError, ReadingError, Table, cause_of
from gaithost.recording import Recording

Session = Recording | FailedSession


def sessions_in(
    name: str,
    open_file: Callable[[str], BinaryIO],
    beside: Collection[str],
    instrument: str | None,
    columns: Columns | None,
) -> list[Session]:
    """The sessions of the file called `name`. `beside` names the other files that `open_file` can open."""
    if instrument:
        instrument_named(instrument)
    mirrored = None

    def tables_of(name: str, file: BinaryIO) -> Iterator[Table]:
        nonlocal mirrored
        for table in tables_in(name, file):
            if is_metadata(table.name):
                mirrored = sensor_logger.is_mirrored(table)
            yield table

    with open_file(name) as file:
        if is_board_log(head_of(file)):
            return [_board_session(file, instrument, _clock_beside(name, open_file))]
        parts = _parts(name, tables_of(name, file), instrument, columns or {})
    for companion in companion_names(name, beside) if list(parts) == [name] and _lacks_a_sensor(parts[name]) else ():
        try:
            with open_file(companion) as file:
                parts |= _parts(companion, tables_of(companion, file), instrument, {})
        except (InputError, OSError) as error:
            if not is_metadata(companion):
                warning = f"{companion} was not used: {cause_of(error)}"
                parts[name] = [_warned(session, warning) for session in parts[name]]
    return _assembled(parts, mirrored)


def _clock_beside(name: str, open_file: Callable[[str], BinaryIO]) -> board_clock.BoardClock | None:
    try:
        with open_file(name + board_clock.SUFFIX) as file:
            return board_clock.BoardClock.of(json.load(file))
    except (OSError, KeyError, ValueError, TypeError, OverflowError):
        return None  # The log then has the time that it says, or none.


def _board_session(file: BinaryIO, instrument: str | None, clock: board_clock.BoardClock | None) -> Recording:
    file.seek(0)
    recording = parse_board_log(file.read(), clock)
    if instrument not in (None, recording.instrument):
        raise InputError(f"This log is from the {recording.instrument} board, not from {instrument}.")
    return recording


def _parts(name: str, tables: Iterator[Table], instrument: str | None, columns: Columns) -> dict[str, list[Session]]:
    """The sessions of each table by its name. Sheets of notes are passed over."""
    parts: dict[str, list[Session]] = {}
    refusals: dict[str, InputError] = {}
    for table in tables:
        try:
            parts[table.name] = sessions_of(table, instrument, columns)
        except InputError as error:
            refusals[table.name] = error
    failed = {part: error for part, error in refusals.items() if not isinstance(error, NoRecordingError)}
    if not parts:
        raise next(iter([*failed.values(), *refusals.values()]), InputError("The workbook is empty."))
    if len(parts) == 1 and not failed:
        return {name: next(iter(parts.values()))}
    return parts | {part: [FailedSession("", error)] for part, error in failed.items() if not sensor_of(part)}


def _lacks_a_sensor(sessions: list[Session]) -> bool:
    only = sessions[0]
    if len(sessions) > 1 or isinstance(only, FailedSession):
        return False
    return only.instrument == ACCELEROMETER or all(name.startswith("gyro_") for name in only.channels)


def _warned(session: Session, warning: str) -> Session:
    return replace(session, warnings=(*session.warnings, warning)) if isinstance(session, Recording) else session


def _assembled(parts: dict[str, list[Session]], mirrored: bool | None) -> list[Session]:
    """Adds each accelerometer to its gyroscope, and names the sessions where there are several tables."""
    accelerometers = {
        name: first
        for name, (first, *_) in parts.items()
        if isinstance(first, Recording) and first.instrument == ACCELEROMETER
    }
    twins = {name for name in parts if is_uncalibrated_twin(name, parts)}
    tables = {name: sessions for name, sessions in parts.items() if name not in accelerometers and name not in twins}
    if not tables:
        raise ReadingError(
            "The file has an accelerometer but no gyroscope under a known name, which steps are found from. "
            "Keep the gyroscope's file in the same folder, or record with the gyroscope on.",
            "If it has a gyroscope, name its columns with --columns.",
        )
    sessions: list[Session] = []
    for name, found in tables.items():
        companion = companion_name(name, accelerometers)
        if companion and _lacks_a_sensor(found) and isinstance(found[0], Recording):
            gravity = accelerometers.get(gravity_name(companion, accelerometers) or "")
            found = [_with_acceleration(found[0], accelerometers[companion], gravity, mirrored)]
        sessions += [replace(one, name=f"{name} {one.name}".strip()) if len(tables) > 1 else one for one in found]
    return sessions


def _with_acceleration(
    gyroscope: Recording, accelerometer: Recording, gravity: Recording | None, mirrored: bool | None
) -> Session:
    if accelerometer.settings.get("vendor") != sensor_logger.VENDOR:
        return with_accelerometer(gyroscope, accelerometer)
    if whole := sensor_logger.whole_acceleration(accelerometer, gravity, mirrored):
        return with_accelerometer(gyroscope, whole)
    return _warned(gyroscope, "The accelerometer has no gravity in it and was not used. Record Gravity as well.")
