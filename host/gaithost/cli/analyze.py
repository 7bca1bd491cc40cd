"""`gaithost analyze`."""

import json
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gaithost.errors import GaithostError, InputError, UsageError
from gaithost.instruments import INSTRUMENTS, instrument_named

if TYPE_CHECKING:
    from gaithost.batch.job import Job, Outcome, Request
    from gaithost.batch.results_folder import ResultsFolder

_MOST_SHOWN_IN_FULL = 3


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def analyze(
    paths: Annotated[list[str] | None, typer.Argument(metavar="PATH...", help="Files or folders.")] = None,
    out: Annotated[Path | None, _option("DIR", "Write a summary, and each session's tables and figures.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object for each file.")] = False,
    instrument: Annotated[str | None, _option("NAME", f"{', '.join(INSTRUMENTS)}; else told from the columns.")] = None,
    distance_m: Annotated[float | None, _option("M", "The distance walked in each session.")] = None,
    distances: Annotated[Path | None, _option("TABLE", "Distances by file: columns file and distance_m.")] = None,
    speed_m_s: Annotated[float | None, _option("M/S", "The speed that the walker or treadmill was set to.")] = None,
    injured: Annotated[str | None, _option("left|right", "The injured side.")] = None,
    weight_kg: Annotated[float | None, _option("KG", "The patient's weight.")] = None,
    span: Annotated[str | None, _option("FROM-TO", "Analyse only these seconds, such as 10-70 or 10-.")] = None,
    exclude: Annotated[list[str] | None, _option("FROM-TO", "Leave out these seconds. May be repeated.")] = None,
    settings: Annotated[list[str] | None, _option("NAME=VALUE", "An instrument's own setting.", "--set")] = None,
    list_settings: Annotated[bool, typer.Option("--list-settings", help="Show what --set takes.")] = False,
    columns: Annotated[str | None, _option("NAME=HEADING,...", "Another layout: time_ms=t,gyro_y_rad_s=wy.")] = None,
    left: Annotated[str | None, _option("FILE", "The left leg's sensor, to analyse together with --right.")] = None,
    right: Annotated[str | None, _option("FILE", "The right leg's sensor.")] = None,
    jobs: Annotated[int | None, _option("N", "Processes to use; else all cores for a large job.")] = None,
) -> None:
    """Analyse recordings: board logs, CSV files, workbooks and sensor makers' exports."""
    # Threads gain nothing on these small matrices, and starting them takes longer than most analyses.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from gaithost.batch.distances import read_distances
    from gaithost.batch.job import Request
    from gaithost.batch.results_folder import ResultsFolder
    from gaithost.batch.settings import parse_settings
    from gaithost.options import Options
    from gaithost.readers.columns import parse_columns

    instrument = instrument_named(instrument.lower()).name if instrument else None
    if list_settings:
        _print_settings(instrument)
        return
    if jobs is not None and jobs < 1:
        raise UsageError("--jobs is 1 or more.")
    side: Any = injured.lower() if injured else None
    options = Options(
        distance_m=distance_m,
        speed_m_s=speed_m_s,
        injured=side,
        weight_kg=weight_kg,
        span=_span(span) if span else None,
        exclude=tuple(map(_span, exclude or ())),
        settings=parse_settings(settings or (), instrument),
    )
    request = Request(
        options,
        instrument,
        parse_columns(columns) if columns else None,
        read_distances(distances) if distances else None,
        export=out is not None,
    )
    passed_over = [path for path in (distances, out and out / "summary.csv", out and out / "summary.xlsx") if path]
    work = _jobs(paths or [], left, right, request, passed_over)
    raise typer.Exit(_run(work, jobs, ResultsFolder(out) if out else None, as_json))


def _span(text: str) -> tuple[float, float]:
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+)? *(?:[-:,]|\.\.) *(\d+\.?\d*|\.\d+)?", text.strip())
    if not match or not any(match.groups()):
        raise UsageError(f"A span is seconds from the first sample, such as 10-70, 10- or -70; not {text!r}.")
    return float(match[1] or 0), float(match[2] or "inf")


