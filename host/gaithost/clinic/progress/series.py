"""A patient over time: each walking test and each figure, visit by visit, with its verdicts."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Literal

from pydantic import computed_field

from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.fields import View
from gaithost.clinic.progress.change import ChangeView
from gaithost.clinic.progress.context import Comparison, compared_with_healthy
from gaithost.clinic.progress.goals import GoalView, goal_view
from gaithost.clinic.progress.history import History, Walk, get_history
from gaithost.clinic.records.conditions import ConditionsForm
from gaithost.clinic.records.results import injured_side, is_outdated
from gaithost.events import Side
from gaithost.instruments import instrument_named
from gaithost.names import label_of, unit_of
from gaithost.outcomes.change import Change, Measure, Reading, latest_changes
from gaithost.outcomes.goals import AIMS
from gaithost.outcomes.healthy import Band, band_for, remarks_on_test
from gaithost.outcomes.sides import is_right_minus_left, role_of
from gaithost.outcomes.thresholds import Threshold, important_changes
from gaithost.outcomes.trend import Trend, trend_of
from gaithost.outcomes.walking_tests import PROTOCOLS
from gaithost.reports.charts.ranges import calm_range
from gaithost.reports.leanings import leaning_of
from gaithost.reports.meanings import meaning_of

_ALSO_FOLLOWED = {
    "hips": ("weight_support_pct", "left_range_of_motion_deg", "right_range_of_motion_deg"),
    "walker": ("frame_load_pct", "lift_mm", "step_length_m", "distance_m"),
    "plates": ("total_timing_error_pct",),
}
_ALWAYS_FOLLOWED = ("stride_time_cv_pct", "left_stance_pct", "right_stance_pct")


class Point(View):
    session_id: int | None = None
    test_id: int | None = None
    at: datetime
    value: float
    text: str
    sd: float | None = None
    basis: Literal["measured", "estimated"] = "measured"
    note: str | None = None
    doubt: str | None
    set_by_machine: bool
    line: str
    """The label of the line that it lies on."""
    conditions_text: str
    leaning: str = ""
    """For a difference between the legs: which leg, and which way."""


class Line(View):
    """The points of one kind of walk: one setting, leg, pace and course."""

    label: str
    latest: Point
    since_last: Change
    since_baseline: Change
    trend: Trend | None
    """A projection, from five like visits on."""


class Series(ChangeView):
    """Its own change is from the baseline to the latest value that is the patient's own, and not a machine's."""

    name: str
    label: str
    unit: str
    meaning: str
    """What the test or figure is, in a sentence."""
    role: str | None = None
    """`injured` or `healthy`, for a figure of one leg."""
    points: list[Point]
    lines: list[Line]
    """The latest first."""
    since_last: Change
    baseline: float | None
    thresholds: list[Threshold]
    goal: GoalView | None
    band: Band | None = None
    """Healthy volunteers, if any were measured like the latest point."""
    remarks: list[str] = []  # noqa: RUF012
    """What published classes and equations say of the latest test."""
    note: str | None = None
    """What must be known beside the values, or why there are none."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def axis_label(self) -> str:
        return "left ← % → right" if is_right_minus_left(self.name) else self.unit

    def leaning_at(self, at: datetime | None) -> str:
        return next((point.leaning for point in self.points if point.at == at), "")

    @computed_field  # type: ignore[prop-decorator]
    @property
    def chart_range(self) -> tuple[float, float] | None:
        """The range of the value axis. It takes in the goal and the volunteers' band."""
        values = [point.value for point in self.points]
        values += [self.goal.target] if self.goal else []
        values += [self.band.mean - self.band.sd, self.band.mean + self.band.sd] if self.band else []
        return calm_range(values, self.unit, is_right_minus_left(self.name))


