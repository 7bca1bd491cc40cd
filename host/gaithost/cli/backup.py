"""`gaithost backup`."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from gaithost.errors import GaithostError, InputError


def backup(file: Annotated[Path, typer.Argument(help="A new file, or a folder for a dated one.")] = Path()) -> None:
    """Save all records and recordings in one file. The server may keep running."""
    from gaithost.clinic.accounts.audit import COMMAND_LINE, note_alone
    from gaithost.clinic.database.backup_register import BackupRegister
    from gaithost.clinic.database.connection import Database
    from gaithost.clinic.database.engines import database_url, is_sqlite, name_of
    from gaithost.clinic.errors import DatabaseError
    from gaithost.clinic.upkeep.restore import holds_records
    from gaithost.paths import data_folder

    if file.is_dir():
        file /= f"gaithost-{datetime.now():%Y-%m-%d-%H%M%S}.zip"
    url = database_url()
    is_empty = is_sqlite(url) and not Path(name_of(url)).exists()
    # The records may not open on a full disk, and can be saved all the same. Any other fault shows again below.
    with suppress(DatabaseError), Database() as database, database.reading() as transaction:
        is_empty = not holds_records(transaction)
    if is_empty:
        raise InputError(f"{name_of(url)} holds no records. Check GAITHOST_DATA and GAITHOST_DATABASE_URL.")
    contents = BackupRegister(data_folder()).back_up(url, "command line", file)
    print(f"Saved {len(contents.pseudonyms)} patient(s) and {contents.sessions} session(s) in {file}")
    print("It holds names and is not encrypted: keep it somewhere safe.")
    try:
        with Database() as database:
            note_alone(database, COMMAND_LINE, "exported", "database", "backup")
            database.scrub()  # A patient may have been erased while the backup was reading.
    except GaithostError as error:
        print(f"The backup is whole, but the audit log could not note it. {error}")
