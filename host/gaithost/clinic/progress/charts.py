"""Progress and daily use as charts, for pictures and reports."""

import re
from collections import defaultdict
from datetime import datetime

import numpy as np

from gaithost.clinic.progress.days import DailyUse
from gaithost.clinic.progress.series import Progress, Series
from gaithost.reports.charts.model import Bars, Chart, Colour, Layer, Line, Panel, Points


def progress_chart(progress: Progress) -> Chart:
    """A panel for each figure that has a value. Its left and right share one, and so one scale."""
    figures: dict[str, list[Series]] = defaultdict(list)
    for series in progress.series:
        if series.points:
            figures[re.sub(r"^(left|right)_", "side_", series.name)].append(series)
    first = min((series.points[0].at for series in progress.series if series.points), default=None)
    return Chart("progress", "Progress", tuple(_panel(sides, first) for sides in figures.values() if first))


def days_chart(use: DailyUse) -> Chart:
    if not use.days:
        return Chart("days", "Daily use", ())
    first = use.days[0].date
    days = np.array([(day.date - first).days for day in use.days], dtype=float)
    steps, cued_min, level_pct = np.array([(day.steps, day.cued_min, day.cue_pct) for day in use.days], dtype=float).T
    panels = (
        Panel(f"Days since {first}", "Steps (estimated)", (Bars(days, steps),)),
        Panel(f"Days since {first}", "Cued time (min)", (Bars(days, cued_min, colour="motor"),)),
    )
    level = Panel(panels[0].x_label, "Vibration level (%)", (Bars(days, level_pct, colour="motor"),))
    return Chart("days", "Daily use", (*panels, level) if np.isfinite(level_pct).any() else panels)


def _panel(sides: list[Series], first: datetime) -> Panel:
    layers: list[Layer] = []
    for series in sides:
        days = np.array([(point.at - first).total_seconds() / 86_400 for point in series.points])
        values = np.array([point.value for point in series.points])
        side = series.name.partition("_")[0]
        colour: Colour = "left" if side == "left" else "right" if side == "right" else "accent"
        label = side.capitalize() if len(sides) > 1 else ""
        layers += [Line(days, values, colour=colour), Points(days, values, label, colour=colour)]
    for threshold in series.thresholds if series.baseline is not None else ():
        level = np.full(2, (series.baseline or 0) + threshold.change)
        label = f"+{threshold.change:.2f} {threshold.size}"
        layers.append(Line(days[[0, -1]], level, label, "muted" if threshold.size == "meaningful" else "ink", "dashed"))
    title = series.label.partition(" ")[2].capitalize() if len(sides) > 1 else series.label
    if any(point.set_by_machine for point in series.points):
        title += " (set by the machine)" if series.baseline is None else " (partly set by the machine)"
    elif any(point.basis == "estimated" for point in series.points):
        title += " (estimated)"
    if series.thresholds:
        title += f"\nlines: {series.thresholds[0].source}"
    return Panel(f"Days since {first.astimezone():%Y-%m-%d}", series.unit, tuple(layers), title)
