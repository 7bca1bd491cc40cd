"""What was recorded, whatever file or board it came from. A recording is never changed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from gaithost.arrays import Column, Floats, Span
from gaithost.events import Events, Side


@dataclass(frozen=True, eq=False)
class BoardRecord:
    """What a board decided by itself while it was worn, on the recording's clock."""

    duration_s: float
    events: Events = field(default_factory=Events.merged)
    motor: tuple[Span, ...] = ()
    tables: Mapping[str, Mapping[str, Column]] = field(default_factory=dict)
    """Other logged records by name, as columns that start with `time_s`."""
    gaps: tuple[Span, ...] = ()
    """When the sensor did not answer or the log is damaged."""


@dataclass(frozen=True)
class Marker:
    time_s: float
    text: str


@dataclass(frozen=True, eq=False)
class Recording:
    """Samples under the plain CSV's column names and units. NaN is a missing value.

    `time_s` counts from the recording's start, rises strictly and need not be even. It is empty for a step log.
    """

    instrument: str
    time_s: Floats
    channels: Mapping[str, Floats]
    name: str = ""
    """Tells apart the sessions of a file that holds several."""
    started_at: datetime | None = None
    leg: Side | None = None
    """The leg that wore a single sensor."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """JSON values that came with the samples: a board's id and settings, a vendor's session id."""
    board: BoardRecord | None = None
    markers: tuple[Marker, ...] = ()
    warnings: tuple[str, ...] = ()
    simulated: bool = False

    @property
    def duration_s(self) -> float:
        sampled_s = float(self.time_s[-1]) if len(self.time_s) else 0.0
        return max(sampled_s, self.board.duration_s) if self.board else sampled_s

    @cached_property
    def rate_hz(self) -> float | None:
        """The usual sample rate, which gaps do not lower."""
        if len(self.time_s) < 2:
            return None
        intervals_s = np.diff(self.time_s[:20_001])
        # The mean of the ordinary intervals: a median is off where the time stamps are rounded.
        return float(1 / intervals_s[intervals_s < 1.6 * np.percentile(intervals_s, 60)].mean())

    def has(self, *names: str) -> bool:
        return all(name in self.channels for name in names)
