"""`gaithost open`, which the launcher runs. It has no console, so what it has to say goes to the browser and a log."""

import os
import sys
import time
import traceback
from contextlib import ExitStack, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from gaithost.cli.shortcut import DATABASE_NOTE
from gaithost.errors import GaithostError
from gaithost.paths import data_folder

_PATIENCE_S = 600
"""The other server may be backing up and updating the records."""


def open(data: Annotated[Path | None, typer.Option(metavar="DIR", help="The data folder.")] = None) -> None:
    """Open the application in the browser, and start it first unless it runs."""
    if data:
        os.environ["GAITHOST_DATA"] = str(data)
    try:
        _open_or_start(data_folder())
    except Exception as error:
        is_known = isinstance(error, GaithostError | OSError)
        _show_failure(str(error) if is_known else f"Please report this fault.\n\n{traceback.format_exc()}")
        raise typer.Exit(1) from error


def _open_or_start(folder: Path) -> None:
    import webbrowser

    from gaithost.desktop.instance import announced_address, first_server

    deadline_s = time.monotonic() + _PATIENCE_S
    while time.monotonic() < deadline_s:
        with first_server(folder) as announce, ExitStack() as stack:
            if announce:
                if (folder / DATABASE_NOTE).exists():
                    os.environ.setdefault("GAITHOST_DATABASE_URL", (folder / DATABASE_NOTE).read_text("utf-8"))
                log = stack.enter_context((folder / "server.log").open("w", encoding="utf-8", buffering=1))
                stack.enter_context(redirect_stdout(log))
                stack.enter_context(redirect_stderr(log))
                from gaithost.web import server
                from gaithost.web.site import Exposure

                server.serve_records(server.Listening(), Exposure(), True, announce)
                return
        if address := announced_address(folder):
            webbrowser.open(address)
            return
        time.sleep(0.2)
    raise GaithostError("Another gaithost is starting or stopping on this computer, and has not finished.")


def _show_failure(cause: str) -> None:
    import tempfile
    import webbrowser
    from html import escape

    print(f"Error: {cause}", file=sys.stderr)
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", prefix="gaithost-", suffix=".html", delete=False) as page:
        page.write(
            '<!doctype html><html lang="en"><meta charset="utf-8"><title>gaithost</title>'
            '<body style="font: 1.1rem sans-serif; max-width: 40em; margin: 3em auto; white-space: pre-wrap">'
            f"<h1>gaithost could not start</h1><p>{escape(cause)}</p>"
        )
    webbrowser.open(Path(page.name).as_uri())
