"""`gaithost device`."""

import json
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gaithost.cli.check import check
from gaithost.cli.pairing import list_boards, pair
from gaithost.cli.trial import trial
from gaithost.devices.waking import HOW_TO_WAKE, waiting_for_wake
from gaithost.errors import UsageError

if TYPE_CHECKING:
    from gaithost.devices.client import Client
    from gaithost.devices.download import Progress

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Talk to a board, by cable or Bluetooth.")
app.command("list")(list_boards)
app.command("pair")(pair)
app.command("trial")(trial)
app.command("check")(check)

Port = Annotated[str | None, typer.Option(help="The board's serial port. Without it, Bluetooth is used.")]
BoardId = Annotated[str | None, typer.Option("--id", help="Which board, if several paired ones are in range.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Assignments = Annotated[list[str] | None, typer.Argument(metavar="[NAME=VALUE]...", show_default=False)]


@app.callback()
def _wait_for_sleepers(context: typer.Context) -> None:
    asking = f"Waiting a minute for the board. To wake an ankle board, {HOW_TO_WAKE}."
    context.with_resource(waiting_for_wake(lambda: print(asking, file=sys.stderr)))


@app.command()
def status(port: Port = None, board_id: BoardId = None, as_json: AsJson = False) -> None:
    """Show the battery, sessions, settings and warnings. Like every command, it sets the board's clock."""
    from gaithost.reports.board_status import status_lines

    with _connect(port, board_id) as client:
        client.sessions(flush=True)  # So that steps still in the board's memory are counted.
        found = {**asdict(client.identity), **client.status()}
    print(json.dumps(found) if as_json else "\n".join(status_lines(found)))


@app.command("set")
def set_settings(
    assignments: Assignments = None,
    leg: Annotated[str | None, typer.Option(help="The leg that wears it: left or right.")] = None,
    vibration: Annotated[str | None, typer.Option(help="0 to 100 percent, or off.")] = None,
    port: Port = None,
    board_id: BoardId = None,
    as_json: AsJson = False,
) -> None:
    """Change settings, which the board keeps. With none given, show them and what they allow."""
    from gaithost.reports.board_status import settings_lines

    named = [f"{name}={value}" for name, value in (("leg", leg), ("vibration_pct", vibration)) if value is not None]
    wanted = _parsed([*(assignments or []), *named])
    if wanted.get("vibration_pct") == "off":
        wanted["vibration_pct"] = 0
    with _connect(port, board_id) as client:
        settings = client.configure(**wanted)
        print(json.dumps(settings) if as_json else "\n".join(settings_lines(settings, client.request("rules"))))


@app.command()
def calibrate(
    action: Annotated[str, typer.Argument(help="Such as zero or tare; `device set` lists the board's own.")],
    assignments: Assignments = None,
    port: Port = None,
    board_id: BoardId = None,
    as_json: AsJson = False,
) -> None:
    """Have the board zero or calibrate its sensors as they are now."""
    arguments = _parsed(assignments or [])
    with _connect(port, board_id) as client:
        settings = client.calibrate(action, **arguments)
    print(json.dumps(settings) if as_json else f"Done: {action}. The board keeps the result.")


@app.command()
def record(
    seconds: Annotated[float | None, typer.Option(min=0.1, max=86_400, help="How long; else until stopped.")] = None,
    stop: Annotated[bool, typer.Option("--stop", help="End the recording.")] = False,
    out: Annotated[Path | None, typer.Option(help="Wait, then save here: a folder, or a CSV for two boards.")] = None,
    port: Annotated[list[str] | None, typer.Option(help="Serial port; twice for two legs.")] = None,
    board_id: Annotated[list[str] | None, typer.Option("--id", help="Bluetooth board; twice for two legs.")] = None,
    as_json: AsJson = False,
) -> None:
    """Log raw samples on one board, or record two ankle boards together into one legs file."""
    boards: list[tuple[str | None, str | None]] = [(name, None) for name in port or []]
    boards += [(None, name) for name in board_id or []]
    if len(boards) > 2 or len(set(boards)) < len(boards):
        raise UsageError("Name one board, or two different ones for both legs.")
    if len(boards) == 2 and not stop:
        _record_legs(boards, seconds, out or Path(), as_json)
        return
    if out and out.suffix.lower() == ".csv":
        raise UsageError("Only two boards are recorded to a CSV: for one, give --out a folder.")
    for board in boards or [(None, None)]:
        with _connect(*board) as client:
            if stop:
                client.stop_recording()
            else:
                client.record(seconds)
                if out:
                    _wait_for_the_end(client)
        if out:
            download(out, False, *board, as_json)
        elif as_json:
            print(json.dumps({"recording": not stop, "seconds": seconds}))
        elif stop:
            print("Stopped. `gaithost device download` fetches the recording.")
        else:
            until = f"for {seconds:g} s" if seconds else "until `gaithost device record --stop`"
            print(f"The board records raw samples {until}. It needs no laptop meanwhile.")


@app.command()
def download(
    out: Annotated[Path, typer.Option(help="The folder for the sessions.")] = Path("sessions"),
    then_erase: Annotated[bool, typer.Option("--erase", help="Erase them once they are safely on disk.")] = False,
    port: Port = None,
    board_id: BoardId = None,
    as_json: AsJson = False,
) -> None:
    """Copy the board's sessions to files that `analyze` reads. Run it again to resume."""
    from gaithost.devices.connect import reconnector
    from gaithost.devices.download import download_resuming

    with _progress_bar() as progress:
        downloads = download_resuming(reconnector(port, board_id), out, progress, then_erase)
    for each in downloads:
        described = {"file": str(each.path), "session": each.number, "size_bytes": each.size_bytes, "new": each.is_new}
        print(json.dumps(described) if as_json else f"{each.path}{'' if each.is_new else ' (already here)'}")
    count = "1 session" if len(downloads) == 1 else f"{len(downloads)} sessions"
    outcome = f"{count} saved and verified{', then erased from the board' if then_erase else ''}."
    print(outcome if downloads else "The board holds no sessions.", file=sys.stderr)


@app.command()
def erase(
    force: Annotated[bool, typer.Option("--force", help="Also erase sessions that were never downloaded.")] = False,
    port: Port = None,
    board_id: BoardId = None,
    as_json: AsJson = False,
) -> None:
    """Erase the sessions that have been downloaded."""
    with _connect(port, board_id) as client:
        erased = client.erase(force)
        kept = [session.number for session in client.sessions(flush=True)]
    if as_json:
        print(json.dumps({"erased": erased, "kept": kept}))
    else:
        print(f"Sessions erased: {len(erased)}." + (f" Kept, as not yet downloaded: {len(kept)}." if kept else ""))


def _connect(port: str | None, board_id: str | None) -> "Client":
    from gaithost.devices.connect import connect

    return connect(port, board_id)


def _parsed(assignments: list[str]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        if not (name and equals):
            raise UsageError(f"Write {assignment!r} as NAME=VALUE, such as leg=left.")
        try:
            values[name] = json.loads(text)
        except ValueError:
            values[name] = text.lower()
    return values


def _wait_for_the_end(client: "Client") -> None:
    print("Recording. Ctrl-C ends it and saves.", file=sys.stderr)
    try:
        while client.status()["recording"]:
            time.sleep(0.25)
    except KeyboardInterrupt:
        client.stop_recording()


def _record_legs(boards: list[tuple[str | None, str | None]], seconds: float | None, out: Path, as_json: bool) -> None:
    from gaithost.devices.connect import reconnector
    from gaithost.devices.two_legs import record_legs, reserve_file
    from gaithost.readers.plain_csv import write_csv

    with reserve_file(out) as path:
        recording = record_legs(
            [reconnector(*board) for board in boards],
            seconds,
            started=lambda: print("Recording both legs. Ctrl-C ends it and saves.", file=sys.stderr),
        )
        write_csv(recording, path)
    for warning in recording.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    summary = {"file": str(path), "duration_s": round(recording.duration_s, 2), "warnings": recording.warnings}
    print(json.dumps(summary) if as_json else path)


@contextmanager
def _progress_bar() -> Iterator["Progress"]:
    from rich import progress
    from rich.console import Console

    columns = (progress.BarColumn(), progress.DownloadColumn(), progress.TimeRemainingColumn())
    bar = progress.Progress("Downloading", *columns, console=Console(stderr=True))
    task = bar.add_task("")

    def show(done_bytes: int, total_bytes: int) -> None:
        bar.update(task, completed=done_bytes, total=total_bytes)
        bar.start()

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()
