"""Two sessions side by side, and a patient among the clinic's others."""

from dataclasses import replace
from itertools import takewhile

from sqlalchemy import orm, select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import BINNED_PATIENTS, Json, Patient, Session, StoredResult
from gaithost.clinic.fields import View
from gaithost.clinic.progress.change import ChangeView
from gaithost.clinic.progress.history import Walk, counted_sessions, measure_for, walk_of
from gaithost.clinic.progress.series import figures_of_gait
from gaithost.clinic.records.conditions import Stated, setting_of
from gaithost.clinic.records.figures import figures_of
from gaithost.clinic.records.results import find_session, injured_side, is_outdated
from gaithost.clinic.records.sessions import IS_OWN_WALK, SessionView, get_session, visible_sessions
from gaithost.clinic.wording import counted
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
_OWN_OUTDATED = "this patient’s latest session needs analysing again"
_NEWEST_FIRST = Session.dated_at.desc(), Session.id.desc()
# Only the columns that a headline needs: with all of them, a hundred sessions take twice as long to read.
_HEADLINES = visible_sessions().options(
    orm.load_only(
        Session.patient_id, Session.instrument, Session.source, Session.duration_s, Session.simulated,
        Session.in_progress, Session.conditions, Session.options, Session.distance_given_for,
    ),
    orm.defaultload(Session.patient).load_only(Patient.injured, Patient.weight_kg),
    orm.defaultload(Session.result).load_only(StoredResult.version, StoredResult.options, StoredResult.headline),
)  # fmt: skip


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
    outdated_others: int = 0
    """Patients who are left out, as their latest session needs analysing again."""
    note: str | None = None
    """A sentence that says so."""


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
    with database.reading() as transaction:
        patient = find(transaction, Patient, patient_id)
        theirs = _HEADLINES.where(Session.patient_id == patient.id, IS_OWN_WALK).order_by(*_NEWEST_FIRST)
        sessions = counted_sessions(list(transaction.scalars(theirs)))
        instrument = instrument or (sessions[0].instrument if sessions else None)
        sessions = [session for session in sessions if session.instrument == instrument]
        others = _latest_of_others(transaction, sessions[0]) if sessions else []
        alike = [session for session in sessions if _kind_of(session) == _kind_of(sessions[0])]
        # An older session must not stand in for an outdated one, as it would pass for the patient's latest.
        own = [_pooled(session) for session in takewhile(lambda session: not is_outdated(session), alike)]
        pooled = [_pooled(session) for session in others if not is_outdated(session)]
    audit.saw(database, actor, patient)
    speed = ["speed_m_s"] * any("speed_m_s" in values for values in own)
    rows = [_standing(name, own, pooled) for name in dict.fromkeys([*figures_of_gait(instrument), *speed])]
    if alike and not own:
        rows = [row.model_copy(update={"reason": _OWN_OUTDATED}) for row in rows]
    outdated = len(others) - len(pooled)
    told = f"Left out until their latest session is analysed again: {counted(outdated, 'other patient')}."
    return ClinicComparison(instrument=instrument, rows=rows, outdated_others=outdated, note=told if outdated else None)


def _latest_of_others(transaction: Transaction, own: Session) -> list[Session]:
    """Each other patient's latest session, if it was walked like `own`. Simulated and real patients never mix."""
    counts = (Session.deleted_at.is_(None), Session.in_progress, IS_OWN_WALK)
    alike = (Session.instrument == own.instrument, Session.simulated == own.simulated)
    theirs = select(Session.id).where(Session.patient_id == Patient.id, *counts, *alike)
    latest = theirs.order_by(*_NEWEST_FIRST).limit(1).scalar_subquery()
    chosen = select(latest).where(Patient.id != own.patient_id, Patient.id.not_in(BINNED_PATIENTS), latest.is_not(None))
    session_ids = transaction.scalars(chosen.order_by(Patient.id.desc()).limit(_MOST_OTHERS)).all()
    kind = _kind_of(own)
    return [
        each for each in transaction.scalars(_HEADLINES.where(Session.id.in_(session_ids))) if _kind_of(each) == kind
    ]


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
        or_else = ", or no injured side" * is_right_minus_left(name)
        found["reason"] = f"this patient has no sound value of their own{or_else}"
    else:
        found["percentile"] = percentile_among(others, value)
    return standing.model_copy(update=found)
