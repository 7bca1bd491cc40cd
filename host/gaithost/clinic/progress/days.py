"""A patient's use of the ankle device, day by day."""

from collections import defaultdict
from datetime import date, timedelta
from itertools import combinations
from statistics import fmean

from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.tables import Json, Session
from gaithost.clinic.fields import View
from gaithost.clinic.progress.goals import GoalView, goal_view
from gaithost.clinic.progress.history import History, get_history
from gaithost.clinic.records.wearers import period_of
from gaithost.outcomes.goals import DAILY_STEPS

_LONGEST_FILLED_GAP = timedelta(days=60)
_WEEK = timedelta(days=7)
_FEWEST_DAYS = 3


class Use(View):
    steps: int
    """The steps of both legs: twice the strides of the one that wore the device, so an estimate."""
    cued_min: float


class Day(View):
    date: date
    steps: int | None
    """Null on a day with no log."""
    cued_min: float | None
    cue_pct: float | None = None
    """The vibration level of the day's longest cued session. Null if it is not known."""


class DailyUse(View):
    days: list[Day]
    logged_days: int
    mean: Use | None
    """Over the days with a log."""
    last_week_steps: int | None
    """The mean of the logged days among the last seven, if there are three or more."""
    goal: GoalView | None
    undated: Use | None
    """What was logged while the board's clock was not set."""
    simulated: bool


def get_daily_use(database: Database, actor: Actor, patient_id: int) -> DailyUse:
    return daily_use_of(get_history(database, actor, patient_id))


def daily_use_of(history: History) -> DailyUse:
    """From the boards' own logs. A live session is left out, as the board has logged the same steps.

    A guided walk adds to a day of use but makes none: a minute in the clinic says nothing about that day.
    """
    logs: dict[date | None, list[tuple[Session, Json]]] = defaultdict(list)
    simulated = False
    for session in sorted((walk.session for walk in history.walks), key=lambda session: session.source == "guided"):
        for row in session.result.summary.get("days", ()) if session.source != "live" else ():
            day = date.fromisoformat(row["date"]) if row["date"] and session.started_at else None
            if session.source != "guided" or day in logs:
                logs[day].append((session, row))
                simulated |= session.simulated
    rows = {day: _counted_once(same) if day else [row for _, row in same] for day, same in logs.items()}
    use = {
        day: Use(steps=sum(row["steps"] for row in same), cued_min=round(sum(row["cued_min"] for row in same), 2))
        for day, same in rows.items()
    }
    days: list[Day] = []
    for day in sorted(day for day in use if day):
        while days and timedelta(days=1) < day - days[-1].date <= _LONGEST_FILLED_GAP:
            days.append(Day(date=days[-1].date + timedelta(days=1), steps=None, cued_min=None))
        days.append(Day(date=day, cue_pct=_level_pct(rows[day]), **use[day].model_dump()))
    logged = [each for day, each in use.items() if day]
    mean = _mean(logged) if logged else None
    last_week, goal = _last_week_steps(days), history.goals.get(DAILY_STEPS)
    is_theirs = history.is_simulated or not simulated
    return DailyUse(
        last_week_steps=last_week,
        goal=goal_view(goal, last_week if is_theirs else None) if goal else None,
        days=days,
        logged_days=len(logged),
        mean=mean,
        undated=use.get(None),
        simulated=simulated,
    )


def _counted_once(logs: list[tuple[Session, Json]]) -> list[Json]:
    """Each board counts the steps of both legs. Of two that were worn at once, the one with more steps counts."""
    if not any(_are_worn_at_once(one, other) for (one, _), (other, _) in combinations(logs, 2)):
        return [row for _, row in logs]
    by_board: dict[str | None, list[Json]] = defaultdict(list)
    for session, row in logs:
        by_board[_board_of(session)].append(row)
    return max(by_board.values(), key=lambda rows: sum(row["steps"] for row in rows))


def _are_worn_at_once(one: Session, other: Session) -> bool:
    (start, end), (other_start, other_end) = period_of(one), period_of(other)
    return _board_of(one) != _board_of(other) and start < other_end and other_start < end


def _board_of(session: Session) -> str | None:
    return session.origin and session.origin.rpartition("/")[0]


def _level_pct(rows: list[Json]) -> float | None:
    level_pct: float | None = max(rows, key=lambda row: (row["cued_min"], row["steps"])).get("cue_pct")
    return level_pct


def _mean(days: list[Use]) -> Use:
    return Use(steps=round(fmean(day.steps for day in days)), cued_min=round(fmean(day.cued_min for day in days), 2))


def _last_week_steps(days: list[Day]) -> int | None:
    steps = [day.steps for day in days if day.steps is not None and day.date > days[-1].date - _WEEK]
    return round(fmean(steps)) if len(steps) >= _FEWEST_DAYS else None
