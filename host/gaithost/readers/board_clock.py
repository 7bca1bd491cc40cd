"""Dates a board's session afterwards, from the times that laptops told the board during the same power-on."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple, Self

SUFFIX = ".clock"
"""Added to a log's name for the file beside it that corrects its time. The log itself stays as the board wrote it."""
_SAME_MS = 5000
# A sleeping board keeps time with a simple oscillator. A larger error means that a laptop's clock was wrong.
_MOST_DRIFT = 0.05


class Reading(NamedTuple):
    power_on: str
    uptime_ms: int
    unix_ms: int


@dataclass(frozen=True)
class BoardClock:
    readings: tuple[Reading, ...]
    utc_offset_min: int
    zone: str | None = None

    @classmethod
    def of(cls, told: Mapping[str, Any]) -> Self:
        readings = tuple(Reading(str(name), int(uptime), int(unix)) for name, uptime, unix in told["readings"])
        return cls(readings, int(told["utc_offset_min"]), told["zone"])

    def to_bytes(self) -> bytes:
        return json.dumps(asdict(self)).encode()

    def corrected(self, header: Mapping[str, Any]) -> Mapping[str, Any]:
        """The header with a time where it had none, or without its clock's drift. Or else the very same header."""
        power_on, uptime_ms, unix_ms = power_on_of(header), header.get("uptime_ms"), header.get("unix_ms")
        readings = [reading for reading in self.readings if reading.power_on == power_on]
        if not readings or not isinstance(uptime_ms, int) or header.get("clock_chip"):
            return header
        before = next((each for each in reversed(readings) if each.uptime_ms <= uptime_ms), None)
        after = next((each for each in readings if each.uptime_ms > uptime_ms), None)
        if unix_ms is None:
            nearest = after or readings[-1]
            unix_ms = nearest.unix_ms + uptime_ms - nearest.uptime_ms
            found = {"unix_ms": unix_ms, "utc_offset_min": self.utc_offset_min, "zone": self.zone}
            return {**header, **found, "counted_back_ms": nearest.uptime_ms - uptime_ms}
        if not (before and after and isinstance(unix_ms, int)):
            return header
        since_ms = uptime_ms - before.uptime_ms
        drift = (after.unix_ms - before.unix_ms) / (after.uptime_ms - before.uptime_ms) - 1
        was_set_then = abs(before.unix_ms + since_ms - unix_ms) < _SAME_MS
        if was_set_then and abs(drift) < _MOST_DRIFT and abs(drift * since_ms) > _SAME_MS:
            return {**header, "unix_ms": unix_ms + round(drift * since_ms)}
        return header


def power_on_of(header: Mapping[str, Any]) -> object:
    """In firmware that keeps no time through a restart, each boot counts as a power-on."""
    return header.get("power_on", header.get("boot"))
