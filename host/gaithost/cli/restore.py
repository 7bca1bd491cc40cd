"""`gaithost restore`."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer


def restore(
    file: Annotated[Path, typer.Argument(help="A file made by `gaithost backup`.")],
    replace: Annotated[bool, typer.Option("--replace", help="Replace the present records, saving them first.")] = False,
) -> None:
    """Put a backup into the database, SQLite or PostgreSQL. Stop the servers first."""
    from gaithost.clinic.database.connection import Database
    from gaithost.clinic.upkeep import backup
    from gaithost.paths import data_folder

    with backup.opened(file) as source, Database() as database:
        if replace and backup.holds_records(database):
            before = data_folder() / f"before-restore-{datetime.now():%Y-%m-%d-%H%M%S}.zip"
            backup.back_up(database, before)
            print(f"The present records are saved in {before}")
        counts = backup.restore(database, source, replace)
    print(f"Restored {counts['patients']} patient(s) and {counts['sessions']} session(s) into {database}")
