"""Runs a batch at the terminal: progress and errors on stderr, results on stdout and in the results folder."""

import json
import sys
from collections.abc import Iterator

from gaithost.batch.job import Job, Outcome
from gaithost.batch.results_folder import ResultsFolder
from gaithost.batch.workers import outcomes
from gaithost.errors import GaithostError, InputError

_MOST_SHOWN_IN_FULL = 3


def run(jobs: list[Job], workers: int | None, folder: ResultsFolder | None, as_json: bool) -> int:
    """Shows and writes each outcome as it comes. Returns the exit status."""
    analysed = failed = 0
    unwritten = False
    for outcome in _with_progress(jobs, workers):
        errors = sum("error" in session.json for session in outcome.sessions)
        analysed, failed = analysed + len(outcome.sessions) - errors, failed + errors
        if not outcome.sessions:
            note(f"Passed over {outcome.input.file}: it holds no recording.")
        elif as_json:
            print(json.dumps(outcome.to_json()), flush=True)
        else:
            _print_outcome(outcome, in_full=max(len(jobs), len(outcome.sessions)) <= _MOST_SHOWN_IN_FULL)
        if folder:
            unwritten |= not _export(outcome, folder)
    if not analysed + failed:
        raise InputError("No recordings were found: a folder is searched for CSV, TSV, text, workbooks and board logs.")
    if analysed + failed > 1 and not as_json:
        note(f"\n{analysed} session(s) analysed" + (f", {failed} failed." if failed else "."))
    if folder:
        folder.write_summary()
        note(f"Wrote {' and '.join(map(str, folder.summaries))}.")
    return int(bool(failed) or unwritten)


def _with_progress(jobs: list[Job], workers: int | None) -> Iterator[Outcome]:
    """On a terminal one line that is rewritten. Elsewhere a line for each file, while files are being written."""
    on_terminal, coming = sys.stderr.isatty(), outcomes(jobs, workers)
    for number, job in enumerate(jobs, start=1):
        line = f"[{number}/{len(jobs)}] {job.input.name[-60:]}"
        if on_terminal:
            note(line, end="\r")
        elif job.request.export and len(jobs) > 1:
            note(line)
        outcome = next(coming)
        if on_terminal:
            note(" " * len(line), end="\r")
        yield outcome


def _print_outcome(outcome: Outcome, in_full: bool) -> None:
    from gaithost.reports.terminal import print_result

    for session in outcome.sessions:
        title = outcome.input.file + (f", session {session.name}" if session.name else "")
        title = title.encode(errors="replace").decode()
        if "error" in session.json:
            note(f"Error: {title}: {session.json['error']}")
        else:
            print_result(title, session.json, in_full)


def _export(outcome: Outcome, folder: ResultsFolder) -> bool:
    """Whether all was written."""
    written = True
    for session in outcome.sessions:
        if "error" in session.json:
            folder.add_failure(outcome.input.name, session.name, session.json["error"])
        elif session.row:
            try:
                result = {"file": outcome.input.file, **session.json}
                folder.add(outcome.input.name, session.name, result, session.row, session.files)
            except GaithostError as error:
                note(f"Error: {error}")
                written = False
    return written


def note(text: str, end: str = "\n") -> None:
    print(text, end=end, file=sys.stderr, flush=True)
