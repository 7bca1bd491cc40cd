"""One input, from its file to its JSON and its exported files. It may run in another process."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gaithost import analysis
from gaithost.batch.distances import Distances
from gaithost.batch.inputs import Input
from gaithost.batch.results_folder import is_summary
from gaithost.errors import GaithostError, InputError
from gaithost.instruments import instrument_named
from gaithost.options import Options
from gaithost.readers import read, read_outcomes
from gaithost.readers.columns import Columns
from gaithost.readers.files import Session
from gaithost.readers.join import join_legs
from gaithost.readers.sessions import FailedSession
from gaithost.readers.table import NoRecordingError
from gaithost.recording import Recording
from gaithost.reports.export import session_files, summary_row
from gaithost.result import Result


@dataclass(frozen=True)
class Request:
    """What holds for every input."""

    options: Options = field(default_factory=Options)
    instrument: str | None = None
    columns: Columns | None = None
    distances: Distances | None = None
    export: bool = False


@dataclass(frozen=True)
class Job:
    input: Input
    request: Request
    right_file: str | None = None
    """The right leg's file, where the input is the left's."""


@dataclass(frozen=True)
class SessionOutcome:
    name: str
    """Empty for the only session of a file."""
    json: Mapping[str, Any]
    """The result, or `error`."""
    row: Mapping[str, Any] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    input: Input
    sessions: tuple[SessionOutcome, ...]
    """Empty for a file that was found in a folder and turned out to be no recording."""

    def to_json(self) -> dict[str, Any]:
        """One object for the file. Of several sessions, the first good one also stands at the top."""
        first = next((session for session in self.sessions if "error" not in session.json), self.sessions[0])
        if len(self.sessions) == 1:
            return {"file": self.input.file, **first.json}
        top = {"file": self.input.file, "session": first.name, **first.json}
        if "warnings" in top:
            note = f"The file holds {len(self.sessions)} sessions. These are the figures of session {first.name}."
            top["warnings"] = [note, *top["warnings"]]
        return {**top, "sessions": [{"session": session.name, **session.json} for session in self.sessions]}


def outcome_of(job: Job, read_ahead: Callable[[], list[Session]] | None = None) -> Outcome:
    """`read_ahead` gives, or raises, what `sessions_of` did for this job in another thread."""
    try:
        sessions = read_ahead() if read_ahead else sessions_of(job)
    except NoRecordingError as error:
        if job.input.may_be_anything or (not job.input.named and is_summary(error.headings)):
            return Outcome(job.input, ())
        return failure(job, error)
    except Exception as error:
        return failure(job, error)
    several = len(sessions) > 1
    return Outcome(job.input, tuple(_session_outcome(job, one, one.name if several else "") for one in sessions))


def failure(job: Job, error: Exception) -> Outcome:
    return Outcome(job.input, (SessionOutcome("", {"error": _message(error)}),))


def _message(error: Exception) -> str:
    if isinstance(error, GaithostError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The file is too large for this computer's memory. Split it."
    return f"gaithost failed on this file, through a fault of its own ({type(error).__name__}: {error})."


def sessions_of(job: Job) -> list[Session]:
    request = job.request
    if job.right_file is None:
        return read_outcomes(Path(job.input.file), request.instrument, request.columns)
    legs = []
    for file in (job.input.file, job.right_file):
        try:
            legs.append(read(file, columns=request.columns))
        except InputError as error:
            raise InputError(f"{file}: {error}") from error
    return [join_legs(legs[0], legs[1])]


def _session_outcome(job: Job, session: Session, name: str) -> SessionOutcome:
    if isinstance(session, FailedSession):
        return SessionOutcome(name, {"error": str(session.error)})
    try:
        result = analysis.analyze(session, _options(job, session))
        if not job.request.export:
            result = replace(result, traces={})  # Only charts need them, and a long day's JSON needs their memory.
        json = result.to_json()
    except Exception as error:
        return SessionOutcome(name, {"error": _message(error)})
    if not job.request.export or job.input.repeats:
        return SessionOutcome(name, json)
    title = f"{job.input.name}, session {name}" if name else job.input.name
    row = summary_row(job.input.name, result, session.name, stacked=bool(name))
    return _with_files(SessionOutcome(name, json, row), session, result, title)


def _with_files(outcome: SessionOutcome, recording: Recording, result: Result, title: str) -> SessionOutcome:
    """The figures are kept even if a chart cannot be drawn."""
    files: dict[str, bytes] = {}
    try:
        for name, content in session_files(recording, result, title):
            files[name] = content
    except Exception as error:
        warning = f"Not every chart could be drawn: {_message(error)}"
        outcome = replace(outcome, json={**outcome.json, "warnings": [*outcome.json["warnings"], warning]})
    return replace(outcome, files=files)


def _options(job: Job, recording: Recording) -> Options:
    options, distances = job.request.options, job.request.distances
    own = {setting.name for setting in instrument_named(recording.instrument).module("analysis").SETTINGS}
    distance_m = distances.of(job.input.file, recording.name) if distances else None
    return replace(
        options,
        distance_m=distance_m or options.distance_m,
        settings={name: value for name, value in options.settings.items() if name in own},
    )
