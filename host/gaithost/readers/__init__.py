"""Files into Recordings: plain CSV and workbooks however they were saved, vendors' exports and board logs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from io import BytesIO
from os import PathLike
from pathlib import Path

from gaithost.errors import InputError
from gaithost.readers.columns import Columns
from gaithost.readers.companions import sensor_of
from gaithost.readers.files import Session, sessions_in
from gaithost.readers.sessions import FailedSession
from gaithost.readers.table import cause_of, explained
from gaithost.recording import Recording


def read(path: str | PathLike[str], instrument: str | None = None, columns: Columns | None = None) -> Recording:
    """The one session in a file. The instrument comes from its columns unless it is named."""
    sessions = read_sessions(path, instrument, columns)
    if len(sessions) > 1:
        raise InputError(f"The file holds {len(sessions)} sessions where one is needed. Save each in its own file.")
    return sessions[0]


def read_sessions(
    path: str | PathLike[str], instrument: str | None = None, columns: Columns | None = None
) -> list[Recording]:
    """Every session in a file. One that cannot be read becomes a warning on the others."""
    return _readable(read_outcomes(Path(path), instrument, columns))


def read_bytes(
    name: str,
    data: bytes,
    instrument: str | None = None,
    columns: Columns | None = None,
    beside: Mapping[str, bytes] | None = None,
) -> list[Recording]:
    """As `read_sessions`, for an upload. `beside` holds the files that came with it, by name."""
    files = {**(beside or {}), name: data}
    return _readable(sessions_in(name, lambda one: BytesIO(files[one]), files, instrument, columns))


def read_outcomes(path: Path, instrument: str | None = None, columns: Columns | None = None) -> list[Session]:
    """Every session in a file, or why it cannot be read."""
    try:
        if path.is_dir():
            raise InputError("This is a folder: name the files in it.")
        if not path.is_file():
            raise InputError("This is not an ordinary file." if path.exists() else "There is no such file.")
        beside = [other.name for other in path.parent.iterdir()] if sensor_of(path.name) else []
        return sessions_in(path.name, lambda name: path.with_name(name).open("rb"), beside, instrument, columns)
    except OSError as error:
        raise InputError(f"The file cannot be opened: {error.strerror or error}.") from error


def _readable(sessions: Sequence[Session]) -> list[Recording]:
    recordings = [session for session in sessions if isinstance(session, Recording)]
    failed = [session for session in sessions if isinstance(session, FailedSession)]
    if not recordings:
        raise explained(failed[0].error, [f"Session {failed[0].name} cannot be read."])
    warnings = [f"Session {one.name} of the same file cannot be read. {cause_of(one.error)}" for one in failed]
    return [replace(recording, warnings=(*recording.warnings, *warnings)) for recording in recordings]
