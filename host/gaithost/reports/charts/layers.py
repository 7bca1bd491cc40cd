"""Layers that several instruments' charts share."""

import numpy as np

from gaithost.analysis.signal import longest_bridge_s
from gaithost.arrays import Floats
from gaithost.events import Events, Kind, Side
from gaithost.reports.charts.model import Colour, Layer, Line, Points, Shading, Symbol
from gaithost.result import Result

TIME_LABEL = "Time (s)"
_EVENT_MARKS: dict[Kind, tuple[str, Symbol]] = {
    "HS": ("heel strike", "down"),
    "TO": ("toe off", "up"),
    "MS": ("mid-swing", "dot"),
}


def signal_line(time_s: Floats, values: Floats, label: str = "", colour: Colour = "ink") -> Line:
    """A signal on the recording's clock, broken at gaps."""
    if len(time_s) > 1:
        intervals_s = np.diff(time_s)
        breaks = np.flatnonzero(intervals_s > longest_bridge_s(1 / float(np.median(intervals_s)))) + 1
        time_s, values = np.insert(time_s, breaks, time_s[breaks - 1]), np.insert(values, breaks, np.nan)
    return Line(time_s, values, label, colour)


def event_points(events: Events, line: Line, side: Side | None = None) -> tuple[Layer, ...]:
    """One leg's events (or all of them), marked on its signal."""
    return tuple(
        Points(
            times_s,
            np.interp(times_s, line.x, line.y),
            f"{side or ''} {label}".strip().capitalize(),
            side or "ink",
            symbol,
            True,
        )
        for kind, (label, symbol) in _EVENT_MARKS.items()
        if len(times_s := events.times(kind, side))
    )


def walking_shades(result: Result) -> tuple[Layer, ...]:
    shades = Shading(result.bouts, "Walking", "good", strip=True), Shading(result.turns, "Turn", "muted")
    return tuple(shade for shade in shades if shade.spans)
