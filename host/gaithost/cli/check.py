"""`gaithost device check`."""

import json
import sys
from dataclasses import asdict
from typing import Annotated

import typer


class _Terminal:
    """Talks on standard error, so that the report alone can be saved."""

    def do(self, instruction: str) -> None:
        self._prompt(f"{instruction} Then press Enter.")

    def confirm(self, question: str) -> bool | None:
        while (answer := self._prompt(f"{question} [y, n, or Enter to skip]")) not in ("", "y", "yes", "n", "no"):
            pass
        return answer.startswith("y") if answer else None

    def _prompt(self, text: str) -> str:
        print(text, end=" ", file=sys.stderr, flush=True)
        return sys.stdin.readline().strip().lower()


def check(
    port: Annotated[str | None, typer.Option(help="The board's serial port. Without it, Bluetooth is used.")] = None,
    board_id: Annotated[str | None, typer.Option("--id", help="Which board, if several are in range.")] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Only measure, with the board lying still.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Go through a new board's bring-up list, and print a report that holds no patient data."""
    from gaithost.devices import check as checking
    from gaithost.devices.connect import connect

    person = None if quick or not sys.stdin.isatty() else _Terminal()
    with connect(port, board_id) as client:
        if not person:
            print(f"Measuring for {checking.LYING_S:g} s: leave the board lying still.", file=sys.stderr)
        found = checking.measure(client, person)
    found += checking.go_through_list(client.identity.instrument, person)
    for finding in found:
        verdict = {"noted": "", "failed": "FAILED"}.get(finding.verdict, finding.verdict)
        print(json.dumps(asdict(finding)) if as_json else f"{finding.check:<16}{verdict:<13}{finding.text}")
    if any(finding.verdict == "failed" for finding in found):
        raise typer.Exit(1)
