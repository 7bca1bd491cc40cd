"""`gaithost backup`."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from gaithost.errors import InputError


def backup(file: Annotated[Path, typer.Argument(help="A new file, or a folder for a dated one.")] = Path()) -> None:
    """Save all records and recordings in one file. The server may keep running."""
    from gaithost.clinic.accounts.audit import COMMAND_LINE, note_alone
    from gaithost.clinic.database.connection import Database
    from gaithost.clinic.upkeep.backup import back_up, holds_records

    if file.is_dir():
        file /= f"gaithost-{datetime.now():%Y-%m-%d-%H%M%S}.zip"
    with Database() as database:
        if not holds_records(database):
            raise InputError(f"{database} holds no records. Check GAITHOST_DATA and GAITHOST_DATABASE_URL.")
        counts = back_up(database, file)
        note_alone(database, COMMAND_LINE, "exported", "database", "backup")
    print(f"Saved {counts['patients']} patient(s) and {counts['sessions']} session(s) in {file}")
    print("It holds names and is not encrypted: keep it somewhere safe.")
