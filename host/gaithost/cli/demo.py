"""`gaithost demo`."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from gaithost.errors import GaithostError, UsageError
from gaithost.instruments import INSTRUMENTS

if TYPE_CHECKING:
    from gaithost.batch.job import Job


def demo(
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Keep the downloads, tables and figures.")] = None,
    serve: Annotated[bool, typer.Option("--serve", help="Open the web application on a demo clinic.")] = False,
    port: Annotated[int | None, typer.Option(metavar="N", min=0, max=65535, help="The port, with --serve.")] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="With --serve: only print the address.")] = False,
) -> None:
    """Try all five instruments on simulated boards. It needs no hardware."""
    if not serve and (port is not None or no_browser):
        raise UsageError("--port and --no-browser go with --serve.")
    if out or not serve:
        with TemporaryDirectory() as scratch:
            _run_instruments(out, Path(scratch))
    if serve:
        from gaithost.web.server import serve_demo

        serve_demo(port, open_browser=not no_browser)


def _run_instruments(out: Path | None, scratch: Path) -> None:
    from gaithost.batch.job import outcome_of
    from gaithost.batch.results_folder import ResultsFolder
    from gaithost.demo.sessions import recorded_job
    from gaithost.reports.terminal import print_result

    results = ResultsFolder(out) if out else None
    print("Every walk below is simulated. The real firmware logs it on a simulated board, and the laptop")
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
        print(f"\nThe recordings, all figures and the full tables are in {out}.")
    else:
        print("\nNext: `demo --out DIR` keeps the figures and full tables; `demo --serve` opens the web application.")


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
