"""A live session on disk, written as it happens. Whatever a crash leaves of it can be read.

Its folder holds `journal.jsonl`, a JSON object per line with its `kind`, and for each source `samples-N.f64`:
rows of little-endian doubles (time, time of arrival, then the channels that the journal names).
"""

import json
import os
import shutil
import sqlite3
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from gaithost.arrays import Floats
from gaithost.devices.live import Samples
from gaithost.file_lock import file_lock
from gaithost.live.samples import channel
from gaithost.result import json_value

FORMAT = 1
_JOURNAL = "journal.jsonl"
Entry = dict[str, Any]


class SpoolInUse(Exception):
    """Another server on the same data folder is writing it."""


class Spool:
    """Any thread may write. Nothing is buffered, so only a power cut can lose what `sync` has not yet covered."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.folder = folder
        try:
            self._claim = file_lock(folder / "lock")
        except sqlite3.Error as error:
            raise SpoolInUse from error
        self._files: dict[str, BinaryIO] = {}
        self._names: dict[int, list[str]] = {}
        self._writing = threading.RLock()

    def note(self, kind: str, **values: Any) -> None:
        # The line end goes first, so that a torn line never spoils the next.
        self._append(_JOURNAL, ("\n" + json.dumps({"kind": kind, **json_value(values)})).encode())

    def add(self, track: int, samples: Samples) -> None:
        """The channels of a track's first samples are the ones kept."""
        if track not in self._names:
            self._names[track] = list(samples.channels)
            self.note("channels", track=track, names=self._names[track])
        arrived_s = np.full(len(samples.time_s), np.nan)
        arrived_s[-1] = samples.arrived_s or np.nan
        columns = [samples.time_s, arrived_s, *(channel(samples, name) for name in self._names[track])]
        self._append(f"samples-{track}.f64", np.array(columns, "<f8").T.tobytes())

    def sync(self) -> None:
        for file in list(self._files.values()):
            os.fsync(file.fileno())

    def journal(self) -> list[Entry]:
        entries = []
        with suppress(FileNotFoundError), (self.folder / _JOURNAL).open("rb") as lines:
            for line in lines:
                with suppress(ValueError):
                    entries.append(json.loads(line.strip(b"\0\n")))
        return [entry for entry in entries if isinstance(entry, dict) and "kind" in entry]

    def samples(self, track: int, names: list[str]) -> tuple[Samples, Floats]:
        """The samples, and when each arrived. That is known only for the last sample of each live batch."""
        path, width = self.folder / f"samples-{track}.f64", 2 + len(names)
        count = path.stat().st_size // (8 * width) if path.exists() else 0
        rows = np.fromfile(path, "<f8", count * width).reshape(count, width) if count else np.empty((0, width))
        # A power cut can leave zeros where the last rows should be.
        rising = rows[:, 0] > np.fmax.accumulate(np.append(-np.inf, rows[:, 0]))[:-1]
        time_s, arrived_s, *channels = (column[rising] for column in rows.T)
        return Samples(time_s, dict(zip(names, channels, strict=True))), arrived_s

    def close(self) -> None:
        with self._writing:
            while self._files:
                self._files.popitem()[1].close()
            self._claim.close()

    def remove(self) -> None:
        self.close()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _append(self, name: str, content: bytes) -> None:
        with self._writing:
            if name not in self._files:
                self._files[name] = (self.folder / name).open("ab", buffering=0)
            while content:
                content = content[self._files[name].write(content) :]
