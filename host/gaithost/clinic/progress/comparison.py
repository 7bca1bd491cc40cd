"""Two sessions side by side, and a patient among the clinic's others."""

from dataclasses import replace

from sqlalchemy import select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, find
from gaithost.clinic.database.tables import Json, Patient, Session
from gaithost.clinic.fields import View
from gaithost.clinic.progress.change import ChangeView
from gaithost.clinic.progress.history import Walk, history_of, measure_for, walk_of
from gaithost.clinic.progress.series import figures_of_gait
from gaithost.clinic.records.conditions import Stated, setting_of
from gaithost.clinic.records.figures import figures_of
from gaithost.clinic.records.results import find_session, injured_side
from gaithost.clinic.records.sessions import IS_OWN_WALK, SessionView, get_session, visible_sessions
from gaithost.errors import UsageError
from gaithost.instruments import instrument_named
from gaithost.names import label_of, unit_of
from gaithost.outcomes.change import Change, change_between
from gaithost.outcomes.conditions import differences
from gaithost.outcomes.sides import injured_minus_healthy, is_right_minus_left
from gaithost.outcomes.standing import FEWEST_OTHERS, percentile_among, quartiles_of
from gaithost.reports.leanings import leaning_of
from gaithost.reports.meanings import meaning_of
from gaithost.reports.summary import is_set_by_machine, number_text, remark_on, value_text

_MOST_OTHERS = 100


class Difference(ChangeView):
    name: str
    label: str
    unit: str
    first: str
    second: str
    estimated: bool
    remark: str
    meaning: str
    leanings: tuple[str, str]
    """For a difference between the legs: which leg and which way, in the first and in the second session."""


class SideBySide(View):
    first: SessionView
    second: SessionView
    differences: list[str]
    """What was not alike in the two walks."""
    rows: list[Difference]
    """The headline figures come first."""


class Standing(View):
    name: str
    label: str
    unit: str
    meaning: str = ""
    value: float | None
    """From the patient's latest session with this figure."""
    value_text: str
    others: int
    quartiles: tuple[float, float, float] | None = None
    quartile_texts: tuple[str, str, str] | None = None
    percentile: float | None = None
    """The share of the others with a lower value. Lower is not always worse."""
    reason: str | None = None


class ClinicComparison(View):
    """Against the latest sessions of up to 100 others in a like setting. It describes this clinic and is no norm."""

    instrument: str | None
    fewest_others: int = FEWEST_OTHERS
    rows: list[Standing]


def compare_sessions(database: Database, actor: Actor, first_id: int, second_id: int) -> SideBySide:
    first, second = (get_session(database, actor, session_id) for session_id in (first_id, second_id))
    if first.instrument != second.instrument:
        raise UsageError("These sessions come from different instruments, whose figures cannot be compared.")
    with database.reading() as transaction:
        sessions = [find_session(transaction, session_id) for session_id in (first_id, second_id)]
        is_any_real = not all(session.simulated for session in sessions)
        before, after = (walk_of(Stated(transaction, each.patient_id), each, is_any_real) for each in sessions)
    if before.session.patient_id != after.session.patient_id:
        after = replace(after, doubt="the two sessions are not the same patient’s")
    elif not (first.started_at and second.started_at and first.started_at <= second.started_at):
        after = replace(after, doubt=after.doubt or "it is not known to be the later of the two")
    names = dict.fromkeys([*instrument_named(first.instrument).headline, *first.metrics, *second.metrics])
    rows = [_difference(name, before, after) for name in names if name in first.metrics or name in second.metrics]
    differed = differences(before.conditions, after.conditions)
    return SideBySide(first=first, second=second, differences=differed, rows=rows)


