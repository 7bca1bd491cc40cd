"""What all views have in common. A view holds only the last seconds, so its cost does not grow with the session."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from gaithost.arrays import Floats
from gaithost.classifier import Model
from gaithost.devices.live import Row, Samples
from gaithost.errors import UsageError
from gaithost.live.samples import Window
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import json_value

TRACE_S = 8.0
REVIEW_EVERY_S = 1.0
Parts = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Given:
    about: Recording
    options: Options
    is_board: bool = False
    model: Model | None = None


class LiveView(ABC):
    def __init__(self, given: Given) -> None:
        self.given = given

    @abstractmethod
    def feed(self, samples: Samples) -> None: ...

    def add_row(self, row: Row) -> None:  # noqa: B027
        """What a board decided by itself."""

    def review(self) -> None:  # noqa: B027
        """Work that is too slow for a frame. It is called about once a second, on a thread beside the others."""

    @abstractmethod
    def parts(self) -> Parts:
        """Plain JSON, in parts. A browser gets only those that have changed, so none is ever changed in place."""

    def zero(self) -> dict[str, float]:
        """What to take off each channel from now on, and off the stored recording."""
        raise UsageError("Only hip angles can be zeroed.")


class Trace:
    """A rolling line, thinned to `rate_hz`."""

    def __init__(self, rate_hz: float = 50.0) -> None:
        self._window, self._rate_hz = Window(TRACE_S), rate_hz

    def add(self, time_s: Floats, values: Floats) -> None:
        self._window.add(time_s, {"value": values})

    def to_json(self) -> Parts:
        # Thinned by the clock and not by count, so that the line does not shimmer as it rolls.
        time_s = self._window.samples.time_s
        kept = np.diff((time_s * self._rate_hz + 1e-6) // 1, prepend=-np.inf) > 0
        values = self._window.samples.channels.get("value", time_s)
        return {"time_s": time_s[kept].round(3).tolist(), "value": json_value(values[kept].round(1))}


class Intervals:
    """Whole milliseconds between samples, as the detectors take them, across batches."""

    def __init__(self) -> None:
        self._reached_ms: int | None = None

    def of(self, time_s: Floats) -> list[int]:
        ticks_ms = np.rint(1000 * time_s).astype(np.int64)
        if not len(ticks_ms):
            return []
        intervals_ms = np.diff(ticks_ms, prepend=ticks_ms[0] if self._reached_ms is None else self._reached_ms)
        self._reached_ms = int(ticks_ms[-1])
        return list(intervals_ms.clip(0, 30_000).tolist())
