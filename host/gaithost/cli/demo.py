"""`gaithost demo`."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gaithost.errors import GaithostError, UsageError
from gaithost.instruments import INSTRUMENTS

if TYPE_CHECKING:
    from gaithost.batch.job import Job
    from gaithost.batch.results_folder import ResultsFolder


def demo(
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep the report, downloads, tables and figures.")
    ] = None,
    serve: Annotated[bool, typer.Option("--serve", help="Open the web application on a demo clinic.")] = False,
    port: Annotated[int | None, typer.Option(metavar="N", min=0, max=65535, help="The port, with --serve.")] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="With --serve: only print the address.")] = False,
) -> None:
    """Follow a simulated patient, and try all five instruments on simulated boards. It needs no hardware."""
    if not serve and (port is not None or no_browser):
        raise UsageError("--port and --no-browser go with --serve.")
    if out or not serve:
        from tempfile import TemporaryDirectory

        from gaithost.batch.results_folder import ResultsFolder

        results = ResultsFolder(out) if out else None
        with TemporaryDirectory() as scratch:
            _tell_story(out, Path(scratch))
            _run_instruments(out, results, Path(scratch))
    if serve:
        from gaithost.web.server import serve_demo

        serve_demo(port, open_browser=not no_browser)


def _tell_story(out: Path | None, scratch: Path) -> None:
    from gaithost.clinic.accounts.audit import COMMAND_LINE
    from gaithost.clinic.database.connection import Database
    from gaithost.clinic.exports.printouts.progress import export_progress_report
    from gaithost.clinic.progress.summary import get_summary
    from gaithost.demo.story import add_story

    print("Everything in this demo is simulated.\n")
    print("A patient with a sprained ankle did a 10-metre test and a cue trial, wore the device at home")
    print("for two weeks, and did the test again. The report for the doctor opens:\n", flush=True)
    with Database(scratch / "demo.sqlite") as database:
        patient_id = add_story(database, COMMAND_LINE)
        for sentence in get_summary(database, COMMAND_LINE, patient_id).text.splitlines():
            print(textwrap.fill(sentence, 100, initial_indent="  - ", subsequent_indent="    "))
        if out:
            report = export_progress_report(database, COMMAND_LINE, patient_id)
            (out / "report.pdf").write_bytes(report.content)


def _run_instruments(out: Path | None, results: "ResultsFolder | None", scratch: Path) -> None:
    from gaithost.batch.job import outcome_of
    from gaithost.demo.sessions import recorded_job
    from gaithost.reports.terminal import print_result

    print("\nNow one walk on each instrument. The real firmware logs it on a simulated board, and the laptop")
    print("downloads it through the real protocol. The force plates have no board: they give a CSV file.")
    for instrument in INSTRUMENTS.values():
        job = recorded_job(instrument, (out or scratch) / "recordings", export=bool(results))
        (session,) = outcome_of(job).sessions
        if "error" in session.json:
            raise GaithostError(f"The {instrument.name} demo failed: {session.json['error']}")
        print_result(instrument.name, session.json, in_full=instrument.name == "ankle")
        if results:
            results.add(instrument.name, session.name, session.json, session.row, session.files)
        if instrument.name == "legs":
            _classify(job)
    if results:
        results.write_summary()
        print(f"\nThe report, the recordings, all figures and the full tables are in {out}.")
    else:
        print("\nNext: `demo --out DIR` keeps the report and figures; `demo --serve` opens the application.")


def _classify(job: "Job") -> None:
    from gaithost import classifier
    from gaithost.demo.model import demo_model
    from gaithost.readers import read
    from gaithost.readers.join import join_legs
    from gaithost.reports.classifier import print_classification, print_model_note

    model = demo_model()
    walk = join_legs(read(job.input.file), read(str(job.right_file)))
    print_classification(
        "Gait type, by a model trained on nine simulated gaits", classifier.predict(model, walk).to_json()
    )
    print_model_note(model.summary())
