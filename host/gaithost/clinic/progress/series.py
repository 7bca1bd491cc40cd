"""A patient over time: each figure session by session, and use per day."""

from collections import defaultdict
from datetime import date, datetime, timedelta
from statistics import fmean
from typing import Literal

from sqlalchemy import orm

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import Json, Patient, Session, StoredResult
from gaithost.clinic.fields import View
from gaithost.clinic.progress.change import Change
from gaithost.clinic.records.results import is_outdated
from gaithost.clinic.records.sessions import IS_OWN_WALK, visible_sessions
from gaithost.instruments import instrument_named
from gaithost.names import label_of, unit_of
from gaithost.outcomes.change import SPEED_THRESHOLDS, Threshold, change_of, is_machine_speed
from gaithost.reports.summary import number_text

_ALSO_FOLLOWED = ("speed_m_s", "stride_time_cv_pct", "left_stance_pct", "right_stance_pct")
_LONGEST_FILLED_GAP = timedelta(days=60)


class Point(View):
    session_id: int
    at: datetime
    value: float
    text: str
    sd: float | None = None
    basis: Literal["measured", "estimated"]
    note: str | None = None
    set_by_machine: bool


class Series(Change):
    """Its change is from the baseline to the last such value."""

    name: str
    label: str
    unit: str
    points: list[Point]
    baseline: float | None
    """The first value. For speed: the first that was the patient's own, and not a machine's."""
    thresholds: list[Threshold]
    note: str | None
    """What must be known beside the values, or why there are none."""


class Progress(View):
    instrument: str | None
    instruments: list[str]
    """All that the patient has sessions with, the latest first."""
    series: list[Series]
    metrics: list[str]
    """The names that can be asked for."""
    metric_labels: dict[str, str]
    session_count: int
    undated_sessions: int
    """Left out until the therapist gives their time."""
    outdated_sessions: int
    simulated: bool


class Use(View):
    steps: int
    """Of both legs: twice the strides of the one that wore the device, so an estimate."""
    cued_min: float


class Day(View):
    date: date
    steps: int | None
    """Null on a day with no log."""
    cued_min: float | None


class DailyUse(View):
    days: list[Day]
    logged_days: int
    mean: Use | None
    """Over the days with a log."""
    undated: Use | None
    """What was logged while the board's clock was not set."""
    simulated: bool


def sessions_with_summaries(transaction: Transaction, patient: Patient) -> list[Session]:
    """Oldest first."""
    theirs = visible_sessions().where(Session.patient_id == patient.id, IS_OWN_WALK)
    summaries = orm.defaultload(Session.result).undefer(StoredResult.summary)
    return list(transaction.scalars(theirs.order_by(Session.dated_at, Session.id).options(summaries)))


def figures_of_gait(instrument: str | None) -> list[str]:
    """The headline without steps: a day at home and a walk in the gym differ in those whatever the gait."""
    return [name for name in instrument_named(instrument).headline if name != "steps"] if instrument else []


def get_progress(
    database: Database, actor: Actor, patient_id: int, instrument: str | None = None, metrics: list[str] | None = None
) -> Progress:
    """On one instrument, by default the last used: figures from different instruments are not comparable."""
    with database.reading() as transaction:
        patient = find(transaction, Patient, patient_id)
        every = sessions_with_summaries(transaction, patient)
    audit.saw(database, actor, patient)
    dated_last = sorted(every, key=lambda session: session.started_at is not None)
    instruments = list(dict.fromkeys(session.instrument for session in reversed(dated_last)))
    instrument = instrument or next(iter(instruments), None)
    sessions = [session for session in every if session.instrument == instrument]
    dated = [session for session in sessions if session.started_at]
    known = {name: None for s in dated for name, metric in _metrics(s).items() if metric["value"] is not None}
    names = metrics or dict.fromkeys(
        [*figures_of_gait(instrument), *(name for name in _ALSO_FOLLOWED if name in known)]
    )
    return Progress(
        instrument=instrument,
        instruments=instruments,
        series=[_series(name, dated) for name in names],
        metrics=list(known),
        metric_labels={name: label_of(name) for name in known},
        session_count=len(sessions),
        undated_sessions=len(sessions) - len(dated),
        outdated_sessions=sum(map(is_outdated, sessions)),
        simulated=any(session.simulated for session in sessions),
    )


def get_daily_use(database: Database, actor: Actor, patient_id: int) -> DailyUse:
    """From the boards' own logs. A live session is left out, as the board has logged the same steps.

    A guided walk adds to a day of use but makes none: a minute in the clinic says nothing about that day.
    """
    with database.reading() as transaction:
        patient = find(transaction, Patient, patient_id)
        sessions = sessions_with_summaries(transaction, patient)
    audit.saw(database, actor, patient)
    rows: dict[date | None, list[Json]] = defaultdict(list)
    simulated = False
    for session in sorted(sessions, key=lambda session: session.source == "guided"):
        for row in session.result.summary.get("days", ()) if session.source != "live" else ():
            day = date.fromisoformat(row["date"]) if row["date"] and session.started_at else None
            if session.source != "guided" or day in rows:
                rows[day].append(row)
                simulated |= session.simulated
    use = {
        day: Use(steps=sum(row["steps"] for row in same), cued_min=round(sum(row["cued_min"] for row in same), 2))
        for day, same in rows.items()
    }
    days: list[Day] = []
    for day in sorted(day for day in use if day):
        while days and timedelta(days=1) < day - days[-1].date <= _LONGEST_FILLED_GAP:
            days.append(Day(date=days[-1].date + timedelta(days=1), steps=None, cued_min=None))
        days.append(Day(date=day, **use[day].model_dump()))
    logged = [each for day, each in use.items() if day]
    mean = _mean(logged) if logged else None
    return DailyUse(days=days, logged_days=len(logged), mean=mean, undated=use.get(None), simulated=simulated)


def _mean(days: list[Use]) -> Use:
    return Use(steps=round(fmean(day.steps for day in days)), cued_min=round(fmean(day.cued_min for day in days), 2))


def _metrics(session: Session) -> dict[str, Json]:
    metrics: dict[str, Json] = session.result.summary["metrics"]
    return metrics


def _series(name: str, sessions: list[Session]) -> Series:
    found = [(session, _metrics(session)[name]) for session in sessions if name in _metrics(session)]
    known = [(session, metric) for session, metric in found if metric["value"] is not None]
    own = [metric["value"] for _, metric in known if not is_machine_speed(metric)]
    change = round(own[-1] - own[0], 5) if len(own) > 1 else None
    remarks = [metric.get("note") for _, metric in known] or [metric.get("reason") for _, metric in found]
    unit = found[0][1]["unit"] if found else unit_of(name)
    return Series(
        name=name,
        label=label_of(name),
        unit=unit,
        points=[
            Point(
                session_id=session.id,
                at=session.dated_at,
                text=number_text(metric["value"], unit),
                set_by_machine=is_machine_speed(metric),
                **metric,
            )
            for session, metric in known
        ],
        baseline=own[0] if own else None,
        **vars(change_of(name, unit, change)),
        thresholds=list(SPEED_THRESHOLDS) if name == "speed_m_s" and own else [],
        note=next((remark for remark in reversed(remarks) if remark), None),
    )
