"""Layers that several instruments' charts share."""

import numpy as np

from gaithost.analysis.parameters import mean_and_sd
from gaithost.analysis.signal import longest_bridge_s
from gaithost.arrays import Bools, Floats
from gaithost.events import SIDES, Events, Kind, Side
from gaithost.reports.charts.model import Band, Colour, Layer, Line, Points, Shading, Symbol
from gaithost.result import Result

TIME_LABEL = "Time (s)"
CYCLE_LABEL = "Gait cycle from heel strike (%)"
ROTATION_LABEL = "Rotation (deg/s, swing +)"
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
    stairs = tuple(sorted(span for flights in result.details.get("stairs", {}).values() for span in flights))
    shades = (
        Shading(result.bouts, "Walking", "good", strip=True),
        Shading(result.turns, "Turn", "muted"),
        Shading(stairs, "Stairs", "bad"),
    )
    return tuple(shade for shade in shades if shade.spans)


def mean_curve(x: Floats, cycles: Floats, side: Side) -> tuple[Layer, ...]:
    """The mean of a row per cycle, in a band of one SD."""
    mean, sd = mean_and_sd(cycles)
    return Band(x, mean - sd, mean + sd, colour=side), Line(x, mean, side.capitalize(), side, "bold")


def counted_strides(result: Result, side: Side) -> Bools:
    strides = result.tables["strides"]
    return np.asarray(strides["counted"] & (strides["side"] == side), dtype=bool)


def stride_points(result: Result, column: str) -> tuple[Layer, ...]:
    """A column of the strides, for each leg against time."""
    strides, rows = result.tables["strides"], {side: counted_strides(result, side) for side in SIDES}
    return tuple(
        Points(strides["end_s"][rows[side]], strides[column][rows[side]], side.capitalize(), side) for side in SIDES
    )
