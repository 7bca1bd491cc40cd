"""Progress and daily use as charts on real dates, for pictures and reports."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta

import numpy as np

from gaithost.arrays import Floats
from gaithost.clinic.progress.context import Comparison
from gaithost.clinic.progress.days import DailyUse
from gaithost.clinic.progress.goals import GoalView
from gaithost.clinic.progress.pain import PainView
from gaithost.clinic.progress.series import Progress, Series
from gaithost.clinic.progress.summary import day_words
from gaithost.reports.charts.model import Band, Bars, Chart, Colour, Layer, Line, Panel, Points, Symbol

_ROW_HEIGHT_IN = 2.9
_LINE_LOOKS: tuple[tuple[Colour, Symbol], ...] = (
    ("accent", "dot"),
    ("motor", "diamond"),
    ("ink", "up"),
    ("muted", "down"),
)
_FARTHEST_GOAL_DAYS = 14
_WIDEST_SD = 5.0


def progress_chart(progress: Progress) -> Chart:
    return series_chart("Progress", progress.series)


def series_chart(title: str, every: Sequence[Series]) -> Chart:
    """A panel for each figure that has a value. Its left and right share one, and so one scale."""
    figures: dict[tuple[str, str], list[Series]] = defaultdict(list)
    for series in (series for series in every if series.points):
        figures[re.sub(r"^(left|right)_", "side_", series.name), series.label.rpartition(" ")[2]].append(series)
    return Chart("progress", title, tuple(map(_panel, figures.values())), row_height_in=_ROW_HEIGHT_IN)


def days_chart(use: DailyUse) -> Chart:
    if not use.days:
        return Chart("days", "Daily use", ())
    days = _days(day.date for day in use.days)
    steps, cued_min, level_pct = np.array([(day.steps, day.cued_min, day.cue_pct) for day in use.days], dtype=float).T
    goal = list(_goal(use.goal, days[0] - 0.5, days[-1] + 0.5, _FARTHEST_GOAL_DAYS)) if use.goal else []
    partial = np.array([day.is_partial for day in use.days])

    def bars(values: Floats, colour: Colour) -> Iterator[Bars]:
        yield Bars(days[~partial], values[~partial], colour=colour)
        if partial.any():
            yield Bars(days[partial], values[partial], "Partly logged day", "muted")

    panels = (
        Panel("", "Steps (estimated)", (*bars(steps, "accent"), *goal), has_dates=True),
        Panel("", "Cued time (min)", tuple(bars(cued_min, "motor")), has_dates=True),
    )
    level = Panel("", "Vibration level (%)", (Bars(days, level_pct, colour="motor"),), y_range=(0, 100), has_dates=True)
    return Chart(
        "days",
        "Daily use",
        (*panels, level) if np.isfinite(level_pct).any() else panels,
        row_height_in=_ROW_HEIGHT_IN - 0.7,
    )


def pain_panel(scores: Sequence[PainView]) -> Panel:
    days, values = _days(each.scored_at for each in scores), np.array([each.score for each in scores], dtype=float)
    layers = (Line(days, values, colour="bad"), Points(days, values, colour="bad"))
    return Panel("", "0 to 10", layers, "Pain", y_range=(-0.3, 10.3), has_dates=True)


def healthy_chart(rows: Sequence[Comparison]) -> Chart:
    """All figures on one scale of z-scores."""
    names = np.array([row.label for row in rows])
    z_scores, across = np.array([row.z_score for row in rows]), np.array([-0.6, len(rows) - 0.4])
    layers = (
        Bars(names, z_scores.clip(-_WIDEST_SD, _WIDEST_SD)),
        Band(across, np.full(2, -1.0), np.full(2, 1.0), "Healthy volunteers’ mean ± 1 SD", "good"),
    )
    panel = Panel("", "z-score", layers, y_range=(-_WIDEST_SD, _WIDEST_SD))
    return Chart("healthy", "Beside healthy volunteers", (panel,) if rows else (), row_height_in=1.7)


def _days(moments: Iterable[date | datetime]) -> Floats:
    local = (
        each.astimezone().replace(tzinfo=None) if isinstance(each, datetime) else datetime.combine(each, time())
        for each in moments
    )
    return np.array([(each - datetime(1970, 1, 1)) / timedelta(days=1) for each in local])


def _panel(sides: list[Series]) -> Panel:
    first, points = sides[0], [point for series in sides for point in series.points]
    days = _days(point.at for point in points)
    start, end = days.min() - 1, days.max() + 1
    layers: list[Layer] = []
    if first.goal:
        layers += _goal(first.goal, start, end)
    across = np.array([start, max([end, *_days([first.goal.due_on] if first.goal else [])])])
    if band := first.band:
        label = f"Healthy volunteers ({band.source.partition(',')[0]}, n {band.n})"
        layers.append(Band(across, np.full(2, band.mean - band.sd), np.full(2, band.mean + band.sd), label, "good"))
    if len(sides) == 1 and (trend := first.lines[0].trend):
        label = "Projection, with its 95% band" if trend.reaches_goal_on else "Trend, with its 95% band"
        layers.append(Band(_days(trend.at), np.array(trend.low), np.array(trend.high), label))
    ranges = [edge for series in sides for edge in series.chart_range or ()]
    if min(ranges) < 0:
        layers.append(Line(across, np.zeros(2), colour="muted"))
    layers += [layer for series in sides for layer in _lines(series, is_one_of_two=len(sides) > 1)]
    title = first.label.partition(" ")[2].capitalize() if len(sides) > 1 else first.label
    if any(point.set_by_machine for point in points):
        title += " (set by the machine)" if first.baseline is None else " (partly set by the machine)"
    elif any(point.basis == "estimated" for point in points):
        title += " (estimated)"
    return Panel("", first.axis_label, tuple(layers), title, y_range=(min(ranges), max(ranges)), has_dates=True)


def _lines(series: Series, is_one_of_two: bool) -> Iterator[Layer]:
    for index, line in enumerate(series.lines):
        colour, symbol = _LINE_LOOKS[index % len(_LINE_LOOKS)]
        names = [line.label] * (len(series.lines) > 1)
        if is_one_of_two:
            colour = "left" if series.name.startswith("left_") else "right"
            names.insert(0, f"{colour} ({series.role})" if series.role else colour)
        own = [point for point in series.points if point.line == line.label]
        days, values = _days(point.at for point in own), np.array([point.value for point in own])
        sound = np.array([not point.doubt for point in own])
        yield Line(days[sound], values[sound], colour=colour)
        yield Points(days[sound], values[sound], ", ".join(names).capitalize(), colour, symbol)
        if not sound.all():
            yield Points(days[~sound], values[~sound], "In doubt", "muted", "cross")


def _goal(goal: GoalView, start: float, end: float, farthest_days: float = np.inf) -> Iterator[Layer]:
    due, level = _days([goal.due_on]), np.full(2, goal.target)
    across = np.array([start, max(end, min(due[0], end + farthest_days))])
    yield Line(across, level, f"Goal: {goal.target_text} by {day_words(goal.due_on)}", style="dashed")
    if start <= due[0] <= across[1]:
        yield Points(due, level[:1], symbol="diamond")
