"""The `gaithost` command. Command modules import heavy libraries inside the command, to keep start-up short."""

import io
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


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="replace")  # A pipe on Windows has a code page that lacks most scripts.
    try:
        build_app(sys.argv[1] if len(sys.argv) > 1 else None)(prog_name="gaithost")
    except GaithostError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, UsageError) else 1)
