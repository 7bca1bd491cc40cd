"""`gaithost analyze`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gaithost.errors import UsageError
from gaithost.instruments import INSTRUMENTS, instrument_named

if TYPE_CHECKING:
    from gaithost.batch.job import Job, Request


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
    placement: Annotated[
        str | None, _option("shank|foot|thigh|other", "Where a leg sensor was worn; else told from the signal.")
    ] = None,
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
    from gaithost.batch.distances import read_distances
    from gaithost.batch.job import Request
    from gaithost.batch.results_folder import ResultsFolder
    from gaithost.batch.run import run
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
    worn: Any = placement.lower() if placement else None
    options = Options(
        distance_m=distance_m,
        speed_m_s=speed_m_s,
        injured=side,
        weight_kg=weight_kg,
        placement=worn,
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
    raise typer.Exit(run(work, jobs, ResultsFolder(out) if out else None, as_json))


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
    from gaithost.batch.run import note

    if bool(left) != bool(right):
        raise UsageError("--left and --right go together. Give one sensor's file as a plain path.")
    if not paths and not left:
        raise UsageError("Name a file or folder to analyse.")
    jobs = [Job(one, request) for one in inputs_of(paths, passed_over)]
    if left:
        jobs.append(Job(Input(left, Path(left).name), request, right))
    if request.distances and (unmatched := request.distances.unmatched([job.input.file for job in jobs])):
        note(f"Warning: the table of distances names files that are not here: {', '.join(unmatched)}.")
    return jobs
