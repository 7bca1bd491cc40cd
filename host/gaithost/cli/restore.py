"""`gaithost restore`."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer


def restore(
    file: Annotated[Path, typer.Argument(help="A file made by `gaithost backup`.")],
    replace: Annotated[bool, typer.Option("--replace", help="Replace the present records, saving them first.")] = False,
) -> None:
    """Put a backup into the database, SQLite or PostgreSQL. It is refused while a server uses that."""
    from gaithost.clinic.database.backup_register import BackupRegister
    from gaithost.clinic.database.connection import Database
    from gaithost.clinic.upkeep import restore as restoring
    from gaithost.paths import data_folder

    def save_present() -> None:
        before = data_folder() / f"before-restore-{datetime.now():%Y-%m-%d-%H%M%S}.zip"
        BackupRegister(data_folder()).back_up(database.url, "before a restore", before)
        print(f"The present records are saved in {before}")

    with restoring.opened(file) as source, Database() as database:
        restored = restoring.restore(database, source, replace, save_present)
    print(f"Restored {restored.rows['patients']} patient(s) and {restored.rows['sessions']} session(s) into {database}")
    print("Everyone has to log in again, with the password of that time, and programs need new tokens.")
    if restored.doubted_loans:
        print(f"{restored.doubted_loans} loan(s) may be out of date: confirm each on its patient's page.")
