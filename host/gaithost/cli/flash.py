"""`gaithost flash`."""

from pathlib import Path
from typing import Annotated

import typer

from gaithost.errors import UsageError


def flash(
    board: Annotated[
        str, typer.Option(help="esp32-s3, esp32, m5stickc-plus2, xiao-esp32-s3, nano-esp32 or nano-rp2040-connect.")
    ],
    instrument: Annotated[str, typer.Option(help="ankle, hips, walker or legs.")],
    port: Annotated[str | None, typer.Option(help="The serial port; found if only one board is plugged in.")] = None,
    pin: Annotated[
        list[str] | None,
        typer.Option(metavar="ROLE=GPIO", help="Move a pin, as in motor=5, battery=none or sda=default."),
    ] = None,
    image: Annotated[Path | None, typer.Option(help="Install this MicroPython image first.")] = None,
    erase: Annotated[bool, typer.Option("--erase", help="With --image: wipe the chip, sessions included.")] = False,
) -> None:
    """Put the firmware on a board. Its sessions, settings and pairing are kept."""
    from gaithost.devices import flashing

    changes = {}
    for change in pin or []:
        role, equals, choice = change.partition("=")
        if not equals:
            raise UsageError(f"--pin takes a role and a GPIO number, as in motor=5, not {change!r}.")
        changes[role.strip()] = choice.strip()
    done = flashing.flash(board, instrument, port, changes, image, erase, say=lambda line: print(line, flush=True))

    print(f"The {done.instrument} firmware answers, and this computer is paired with it.")
    print("GPIO:", ", ".join(f"{role} {'none' if number is None else number}" for role, number in done.pins.items()))
    for warning in done.warnings:
        print(f"Warning: {warning}")
    print(f"\nFor the label:\n  Board         {done.board_id}\n  Pairing code  {done.pairing_code}")