def _print_settings(instrument: str | None) -> None:
    from gaithost.batch.settings import all_settings

    for name, setting in all_settings(instrument):
        default = "" if setting.default is None else f" Default: {setting.default}."
        print(f"{name}: {setting.name}={'|'.join(setting.choices) or 'VALUE'}\n    {setting.help}{default}")


def _jobs(
    paths: list[str], left: str | None, right: str | None, request: "Request", passed_over: list[Path]
) -> list["Job"]:
    from gaithost.batch.inputs import Input, inputs_of
    from gaithost.batch.job import Job

    if bool(left) != bool(right):
        raise UsageError("--left and --right go together. Give one sensor's file as a plain path.")
    if not paths and not left:
        raise UsageError("Name a file or folder to analyse.")
    jobs = [Job(one, request) for one in inputs_of(paths, passed_over)]
    if left:
        jobs.append(Job(Input(left, Path(left).name), request, right))
    if request.distances and (unmatched := request.distances.unmatched([job.input.file for job in jobs])):
        _note(f"Warning: the table of distances names files that are not here: {', '.join(unmatched)}.")
    return jobs


def _run(jobs: list["Job"], workers: int | None, folder: "ResultsFolder | None", as_json: bool) -> int:
    """Shows and writes each outcome as it comes. Returns the exit status."""
    analysed = failed = 0
    unwritten = False
    for outcome in _with_progress(jobs, workers):
        errors = sum("error" in session.json for session in outcome.sessions)
        analysed, failed = analysed + len(outcome.sessions) - errors, failed + errors
        if not outcome.sessions:
            _note(f"Passed over {outcome.input.file}: it holds no recording.")
        elif as_json:
            print(json.dumps(outcome.to_json()), flush=True)
        else:
            _print_outcome(outcome, in_full=max(len(jobs), len(outcome.sessions)) <= _MOST_SHOWN_IN_FULL)
        if folder:
            unwritten |= not _export(outcome, folder)
    if not analysed + failed:
        raise InputError("No recordings were found: a folder is searched for CSV, TSV, text, workbooks and board logs.")
    if analysed + failed > 1 and not as_json:
        _note(f"\n{analysed} session(s) analysed" + (f", {failed} failed." if failed else "."))
    if folder:
        folder.write_summary()
        _note(f"Wrote {' and '.join(map(str, folder.summaries))}.")
    return int(bool(failed) or unwritten)


def _with_progress(jobs: list["Job"], workers: int | None) -> Iterator["Outcome"]:
    """On a terminal one line that is rewritten. Elsewhere a line for each file, while files are being written."""
    from gaithost.batch.workers import outcomes

    on_terminal, coming = sys.stderr.isatty(), outcomes(jobs, workers)
    for number, job in enumerate(jobs, start=1):
        line = f"[{number}/{len(jobs)}] {job.input.name[-60:]}"
        if on_terminal:
            _note(line, end="\r")
        elif job.request.export and len(jobs) > 1:
            _note(line)
        outcome = next(coming)
        if on_terminal:
            _note(" " * len(line), end="\r")
        yield outcome


def _print_outcome(outcome: "Outcome", in_full: bool) -> None:
    from gaithost.reports.terminal import print_result

    for session in outcome.sessions:
        title = outcome.input.file + (f", session {session.name}" if session.name else "")
        title = title.encode(errors="replace").decode()
        if "error" in session.json:
            _note(f"Error: {title}: {session.json['error']}")
        else:
            print_result(title, session.json, in_full)


def _export(outcome: "Outcome", folder: "ResultsFolder") -> bool:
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
                _note(f"Error: {error}")
                written = False
    return written


def _note(text: str, end: str = "\n") -> None:
    print(text, end=end, file=sys.stderr, flush=True)
