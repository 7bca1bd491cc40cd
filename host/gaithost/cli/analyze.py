"""`gaithost analyze`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from gaithost.errors import InputError


def analyze(paths: list[Path], as_json: Annotated[bool, typer.Option("--json")] = False) -> None:
    """Analyse recordings."""
    from gaithost import analysis
    from gaithost.readers import read
    from gaithost.reports.terminal import print_result

    failed = False
    for path in paths:
        try:
            result = analysis.analyze(read(path)).to_json()
        except InputError as error:
            failed = True
            print(json.dumps({"file": str(path), "error": str(error)}) if as_json else f"{path}: {error}")
            continue
        if as_json:
            print(json.dumps({"file": str(path), **result}))
        else:
            print_result(str(path), result)
    raise typer.Exit(int(failed))
