"""Where a laptop keeps the pairing codes of its boards."""

import json
import os
import tempfile
from pathlib import Path
from typing import Protocol
from urllib.parse import quote

from gaitcore.radio.code import tidy
from gaithost.errors import DeviceError
from gaithost.paths import data_folder

_FORMAT_VERSION = 1


class KeyStore(Protocol):
    def get(self, board_id: str) -> str | None:
        """The board's pairing code, or None if it is not paired."""

    def put(self, board_id: str, code: str) -> None: ...


class FileKeys:
    """A file for each board, which only this user can read."""

    def __init__(self, folder: Path | None = None) -> None:
        self._folder = folder or data_folder() / "pairings"

    def get(self, board_id: str) -> str | None:
        try:
            return tidy(json.loads(self._path(board_id).read_text(encoding="utf-8"))["code"])
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None  # A damaged file is mended by pairing again.

    def put(self, board_id: str, code: str) -> None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            descriptor, draft = tempfile.mkstemp(dir=self._folder, suffix=".part")
            with os.fdopen(descriptor, "w", encoding="utf-8") as file:
                json.dump({"version": _FORMAT_VERSION, "code": code}, file)
            os.replace(draft, self._path(board_id))
        except OSError as error:
            raise DeviceError(
                f"The pairing cannot be saved in {self._folder} ({error.strerror}): "
                "name a writable folder in GAITHOST_DATA."
            ) from error

    def _path(self, board_id: str) -> Path:
        return self._folder / f"{quote(board_id, safe='')}.json"