def compare_with_clinic(
    database: Database, actor: Actor, patient_id: int, instrument: str | None = None
) -> ClinicComparison:
    counts = (Session.deleted_at.is_(None), Session.in_progress, IS_OWN_WALK)
    with database.reading() as transaction:
        patient = find(transaction, Patient, patient_id)
        sessions = [walk.session for walk in reversed(history_of(transaction, patient).walks)]
        instrument = instrument or (sessions[0].instrument if sessions else None)
        sessions = [session for session in sessions if session.instrument == instrument]
        # Simulated and real patients never mix.
        alike = (Session.instrument == instrument, Session.simulated == any(s.simulated for s in sessions[:1]))
        theirs = select(Session.id).where(Session.patient_id == Patient.id, *counts, *alike)
        latest = theirs.order_by(Session.dated_at.desc(), Session.id.desc()).limit(1).scalar_subquery()
        chosen = select(latest).where(Patient.id != patient.id, Patient.deleted_at.is_(None), latest.is_not(None))
        session_ids = transaction.scalars(chosen.order_by(Patient.id.desc()).limit(_MOST_OTHERS)).all()
        others = transaction.scalars(visible_sessions().where(Session.id.in_(session_ids))).all()
        kinds = {_kind_of(session) for session in sessions[:1]}
        own, pooled = ([_pooled(each) for each in group if _kind_of(each) in kinds] for group in (sessions, others))
    audit.saw(database, actor, patient)
    speed = ["speed_m_s"] * any("speed_m_s" in values for values in own)
    rows = [_standing(name, own, pooled) for name in dict.fromkeys([*figures_of_gait(instrument), *speed])]
    return ClinicComparison(instrument=instrument, rows=rows)


def _kind_of(session: Session) -> tuple[str, str]:
    return setting_of(session), session.conditions.get("pace", "own")


def _pooled(session: Session) -> dict[str, float]:
    """The headline figures that are sound and the patient's own, with the legs as injured and healthy."""
    injured = session.result.options.get("injured")
    values = {
        name: injured_minus_healthy(name, metric["value"], injured)
        for name, metric in figures_of(session, session.result.headline).items()
        if metric["value"] is not None and not (is_set_by_machine(metric) or metric.get("doubt"))
    }
    return {name: value for name, value in values.items() if value is not None}


def _difference(name: str, before: Walk, after: Walk) -> Difference:
    first, second = before.figures.get(name), after.figures.get(name)
    given = [metric for metric in (first, second) if metric]
    measure, change = measure_for(after.session.patient, name, given[0]["unit"]), Change()
    if before.value(name) is not None and after.value(name) is not None:
        change = change_between(measure, before.reading(name), after.reading(name))
    return Difference(
        name=name,
        label=label_of(name),
        unit=measure.unit,
        first=value_text(first),
        second=value_text(second),
        **vars(change),
        estimated=any(metric.get("basis") == "estimated" for metric in given),
        remark=next(filter(None, map(remark_on, given)), ""),
        meaning=meaning_of(name, after.session.instrument),
        leanings=(
            leaning_of(name, before.figures, injured_side(before.session)),
            leaning_of(name, after.figures, injured_side(after.session)),
        ),
    )


def _standing(name: str, own: list[dict[str, float]], pooled: list[dict[str, float]]) -> Standing:
    value = next((values[name] for values in own if name in values), None)
    others, unit = [values[name] for values in pooled if name in values], unit_of(name)
    label = label_of(name) + ", injured minus healthy leg" * is_right_minus_left(name)
    text = value_text({"value": value, "unit": unit})
    meaning = "0 is even, and minus is less on the injured leg." if is_right_minus_left(name) else meaning_of(name)
    standing = Standing(
        name=name, label=label, unit=unit, meaning=meaning, value=value, value_text=text, others=len(others)
    )
    if len(others) < FEWEST_OTHERS:
        reason = f"{FEWEST_OTHERS} other patients with this figure are needed, and there are {len(others)}"
        return standing.model_copy(update={"reason": reason})
    quartiles = quartiles_of(others)
    found: Json = {"quartiles": quartiles, "quartile_texts": tuple(number_text(each, unit) for each in quartiles)}
    if value is None:
        found["reason"] = "this patient has no sound value of their own" + ", or no injured side" * is_right_minus_left(
            name
        )
    else:
        found["percentile"] = percentile_among(others, value)
    return standing.model_copy(update=found)