class Progress(View):
    instrument: str | None
    instruments: list[str]
    """All that the patient has sessions with, the latest first."""
    series: list[Series]
    tests: list[Series]
    """One for each walking test and pace, the latest first."""
    among_healthy: list[Comparison]
    metrics: list[str]
    """The names that can be asked for."""
    metric_labels: dict[str, str]
    visits: list[date]
    """The days that can be chosen as the baseline."""
    session_count: int
    undated_sessions: int
    """Left out until the therapist gives their time."""
    outdated_sessions: int
    left_out_sessions: int
    simulations_left_out: int
    """Simulated sessions of a patient who also has real ones."""
    simulated: bool
    """Whether the sessions shown are simulated."""


def figures_of_gait(instrument: str | None) -> list[str]:
    """The headline without steps: a day at home and a walk in the gym differ in those whatever the gait."""
    return [name for name in instrument_named(instrument).headline if name != "steps"] if instrument else []


def followed_figures(instrument: str | None, walks: Sequence[Walk]) -> list[str]:
    """Speed, the headline and a few more. Only the headline's figures are named even if no walk has a value."""

    def known(*names: str) -> list[str]:
        return [name for name in names if any(walk.value(name) is not None for walk in walks)]

    also = known(*_ALSO_FOLLOWED.get(instrument or "", ()), *_ALWAYS_FOLLOWED)
    return list(dict.fromkeys([*known("speed_m_s"), *figures_of_gait(instrument), *also]))


def instruments_of(history: History) -> list[str]:
    """The last used first, and those with only undated sessions last."""
    dated_last = sorted((walk.session for walk in history.walks), key=lambda session: session.started_at is not None)
    return list(dict.fromkeys(session.instrument for session in reversed(dated_last)))


def get_progress(
    database: Database,
    actor: Actor,
    patient_id: int,
    instrument: str | None = None,
    metrics: list[str] | None = None,
    wanted: ConditionsForm | None = None,
) -> Progress:
    return progress_of(get_history(database, actor, patient_id), instrument, metrics, wanted)


def progress_of(
    history: History,
    instrument: str | None = None,
    metrics: list[str] | None = None,
    wanted: ConditionsForm | None = None,
) -> Progress:
    """On one instrument, by default the last used: figures from different instruments are not comparable."""
    wanted = wanted or ConditionsForm()
    instruments = instruments_of(history)
    instrument = instrument or next(iter(instruments), None)
    walks = [each for each in history.walks if each.session.instrument == instrument and wanted.admits(each.conditions)]
    dated = [walk for walk in walks if walk.session.started_at]
    known = {name: None for walk in dated for name, metric in walk.figures.items() if metric["value"] is not None}
    in_clinic = [walk.session.dated_at for walk in dated if walk.conditions.setting != "home"]
    return Progress(
        instrument=instrument,
        instruments=instruments,
        series=[figure_series(history, name, dated) for name in metrics or followed_figures(instrument, dated)],
        tests=walking_test_series(history, wanted),
        among_healthy=compared_with_healthy(history, dated),
        metrics=list(known),
        metric_labels={name: label_of(name) for name in known},
        visits=sorted({at.astimezone().date() for at in (*in_clinic, *(each.at for _, each in history.tests))}),
        session_count=len(walks),
        undated_sessions=len(walks) - len(dated),
        outdated_sessions=sum(is_outdated(walk.session) for walk in walks),
        left_out_sessions=history.left_out,
        simulations_left_out=history.simulations_left_out,
        simulated=any(walk.session.simulated for walk in walks),
    )


