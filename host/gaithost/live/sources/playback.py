"""A recording, at the pace at which it was made."""

import time

import numpy as np

from gaithost.devices.live import Samples
from gaithost.errors import UsageError
from gaithost.live.sources.source import Source
from gaithost.recording import Recording

_BATCH_S = 0.02
_LONGEST_PAUSE_S = 2.0
"""A board that logs only while in use leaves hours between its samples, which nobody wants to sit through."""


class Playback(Source):
    def __init__(self, name: str, recording: Recording, repeating: bool = False) -> None:
        if recording.rate_hz is None:
            raise UsageError("This session holds steps but no raw samples, so there is nothing to play.")
        super().__init__(name, recording)
        self._period_s = round(float(recording.time_s[-1]) + 1 / recording.rate_hz, 3) if repeating else None
        self._due_s = np.cumsum(np.diff(recording.time_s, prepend=0).clip(max=_LONGEST_PAUSE_S))
        self._started_s: float | None = None
        self._played = self._rounds = 0

    def read(self, timeout_s: float) -> Samples | None:
        self._started_s = self._started_s or time.perf_counter()
        time.sleep(min(_BATCH_S, timeout_s))
        now_s, round_s = time.perf_counter(), self._rounds * (self._period_s or 0)
        part = slice(self._played, int(np.searchsorted(self._due_s, now_s - self._started_s - round_s, side="right")))
        self._played = part.stop
        if self._played == len(self._due_s):
            if self._period_s:
                self._played, self._rounds = 0, self._rounds + 1
            else:
                self.has_ended = True
        if part.start == part.stop:
            return None
        channels = {name: values[part] for name, values in self.about.channels.items()}
        return Samples(self.about.time_s[part] + round_s, channels, arrived_s=now_s)
