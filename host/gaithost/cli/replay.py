"""`gaithost replay`."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from gaithost.errors import InputError, UsageError


def replay(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Ankle recordings.")],
    axis: Annotated[
        str | None,
        typer.Option(metavar="[-]x|y|z", help="The gyro axis that is positive in mid-swing; else it is found."),
    ] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Try another value of a tuning constant. May be repeated."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object for each file.")] = False,
) -> None:
    """Show when the ankle device's motor would run on a recording."""
    from gaithost.analysis.ankle import replay as board
    from gaithost.analysis.ankle.retuned import parse_constants
    from gaithost.analysis.quality import checked
    from gaithost.readers import read
    from gaithost.result import json_value

    swing_axis = board.parse_axis(axis) if axis is not None else None
    constants = parse_constants(assignments or [])
    failed = False
    for file in files:
        outcome: dict[str, Any]
        try:
            recording = checked(read(Path(file)))
            played = board.replay(recording, swing_axis, constants)
            outcome = {"events": played.events.to_json(), "motor": json_value(played.motor)}
            outcome |= {"warnings": recording.warnings, "simulated": recording.simulated}
            outcome |= {"constants": constants} if constants else {}
        except (ArithmeticError, ValueError) as error:
            if not constants:
                raise
            raise UsageError(f"The detector cannot work with these constants ({error}).") from error
        except InputError as error:
            outcome, failed = {"error": str(error)}, True
        if as_json:
            print(json.dumps({"file": file, **outcome}), flush=True)
        else:
            _print_outcome(file, outcome)
    raise typer.Exit(int(failed))


def _print_outcome(file: str, outcome: dict[str, Any]) -> None:
    if "error" in outcome:
        print(f"Error: {file}: {outcome['error']}", file=sys.stderr)
        return
    pulses = outcome["motor"]
    strikes = sum(event["event"] == "HS" for event in outcome["events"])
    cued_s = sum(off_s - on_s for on_s, off_s in pulses)
    kind = " (simulated)" if outcome["simulated"] else ""
    print(f"{file}{kind}: {strikes} heel strikes, {len(pulses)} motor pulses, {cued_s:.1f} s cued")
    for warning in outcome["warnings"]:
        print(f"Warning: {warning}")
    if pulses:
        print(f"{'on (s)':>10}{'off (s)':>10}{'length (s)':>12}")
    for on_s, off_s in pulses:
        print(f"{on_s:10.2f}{off_s:10.2f}{off_s - on_s:12.2f}")