def figure_series(history: History, name: str, walks: Sequence[Walk]) -> Series:
    found = [walk.figures[name] for walk in walks if name in walk.figures]
    known = [walk for walk in walks if walk.value(name) is not None]
    measure = history.measure(name, found[0]["unit"] if found else unit_of(name))
    readings = [walk.reading(name) for walk in known]
    points = [
        _point(
            measure,
            reading,
            session_id=walk.session.id,
            leaning=leaning_of(name, walk.figures, injured_side(walk.session)),
            **{key: walk.figures[name].get(key) for key in ("sd", "basis", "note")},
        )
        for walk, reading in zip(known, readings, strict=True)
    ]
    remarks = [point.note for point in points[-1:]] or [metric.get("reason") for metric in found]
    injured: Side | None = history.patient.injured  # type: ignore[assignment]
    about = {
        "meaning": meaning_of(name, walks[-1].session.instrument if walks else None),
        "role": role_of(name.partition("_")[0], injured),
        "band": known[-1].band(name, history.person_at(readings[-1].at)) if known else None,
        "note": next((remark for remark in reversed(remarks) if remark), None),
    }
    return _series(history, measure, label_of(name), readings, points).model_copy(update=about)


def walking_test_series(history: History, wanted: ConditionsForm) -> list[Series]:
    tests = [(test, reading) for test, reading in history.tests if wanted.admits(reading.conditions)]
    series = []
    for kind, pace in dict.fromkeys((test.kind, reading.conditions.pace) for test, reading in reversed(tests)):
        protocol = PROTOCOLS[kind]
        measure, is_usual_pace = history.measure(kind, protocol.unit), pace == protocol.pace
        alike = [(test, reading) for test, reading in tests if (test.kind, reading.conditions.pace) == (kind, pace)]
        points = [_point(measure, reading, test_id=test.id) for test, reading in alike]
        label = protocol.title if is_usual_pace else f"{protocol.title}, {pace} pace"
        latest, person = alike[-1][1], history.person_at(alike[-1][1].at)
        about = {
            "band": band_for(kind, person, latest.conditions),
            "remarks": remarks_on_test(kind, latest.value, person, latest.conditions),
        }
        readings = [reading for _, reading in alike]
        series.append(_series(history, measure, label, readings, points, is_usual_pace).model_copy(update=about))
    return series


def _point(measure: Measure, reading: Reading, **others: object) -> Point:
    told = {"text": measure.text(reading.value), "line": reading.conditions.kind_of_walk}
    return Point.model_validate(vars(reading) | told | {"conditions_text": reading.conditions.text} | others)


def _series(
    history: History, measure: Measure, label: str, readings: list[Reading], points: list[Point], has_goal: bool = True
) -> Series:
    baseline_on, goal = history.patient.baseline_on, history.goals.get(measure.name) if has_goal else None
    own = [reading for reading in readings if not reading.set_by_machine]
    # A goal is for the usual pace, so hurrying does not reach it.
    goal_pace = PROTOCOLS[measure.name].pace if measure.name in PROTOCOLS else "own"
    sound = [reading.value for reading in own if not reading.doubt and reading.conditions.pace == goal_pace]
    since_last, since_baseline = latest_changes(measure, readings, baseline_on)
    lines, lower_is_better = [], measure.name in AIMS and AIMS[measure.name].lower_is_better
    for kind_of_walk in dict.fromkeys(point.line for point in reversed(points)):
        rows = [row for row, point in enumerate(points) if point.line == kind_of_walk]
        alike = [readings[row] for row in rows]
        is_only_line = len(alike) == len(readings)
        last, baseline = (since_last, since_baseline) if is_only_line else latest_changes(measure, alike, baseline_on)
        target = goal.target if goal and alike[-1].conditions.pace == goal_pace else None
        trend = trend_of(alike, target, lower_is_better, baseline_on, date.today())
        lines.append(
            Line(label=kind_of_walk, latest=points[rows[-1]], since_last=last, since_baseline=baseline, trend=trend)
        )
    return Series(
        name=measure.name,
        label=label,
        unit=measure.unit,
        meaning=meaning_of(measure.name),
        points=points,
        lines=lines,
        **vars(since_baseline),
        since_last=since_last,
        baseline=next((each.value for each in own if since_baseline.since in (None, each.at)), None),
        thresholds=important_changes(measure.name, measure.group) if own else [],
        goal=goal_view(goal, sound[-1] if sound else None) if goal else None,
    )
