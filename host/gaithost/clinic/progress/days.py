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
from gaithost.clinic.progress.logged_time import is_whole_day, logged_s, logged_spans
from gaithost.clinic.records.wearers import period_of
from gaithost.clinic.wording import counted
from gaithost.outcomes.goals import DAILY_STEPS

_LONGEST_FILLED_GAP = timedelta(days=60)
_WEEK = timedelta(days=7)
_FEWEST_DAYS = 3
_Log = tuple[Session, Json]
"""A session, and its row for one day."""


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
    is_partial: bool = False
    """Only a part of the day is logged, so the patient may have taken more steps."""


class DailyUse(View):
    days: list[Day]
    logged_days: int
    whole_days: int
    """The logged days that are not partial."""
    mean: Use | None
    """Over the whole days. If there is none, it is over the partial ones, and the true mean may be higher."""
    mean_text: str
    """The mean in a sentence that says which days it is over. Empty if no day is logged."""
    last_week_steps: int | None
    """The mean of the whole days among the last seven, if there are three or more."""
    goal: GoalView | None
    undated: Use | None
    """What was logged while the board's clock was not set."""
    simulated: bool


def get_daily_use(database: Database, actor: Actor, patient_id: int) -> DailyUse:
    return daily_use_of(get_history(database, actor, patient_id))


def daily_use_of(history: History) -> DailyUse:
    logs = _logs_by_day([walk.session for walk in history.walks])
    sessions = {session for same in logs.values() for session, _ in same}
    spans = {session.id: logged_spans(session, history.loans) for session in sessions}
    days: list[Day] = []
    for day in sorted(day for day in logs if day):
        once = _counted_once(logs[day])
        use, logged = _use(once), [span for session, _ in once for span in spans[session.id]]
        if not (use.steps or logged_s(logged, day)):
            continue  # The device lay on the clinic's shelf, or the day is left out of the analysis.
        while days and timedelta(days=1) < day - days[-1].date <= _LONGEST_FILLED_GAP:
            days.append(Day(date=days[-1].date + timedelta(days=1), steps=None, cued_min=None))
        days.append(Day(date=day, cue_pct=_level_pct(once), is_partial=not is_whole_day(logged, day), **dict(use)))
    known = [day for day in days if day.steps is not None]
    whole = [day for day in known if not day.is_partial]
    mean = _mean(whole or known) if known else None
    last_week = [day for day in whole if day.date > days[-1].date - _WEEK]
    last_week_steps = _mean(last_week).steps if len(last_week) >= _FEWEST_DAYS else None
    simulated = any(session.simulated for session in sessions)
    goal, is_theirs = history.goals.get(DAILY_STEPS), history.is_simulated or not simulated
    return DailyUse(
        days=days,
        logged_days=len(known),
        whole_days=len(whole),
        mean=mean,
        mean_text=_mean_text(mean, len(whole), len(known) - len(whole)) if mean else "",
        last_week_steps=last_week_steps,
        goal=goal_view(goal, last_week_steps if is_theirs else None) if goal else None,
        undated=_use(logs[None]) if None in logs else None,
        simulated=simulated,
    )


def _logs_by_day(sessions: list[Session]) -> dict[date | None, list[_Log]]:
    """From the boards' own logs. A live session is left out, as the board has logged the same steps.

    A guided walk adds to a day of use but makes none: a minute in the clinic says nothing about that day.
    """
    logs: dict[date | None, list[_Log]] = defaultdict(list)
    for session in sorted(sessions, key=lambda session: session.source == "guided"):
        for row in session.result.summary.get("days", ()) if session.source != "live" else ():
            day = date.fromisoformat(row["date"]) if row["date"] and session.started_at else None
            if session.source != "guided" or day in logs:
                logs[day].append((session, row))
    return logs


def _counted_once(logs: list[_Log]) -> list[_Log]:
    """Each board counts the steps of both legs. Of two that were worn at once, the one with more steps counts."""
    if not any(_are_worn_at_once(one, other) for (one, _), (other, _) in combinations(logs, 2)):
        return logs
    by_board: dict[str | None, list[_Log]] = defaultdict(list)
    for session, row in logs:
        by_board[_board_of(session)].append((session, row))
    return max(by_board.values(), key=lambda own: _use(own).steps)


def _are_worn_at_once(one: Session, other: Session) -> bool:
    (start, end), (other_start, other_end) = period_of(one), period_of(other)
    return _board_of(one) != _board_of(other) and start < other_end and other_start < end


def _board_of(session: Session) -> str | None:
    return session.origin and session.origin.rpartition("/")[0]


def _use(logs: list[_Log]) -> Use:
    rows = [row for _, row in logs]
    return Use(steps=sum(row["steps"] for row in rows), cued_min=round(sum(row["cued_min"] for row in rows), 2))


def _level_pct(logs: list[_Log]) -> float | None:
    longest = max((row for _, row in logs), key=lambda row: (row["cued_min"], row["steps"]))
    level_pct: float | None = longest.get("cue_pct")
    return level_pct


def _mean(days: list[Day]) -> Use:
    steps, cued_min = fmean(day.steps or 0 for day in days), fmean(day.cued_min or 0 for day in days)
    return Use(steps=round(steps), cued_min=round(cued_min, 2))


def _mean_text(mean: Use, whole: int, partial: int) -> str:
    told = f"On average {mean.steps:,} steps (estimate) and {mean.cued_min:.0f} cued minutes a day, over"
    partly_logged = counted(partial, "partly logged day")
    if not whole:
        return f"{told} {partly_logged}. The true figures may be higher."
    return f"{told} {counted(whole, 'whole day')}" + f", without {partly_logged}" * bool(partial) + "."
