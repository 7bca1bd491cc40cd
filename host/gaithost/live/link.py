"""How one source is doing, and its samples on their way from the link to the disk."""

import time
from dataclasses import asdict, replace
from datetime import datetime, timedelta
from typing import Any

from gaithost.clinic.wording import for_pages
from gaithost.cue_log import CUE_TABLE
from gaithost.devices.live import Row, Samples
from gaithost.live.sources.source import Source
from gaithost.live.spool import Spool

_STALLED_S = 1.0
_STORED_TABLES = ("events", "motor", "gaps", CUE_TABLE)
"""A board's other rows say nothing that its samples do not."""


class Link:
    def __init__(self, track: int, source: Source, spool: Spool) -> None:
        self.track, self.source, self._spool = track, source, spool
        self.lost = 0
        self.latest: tuple[float, float] | None = None
        """The newest sample's time, and when it was received."""
        self.arrived_s = 0.0
        """When the newest sample that came live, and not from a board's log, reached the laptop."""

    def receive(self, timeout_s: float) -> Samples | Row | None:
        """What it returns is on disk."""
        message = self.source.read(timeout_s)
        if isinstance(message, Row) and message.table in _STORED_TABLES:
            self._spool.note("row", track=self.track, table=message.table, time_s=message.time_s, values=message.values)
        elif isinstance(message, Samples):
            if self.latest is None:
                self._describe(message)
                message = replace(message, lost=0)
            elif message.lost:
                self.lost += message.lost
                span = {"start_s": self.latest[0], "end_s": message.time_s[0]}
                self._spool.note("lost", track=self.track, count=message.lost, **span)
            self._spool.add(self.track, message)
            self.latest = float(message.time_s[-1]), time.perf_counter()
            self.arrived_s = message.arrived_s or self.arrived_s
        return message

    def clock_s(self) -> float | None:
        """Now on the source's clock, which runs on while no samples come."""
        return self.latest and self.latest[0] + self.silent_s()

    def silent_s(self) -> float:
        return time.perf_counter() - self.latest[1] if self.latest else 0.0

    def state(self) -> str:
        if not self.source.is_connected:
            return "reconnecting"
        if self.latest is None:
            return "waiting"
        return "stalled" if self.silent_s() > _STALLED_S else "live"

    def to_json(self) -> dict[str, Any]:
        source, state = self.source, self.state()
        return {
            "name": source.name,
            "side": source.side,
            "state": state,
            "silent_s": 0 if state == "live" else round(self.silent_s()),
            "lost_samples": self.lost,
            "is_board": source.is_board,
            "battery_pct": source.battery_pct,
            "vibration_pct": source.motor and source.motor.level_pct,
            "notes": [for_pages(note) for note in source.notes],
        }

    def _describe(self, first: Samples) -> None:
        source, about = self.source, self.source.about
        self._spool.note(
            "source",
            track=self.track,
            instrument=about.instrument,
            side=source.side,
            leg=source.side or about.leg,
            settings=about.settings,
            simulated=about.simulated,
            is_board=source.is_board,
            warnings=about.warnings,
            markers=[asdict(marker) for marker in about.markers],
            started_at=(datetime.now().astimezone() - timedelta(seconds=float(first.time_s[-1]))).isoformat(),
        )
