"""A straight line through like readings, and when it would reach a goal. It is a projection: recovery levels off."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np

from gaithost.outcomes.change import Reading
from gaithost.outcomes.conditions import differences

FEWEST_READINGS = 5
_SHORTEST_DAYS = 7
_DRAWN_POINTS = 12
_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Trend:
    at: list[datetime]
    value: list[float]
    low: list[float]
    high: list[float]
    """`low` and `high` bound the 95% interval of the line."""
    per_week: float
    is_clear: bool
    """Whether the slope's 95% interval leaves out zero."""
    reaches_goal_on: date | None
    """Null unless the line clearly improves toward a goal that is still open, and gets there within as long again as it
    has been followed, on a day that is not yet past."""


def trend_of(
    readings: Sequence[Reading],
    goal: float | None = None,
    lower_is_better: bool = False,
    baseline_on: date | None = None,
    today: date = date.min,
) -> Trend | None:
    """Through the sound readings, from the baseline on, that were made like the latest."""
    alike = [
        each
        for each in readings
        if not (each.doubt or each.set_by_machine or differences(each.conditions, readings[-1].conditions))
        if each.at.astimezone().date() >= (baseline_on or date.min)
    ]
    days = np.array([(each.at - alike[0].at) / _DAY for each in alike])
    # Two walks of one visit are not two pieces of evidence.
    visits, visit = np.unique([each.at.astimezone().date().toordinal() for each in alike], return_inverse=True)
    if len(visits) < FEWEST_READINGS or days[-1] < _SHORTEST_DAYS:
        return None
    from scipy.special import stdtrit

    x, y = (np.bincount(visit, values) / np.bincount(visit) for values in (days, [each.value for each in alike]))
    slope, intercept = np.polyfit(x, y, 1)
    spread = np.sqrt(np.sum((y - intercept - slope * x) ** 2) / (len(x) - 2))
    margin, leverage = stdtrit(len(x) - 2, 0.975) * spread, np.sum((x - x.mean()) ** 2)
    is_clear = bool(abs(slope) > max(margin / np.sqrt(leverage), 1e-9))
    goal_day = (goal - intercept) / slope if goal is not None and is_clear else None
    if goal is not None and goal_day is not None:
        better = -1 if lower_is_better else 1
        is_ahead = better * slope > 0 and better * (goal - alike[-1].value) > 0
        is_in_sight = days[-1] < goal_day <= 2 * days[-1]
        if not (is_ahead and is_in_sight and (alike[0].at + goal_day * _DAY).astimezone().date() >= today):
            goal_day = None
    drawn = np.linspace(0, goal_day or days[-1], _DRAWN_POINTS)
    line, half = intercept + slope * drawn, margin * np.sqrt(1 / len(x) + (drawn - x.mean()) ** 2 / leverage)
    at = [alike[0].at + day * _DAY for day in drawn.tolist()]
    value, low, high = (each.round(5).tolist() for each in (line, line - half, line + half))
    return Trend(at, value, low, high, round(7 * slope, 5), is_clear, at[-1].astimezone().date() if goal_day else None)
