"""Where gaithost keeps its files on this computer."""

import os
from pathlib import Path


def data_folder() -> Path:
    """`GAITHOST_DATA`, else the user's application data folder. It may not exist yet."""
    chosen = os.environ.get("GAITHOST_DATA")
    if chosen:
        return Path(chosen).expanduser()
    import platformdirs  # Not at the top, where it would slow the start of every command.

    return platformdirs.user_data_path("gaithost", appauthor=False)
