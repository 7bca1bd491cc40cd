"""What the user knows about a session and the recording does not say."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import isfinite
from typing import Any, Literal, get_args

from gaithost.arrays import Span
from gaithost.errors import UsageError
from gaithost.events import SIDES, Side

Placement = Literal["shank", "foot", "thigh", "other"]


@dataclass(frozen=True)
class Options:
    """Plain JSON values, so that they can be stored with a session."""

    distance_m: float | None = None
    speed_m_s: float | None = None
    """The speed that a robotic walker or treadmill was set to."""
    injured: Side | None = None
    weight_kg: float | None = None
    span: Span | None = None
    """Analyse only this part."""
    exclude: tuple[Span, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    """Choices that only one instrument has, by the names in its `SETTINGS`."""
    placement: Placement | None = None
    """Where a leg sensor was worn. If it is not given, `analyze` fills in what the signal shows."""

    def __post_init__(self) -> None:
        for name in ("distance_m", "speed_m_s", "weight_kg"):
            value = getattr(self, name)
            if value is not None and not (isfinite(value) and value > 0):
                raise UsageError(f"{name} must be a number above zero, not {value}.")
        if self.injured not in (None, *SIDES):
            raise UsageError(f"The injured side is left or right, not {self.injured!r}.")
        if self.placement not in (None, *get_args(Placement)):
            raise UsageError(f"The placement is one of {', '.join(get_args(Placement))}, not {self.placement!r}.")
        for start_s, end_s in (*self.exclude, *([self.span] if self.span else [])):
            if not start_s < end_s:
                raise UsageError(f"A span must end after it starts, unlike {start_s:g} to {end_s:g} s.")
