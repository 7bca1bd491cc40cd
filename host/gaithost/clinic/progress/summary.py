"""The few sentences that open a patient's page and report. The therapist can put them in their own words."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import pairwise

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, find
from gaithost.clinic.database.tables import Patient
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.fields import Form, Notes, View
from gaithost.clinic.progress.days import DailyUse, daily_use_of
from gaithost.clinic.progress.goals import GoalView, goal_view
from gaithost.clinic.progress.history import History, Walk, get_history, history_of
from gaithost.clinic.progress.series import (
    Line,
    Series,
    figure_series,
    followed_figures,
    instruments_of,
    walking_test_series,
)
from gaithost.clinic.records.conditions import ConditionsForm
from gaithost.outcomes.change import Change, verdict_words
from gaithost.outcomes.conditions import CARRIED_OVER, TITLES
from gaithost.outcomes.goals import DAILY_STEPS
from gaithost.outcomes.pain import pain_change
from gaithost.outcomes.walking_tests import PROTOCOLS

GOAL_STATES = {"reached": "reached", "open": "not yet reached", "overdue": "not reached in time"}
_MOST_TESTS = 3
_MOST_LINES = 2


class SummaryForm(Form):
    text: Notes
    """Empty goes back to the draft."""
    draft: str | None = None
    """The draft that was read. If new results have changed it since, the text is refused."""


class Summary(View):
    text: str
    """What a report opens with, a sentence or two on each line."""
    draft: str
    is_edited: bool
    earlier_text: str | None
    """The therapist's wording from before the latest results. It is no longer printed, as its figures may be old."""
    goals: list[GoalView]


def get_summary(database: Database, actor: Actor, patient_id: int) -> Summary:
    return summary_of(get_history(database, actor, patient_id))


def edit_summary(database: Database, actor: Actor, patient_id: int, form: SummaryForm) -> Summary:
    with database.writing() as transaction:
        history = history_of(transaction, find(transaction, Patient, patient_id))
        draft = summary_of(history).draft
        if form.draft not in (None, draft):
            raise ConflictError("New results have come in since you opened this. Copy your text, and reload.")
        history.patient.edited_summary = {"text": form.text, "draft": draft} if form.text not in ("", draft) else {}
        audit.note(transaction, actor, "changed", history.patient, "summary")
    return summary_of(history)


def summary_of(history: History) -> Summary:
    use, tests = daily_use_of(history), walking_test_series(history, ConditionsForm())
    goals = _goals(history, use, tests)
    sentences = [
        *_about_tests(tests),
        *_about_sensors(history),
        *_about_aids(history),
        *_about_days(use),
        *_about_pain_and_cue(history),
    ]
    draft = "\n".join([*sentences, *map(_about_goal, goals)])
    edited = history.patient.edited_summary
    is_edited = edited.get("draft") == draft
    return Summary(
        text=edited["text"] if is_edited else draft,
        draft=draft,
        is_edited=is_edited,
        earlier_text=None if is_edited else edited.get("text"),
        goals=goals,
    )


def day_words(when: date | datetime) -> str:
    day = when.astimezone() if isinstance(when, datetime) else when
    return f"{day.day} {day:%b %Y}"


def change_words(change: Change, unit: str) -> str:
    """Such as "+0.16 m/s since 6 Mar 2025, a real gain"."""
    if change.since is None:
        return ""
    amount = f"{change.change_text} {'points' if unit == '%' else unit} since {day_words(change.since)}"
    return ", ".join(filter(None, (amount, verdict_words(change))))


def _goals(history: History, use: DailyUse, tests: list[Series]) -> list[GoalView]:
    shown = {series.name: series.goal for series in tests if series.goal} | {DAILY_STEPS: use.goal}
    for measure in history.goals.keys() - {DAILY_STEPS, *PROTOCOLS}:
        walks = [walk for walk in history.walks if walk.session.started_at]
        shown[measure] = figure_series(history, measure, walks).goal
    return [shown.get(measure) or goal_view(goal, None) for measure, goal in history.goals.items()]


