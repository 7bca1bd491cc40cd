"""`gaithost shortcut`."""

import os
from typing import Annotated

import typer

from gaithost.errors import GaithostError
from gaithost.paths import data_folder

DATABASE_NOTE = "launcher-database.txt"


def shortcut(remove: Annotated[bool, typer.Option("--remove", help="Take the launcher away again.")] = False) -> None:
    """Put gaithost in this user's menu. It then starts with one click, and no terminal."""
    from gaithost.desktop.launchers import make_launcher, remove_launcher

    if remove:
        print("The launcher is removed. The records stay." if remove_launcher() else "There is no launcher to remove.")
        return
    folder = data_folder().absolute()
    note = folder / DATABASE_NOTE
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # The URL holds a password, so it goes in a private file and not in the launcher.
        if url := os.environ.get("GAITHOST_DATABASE_URL"):
            note.touch(mode=0o600)
            note.write_text(url, "utf-8")
        else:
            note.unlink(missing_ok=True)
    except OSError as error:
        raise GaithostError(f"{error.filename or note} cannot be written: {error.strerror}.") from error
    print(f"gaithost is in your menu: {make_launcher(folder)}")
    print(f"It opens the records of {'GAITHOST_DATABASE_URL' if url else folder}.")
