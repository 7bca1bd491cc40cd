"""The report of a patient's progress, for the doctor: a few sentences, then tests, goals and figures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.attachments import Export, file_name
from gaithost.clinic.database.connection import Database
from gaithost.clinic.errors import NotFoundError
from gaithost.clinic.exports.printouts.common import (
    ESTIMATE_NOTE,
    about_patient,
    capitalised,
    day_text,
    dotted,
    marked,
    moment_text,
    origin,
    printed,
    shortened,
)
from gaithost.clinic.exports.printouts.instruments import gait_type_table, gaitograms
from gaithost.clinic.progress.charts import days_chart, healthy_chart, pain_panel, series_chart
from gaithost.clinic.progress.context import Comparison
from gaithost.clinic.progress.days import DailyUse, daily_use_of
from gaithost.clinic.progress.gait_types import gait_types_of
from gaithost.clinic.progress.goals import GoalView
from gaithost.clinic.progress.history import History, get_history
from gaithost.clinic.progress.series import Progress, Series, progress_of
from gaithost.clinic.progress.summary import GOAL_STATES, day_words, summary_of
from gaithost.clinic.records.conditions import ConditionsForm
from gaithost.clinic.records.patients import get_patient
from gaithost.clinic.wording import counted
from gaithost.instruments import instrument_named
from gaithost.outcomes.change import Change
from gaithost.reports.pdf.content import Report, Section, Table, Text

_MOST_PANELS = 6
_MOST_SESSIONS = 20
_MOST_COLUMNS = 6
_MOST_LINES = 2
_LONGEST_OPENING = 3000


def export_progress_report(
    database: Database,
    actor: Actor,
    patient_id: int,
    instrument: str | None = None,
    metrics: list[str] | None = None,
    wanted: ConditionsForm | None = None,
) -> Export:
    patient, history = get_patient(database, actor, patient_id), get_history(database, actor, patient_id)
    progress, use, summary = (
        progress_of(history, instrument, metrics, wanted),
        daily_use_of(history),
        summary_of(history),
    )
    known = [series for series in progress.series if series.points]
    if not (known or progress.tests):
        raise NotFoundError("This patient has no dated session with figures, and no walking test, to report yet.")
    is_all_simulated = history.is_simulated
    report = Report(
        title="Gait progress",
        name=patient.name,
        facts=(about_patient(patient), _period(progress, known, wanted)),
        opening=tuple(filter(None, shortened(summary.text, _LONGEST_OPENING, most_lines=30).split("\n"))),
        warnings=_gaps_in(progress, is_all_simulated),
        sections=(
            *_tests(history, progress.tests),
            _goals(summary.goals, [*progress.tests, *known]),
            Text("Cue trial", tuple(history.trial.sentences) if history.trial else (), 7.6),
            *_by_the_sensors(progress, known),
            *(gaitograms(database, history, wanted) if progress.instrument == "plates" else ()),
            *([gait_type_table(gait_types_of(database, history, wanted))] if progress.instrument == "legs" else []),
            *_daily_use(use),
            *_beside_healthy(progress.among_healthy),
            _by_session(_first(known, _MOST_COLUMNS)),
            Text("Notes", (shortened(patient.notes),) if patient.notes else ()),
        ),
        footer=origin(actor),
        simulated=is_all_simulated,
    )
    content = printed(database, actor, report)
    audit.note_alone(database, actor, "exported", history.patient, "pdf")
    return Export(file_name(patient.name, "progress", suffix="pdf"), content)


def _period(progress: Progress, known: Sequence[Series], wanted: ConditionsForm | None) -> str:
    times = [point.at for series in (*known, *progress.tests) for point in series.points]
    tests, sessions = (
        sum(len(each.points) for each in progress.tests),
        progress.session_count - progress.undated_sessions,
    )
    counts = ", ".join(counted(*each) for each in ((tests, "walking test"), (sessions, "session")) if each[0])
    only = wanted and wanted.words and f"tables and charts show only: {wanted.words}"
    return dotted(f"{counts}, {' to '.join(dict.fromkeys(map(day_text, (min(times), max(times)))))}", only)


def _gaps_in(progress: Progress, is_all_simulated: bool) -> tuple[str, ...]:
    texts = {
        "Left out, as their time is unknown: {}.": progress.undated_sessions,
        "Left out by the therapist: {}.": progress.left_out_sessions,
        "Analysed by an earlier version, or with an earlier weight or injured side: {}.": progress.outdated_sessions,
        "Simulated, and not this patient’s walk: {}.": progress.session_count
        * (progress.simulated and not is_all_simulated),
    }
    return tuple(text.format(counted(count)) for text, count in texts.items() if count)


def _tests(history: History, tests: Sequence[Series]) -> Iterator[Section]:
    yield _changes("Walking tests", "Test", tests)
    chart = series_chart("", _first([series for series in tests if len(series.points) > 1], _MOST_PANELS - 1))
    yield replace(chart, panels=(*chart.panels, *([pain_panel(history.pain)] if len(history.pain) > 1 else [])))


def _goals(goals: Sequence[GoalView], every: Sequence[Series]) -> Table:
    projected = {
        series.name: f"Projection: around {day_words(line.trend.reaches_goal_on)} at the present rate"
        for series in every
        for line in series.lines[:1]
        if line.trend and line.trend.reaches_goal_on
    }
    rows = tuple(
        (
            goal.label,
            f"{goal.target_text} {goal.unit}",
            goal.latest_text or "–",
            day_words(goal.due_on),
            dotted(GOAL_STATES[goal.state].capitalize(), projected.get(goal.measure)),
        )
        for goal in goals
    )
    return Table("Goals", ("For", "Target", "Latest", "By", "State"), rows, (3, 2, 1.3, 2, 7), range(1, 3))


def _by_the_sensors(progress: Progress, known: list[Series]) -> Iterator[Section]:
    if progress.instrument:
        known = sorted(known, key=_is_the_machines)
        yield _changes(f"Figures from the sensors · {instrument_named(progress.instrument).title}", "Figure", known)
        drawn = [series for series in known if len(series.points) > 1]
        chart = series_chart("", [series for series in drawn if not _is_the_machines(series)] or drawn)
        for first in (0, _MOST_PANELS):
            yield replace(chart, panels=chart.panels[first : first + _MOST_PANELS])


def _is_the_machines(series: Series) -> bool:
    return all(point.set_by_machine for point in series.points)


def _daily_use(use: DailyUse) -> Iterator[Section]:
    if use.logged_days == 1:
        yield Text("Daily use", (use.mean_text,))
    elif use.logged_days:
        yield days_chart(use)
        yield Text("", (use.mean_text,), 7.6)


def _beside_healthy(rows: Sequence[Comparison]) -> Iterator[Section]:
    lines = tuple(
        (
            f"{row.label}, {row.unit}\n{row.meaning}",
            row.value_text,
            row.band_text,
            f"{row.z_score:+z.1f}",
            f"{row.band.who} ({row.band.source}, n {row.band.n})",
        )
        for row in rows
    )
    note = "Mean ± standard deviation. The groups are small and no norm: this is context, not a pass or fail."
    headings = ("Figure", "Patient", "Volunteers", "z-score", "Who")
    yield Table("Beside healthy volunteers", headings, lines, (5, 1.1, 1.6, 1.1, 5.8), range(1, 4), note)
    if len(rows) > 1:
        yield replace(healthy_chart(rows), title="")


def _first(known: list[Series], most: int) -> list[Series]:
    """The first few figures, but never a left leg's without the right's."""
    splits_a_pair = len(known) > most and known[most].name.startswith("right_")
    return known[: most - splits_a_pair]


def _changes(title: str, heading: str, known: Sequence[Series]) -> Table:
    """Each reason is given once, under the table, with a number that the cells refer to."""
    reasons: dict[str, int] = {}

    def numbered(reason: str | None) -> str:
        return f" [{reasons.setdefault(reason, len(reasons) + 1)}]" if reason else ""

    def cell(change: Change, series: Series) -> str:
        if change.since is None:
            return "–"
        unit, earlier = series.unit, series.leaning_at(change.since)
        amount = f"{change.change_text} {'points' if unit == '%' else unit}\nsince {day_words(change.since)}"
        amount += f", when it was {earlier}" * bool(earlier)
        return amount + f"\n{change.verdict.capitalize()}{numbered(change.explanation)}" * bool(change.verdict)

    def remark(series: Series, doubt: str | None) -> str | None:
        told = f"in doubt: {doubt}" if doubt else series.note
        return told and f"{told[0].upper()}{told[1:].rstrip('.')}."

    rows = tuple(
        (
            marked(series.label + f" ({series.role})" * bool(series.role), line.latest.basis == "estimated")
            + f"\n{series.meaning}" * (line is series.lines[0]),
            f"{line.latest.text} {series.unit}{numbered(remark(series, line.latest.doubt))}"
            + f"\n{capitalised(line.latest.leaning)}" * bool(line.latest.leaning),
            f"{day_words(line.latest.at)}, {line.latest.conditions_text}",
            cell(line.since_last, series),
            cell(line.since_baseline, series),
        )
        for series in known
        for line in series.lines[:_MOST_LINES]
    )
    notes = [f"[{number}] {reason}" for reason, number in reasons.items()]
    notes += [ESTIMATE_NOTE] * any(point.basis == "estimated" for series in known for point in series.points)
    headings = (heading, "Latest", "When and how", "Since the last visit", "Since the baseline")
    return Table(title, headings, rows, (5.6, 2.4, 3, 3.2, 3.2), note="\n".join(notes))


def _by_session(known: Sequence[Series]) -> Table:
    every = sorted(
        {(point.at, point.session_id or 0, point.conditions_text) for each in known for point in each.points}
    )
    shown = every if len(every) <= _MOST_SESSIONS else [every[0], *every[1 - _MOST_SESSIONS :]]
    columns = [
        {point.session_id: point.text + "*" * point.set_by_machine + "?" * bool(point.doubt) for point in series.points}
        for series in known
    ]
    lines = tuple(
        (moment_text(at), how, *(column.get(session_id, "–") for column in columns)) for at, session_id, how in shown
    )
    cells = "".join(cell for column in columns for cell in column.values())
    note = f"The first and the latest {len(shown) - 1} of {len(every)} sessions. " * (len(shown) < len(every))
    note += "* Set by the machine, not the patient’s own. " * ("*" in cells) + "? In doubt." * ("?" in cells)
    has_leanings = any(point.leaning for series in known for point in series.points)
    note += " Between the legs, minus is more on the left and plus more on the right." * has_leanings
    headings = ("Session", "How", *(f"{series.label}\n{series.unit}" for series in known))
    return Table("Session by session", headings, lines, (1.9, 1.9, *[1.4] * len(known)), range(2, len(headings)), note)