def _about_line(label: str, series: Series, line: Line, since_last: Change) -> str:
    latest, unit, since_baseline = line.latest, series.unit, line.since_baseline
    about = "about " * (latest.basis == "estimated")
    changes = dict.fromkeys(filter(None, (change_words(since_last, unit), change_words(since_baseline, unit))))
    value = latest.leaning or f"{about}{latest.text} {unit}"
    told = f"{label}: {value} on {day_words(latest.at)} ({latest.conditions_text})."
    if since_baseline.since and (earlier := series.leaning_at(since_baseline.since)):
        told += f" On {day_words(since_baseline.since)} it was {earlier}."
    if changes:
        return f"{told} That is {'; and '.join(changes)}."
    return f"{told} It is in doubt: {latest.doubt.rstrip('.')}." if latest.doubt else told


def _about_tests(tests: list[Series]) -> Iterator[str]:
    for series in tests[:_MOST_TESTS]:
        line = series.lines[0]
        yield " ".join([_about_line(series.label, series, line, line.since_last), *series.remarks])


def _about_sensors(history: History) -> Iterator[str]:
    """The patient's own speed, or else the leading figure, on the latest instrument that has it."""
    own: list[tuple[str, list[Walk]]] = []
    for instrument in instruments_of(history):
        walks = [walk for walk in history.walks if walk.session.instrument == instrument and walk.session.started_at]
        own += [
            (name, walks) for name in followed_figures(instrument, walks) if any(walk.is_own(name) for walk in walks)
        ]
    for name, walks in sorted(own, key=lambda pair: pair[0] != "speed_m_s")[:1]:
        series = figure_series(history, name, walks)
        label = f"{series.label} by the {'simulated ' * any(walk.session.simulated for walk in walks)}sensors"
        for line in [line for line in series.lines if not line.latest.set_by_machine][:_MOST_LINES]:
            # One day at home against the one before is mostly chance.
            since_last = Change() if line.label.startswith("at home") else line.since_last
            yield _about_line(label, series, line, since_last)


def _about_aids(history: History) -> Iterator[str]:
    walks = [(walk.session.dated_at, walk.conditions) for walk in history.walks if walk.session.started_at]
    visits = sorted([*walks, *((each.at, each.conditions) for _, each in history.tests)], key=lambda visit: visit[0])
    for name in CARRIED_OVER:
        known = [(at, conditions.words(name)) for at, conditions in visits if getattr(conditions, name)]
        changes = [(before, after, at) for (_, before), (at, after) in pairwise(known) if before != after]
        for before, after, at in changes[-1:]:
            yield f"{TITLES[name]}: changed from {before} to {after} on {day_words(at)}."


def _about_days(use: DailyUse) -> Iterator[str]:
    if use.last_week_steps is not None:
        steps = f"about {use.last_week_steps:,} {'simulated ' * use.simulated}steps a day"
        yield f"At home: {steps} in the week to {day_words(use.days[-1].date)}."


def _about_pain_and_cue(history: History) -> Iterator[str]:
    if history.pain:
        first, last = history.pain[0], history.pain[-1]
        change = f" Since {day_words(first.scored_at)} it is {pain_change(first.score, last.score).words}."
        label = "Simulated pain" if first.simulated or last.simulated else "Pain"
        yield f"{label}: {last.score} of 10 on {day_words(last.scored_at)}." + change * (len(history.pain) > 1)
    if trial := history.trial:
        when = f" on {day_words(trial.started_at)}" if trial.started_at else ""
        yield f"{'Simulated cue' if trial.simulated else 'Cue'} trial{when}: {trial.sentences[0]}"


def _about_goal(goal: GoalView) -> str:
    target = goal.target_text if goal.measure == DAILY_STEPS else f"{goal.target_text} {goal.unit}"
    return f"Goal for {goal.label.lower()}: {target} by {day_words(goal.due_on)}, {GOAL_STATES[goal.state]}."
