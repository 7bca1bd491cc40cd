"""The time axis of a long recording: the time of day, or the hours since its start if it has no date."""

import math
from dataclasses import replace
from datetime import datetime

from gaithost.arrays import Span
from gaithost.reports.charts.layers import TIME_LABEL
from gaithost.reports.charts.model import Chart, Panel

_LONGEST_IN_SECONDS = 1800  # As in web/static/js/clock.js.
_STEPS_S = (1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, *(3600 * hours for hours in (1, 2, 3, 6, 12, 24, 48, 168)))


def on_the_clock(chart: Chart, duration_s: float, started_at: datetime | None) -> Chart:
    """Only the axis is told differently. The x values stay seconds from the start."""
    if duration_s <= _LONGEST_IN_SECONDS:
        return chart
    label = "Time of day" if started_at else "Hours and minutes from the start"
    start_s = started_at.timestamp() if started_at else None
    panels = (
        replace(panel, clock_label=label, clock_start_s=start_s) if panel.x_label == TIME_LABEL else panel
        for panel in chart.panels
    )
    return replace(chart, panels=tuple(panels))


def span_text(span: Span, duration_s: float, started_at: datetime | None) -> str:
    """A part of a recording, told as its charts' axis tells it."""
    if duration_s <= _LONGEST_IN_SECONDS:
        return "{:g} to {:g} s".format(*span)
    if started_at is None:
        return " to ".join(_elapsed_text(round(at_s), with_seconds=True) for at_s in span)
    first, last = (datetime.fromtimestamp(round(started_at.timestamp() + at_s)) for at_s in span)
    return f"{first:%d %b, %H:%M:%S} to " + f"{last:%d %b, }" * (first.date() != last.date()) + f"{last:%H:%M:%S}"


def clock_ticks(panel: Panel, view: Span, most: int) -> dict[float, str]:
    """Round times within the view, by their seconds from the start."""
    (first_s, last_s), start_s = view, panel.clock_start_s
    step_s = next((step for step in _STEPS_S if (last_s - first_s) / step <= most), math.ceil(last_s - first_s))
    if start_s is None:
        ticks = range(math.ceil(max(first_s, 0) / step_s) * step_s, math.floor(last_s) + 1, step_s)
        return {at_s: _elapsed_text(at_s, with_seconds=step_s < 60) for at_s in ticks}
    first, last = (datetime.fromtimestamp(start_s + edge_s) for edge_s in view)
    midnight_s = first.replace(hour=0, minute=0, second=0, microsecond=0).timestamp() - start_s
    steps = range(math.ceil((first_s - midnight_s) / step_s), math.floor((last_s - midnight_s) / step_s) + 1)
    pattern = "%H:%M" + ":%S" * (step_s < 60) + "\n%d %b" * (first.date() != last.date())
    times_s = (midnight_s + step * step_s for step in steps)
    return {at_s: f"{datetime.fromtimestamp(round(start_s + at_s)):{pattern}}" for at_s in times_s}


def _elapsed_text(at_s: int, with_seconds: bool) -> str:
    return f"{at_s // 3600}:{at_s // 60 % 60:02}" + f":{at_s % 60:02}" * with_seconds
