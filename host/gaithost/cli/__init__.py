"""The `gaithost` command. Command modules import heavy libraries inside the command, to keep start-up short."""

import atexit
import gc
import io
import os
import sys
from importlib import import_module

import typer

from gaithost.errors import GaithostError, UsageError

# Each is a module here with either a function of its own name or, for a group of commands, `app`.
_COMMANDS = (
    "demo",
    "analyze",
    "replay",
    "simulate",
    "device",
    "flash",
    "classifier",
    "serve",
    "open",
    "shortcut",
    "backup",
    "restore",
    "user",
)
_HOLD_NOTHING_OPEN = ("--help", "analyze", "replay", "classifier")


def build_app(only: str | None = None) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback()(_about)
    for name in (only,) if only in _COMMANDS else _COMMANDS:
        module = import_module(f"gaithost.cli.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(getattr(module, name))
    return app


def _about() -> None:
    """Gait rehabilitation: download sessions from the boards, analyse recordings and keep patients' records."""


def _collect_garbage_seldom() -> None:
    """Python would search all its modules for cycles many times, and again on exit: a tenth of a short run."""
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)


def main() -> None:
    command = sys.argv[1] if len(sys.argv) > 1 else None
    if command in _HOLD_NOTHING_OPEN:
        _collect_garbage_seldom()
    # Threads gain nothing on these small matrices, and starting them takes longer than most analyses.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="replace")  # A pipe on Windows has a code page that lacks most scripts.
    try:
        build_app(command)(prog_name="gaithost")
    except GaithostError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, UsageError) else 1)
