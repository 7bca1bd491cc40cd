"""Two sessions side by side, and a patient among the clinic's others."""

from sqlalchemy import select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, find
from gaithost.clinic.database.tables import Json, Patient, Session, StoredResult
from gaithost.clinic.fields import View
from gaithost.clinic.progress.change import Change
from gaithost.clinic.progress.series import figures_of_gait
from gaithost.clinic.records.sessions import IS_OWN_WALK, SessionView, get_session, visible_sessions
from gaithost.errors import UsageError
from gaithost.instruments import instrument_named
from gaithost.names import label_of, unit_of
from gaithost.outcomes.change import change_of, is_machine_speed
from gaithost.outcomes.standing import FEWEST_OTHERS, percentile_among, quartiles_of
from gaithost.reports.summary import number_text, value_text

_MOST_OTHERS = 100


class Difference(Change):
    name: str
    label: str
    unit: str
    first: str
    second: str
    estimated: bool
    remark: str


class SideBySide(View):
    first: SessionView
    second: SessionView
    rows: list[Difference]
    """The headline figures come first."""


class Standing(View):
    name: str
    label: str
    unit: str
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
    """Against the latest sessions of up to 100 others, the last added. It describes this clinic and is no norm."""

    instrument: str | None
    fewest_others: int = FEWEST_OTHERS
    rows: list[Standing]


def compare_sessions(database: Database, actor: Actor, first_id: int, second_id: int) -> SideBySide:
    first, second = (get_session(database, actor, session_id) for session_id in (first_id, second_id))
    if first.instrument != second.instrument:
        raise UsageError("These sessions come from different instruments, whose figures cannot be compared.")
    names = dict.fromkeys([*instrument_named(first.instrument).headline, *first.metrics, *second.metrics])
    pairs = [(name, first.metrics.get(name), second.metrics.get(name)) for name in names]
    return SideBySide(first=first, second=second, rows=[_difference(*pair) for pair in pairs if pair[1] or pair[2]])


def compare_with_clinic(
    database: Database, actor: Actor, patient_id: int, instrument: str | None = None
) -> ClinicComparison:
    newest_first = (Session.dated_at.desc(), Session.id.desc())
    with database.reading() as transaction:
        patient = find(transaction, Patient, patient_id)
        own = transaction.scalars(
            visible_sessions().where(Session.patient_id == patient.id, IS_OWN_WALK).order_by(*newest_first)
        )
        sessions = own.all()
        instrument = instrument or (sessions[0].instrument if sessions else None)
        sessions = [session for session in sessions if session.instrument == instrument]
        # Simulated and real patients never mix.
        alike = (Session.instrument == instrument, Session.simulated == any(s.simulated for s in sessions[:1]))
        theirs = select(Session.id).where(
            Session.patient_id == Patient.id, Session.deleted_at.is_(None), IS_OWN_WALK, *alike
        )
        latest = theirs.order_by(*newest_first).limit(1).scalar_subquery()
        others = select(latest).where(Patient.id != patient.id, Patient.deleted_at.is_(None), latest.is_not(None))
        session_ids = transaction.scalars(others.order_by(Patient.id.desc()).limit(_MOST_OTHERS)).all()
        headlines = list(
            transaction.scalars(select(StoredResult.headline).where(StoredResult.session_id.in_(session_ids)))
        )
    audit.saw(database, actor, patient)
    mine = [session.result.headline for session in sessions if session.simulated == sessions[0].simulated]
    names = figures_of_gait(instrument)
    return ClinicComparison(instrument=instrument, rows=[_standing(name, mine, headlines) for name in names])


def _difference(name: str, first: Json | None, second: Json | None) -> Difference:
    given = [metric for metric in (first, second) if metric]
    values = [metric["value"] for metric in given if metric["value"] is not None]
    change = round(values[1] - values[0], 5) if len(values) == 2 else None
    unit = given[0]["unit"]
    return Difference(
        name=name,
        label=label_of(name),
        unit=unit,
        first=value_text(first),
        second=value_text(second),
        **vars(change_of(name, unit, change, is_judged=not any(map(is_machine_speed, given)))),
        estimated=any(metric.get("basis") == "estimated" for metric in given),
        remark=next((remark for metric in given if (remark := metric.get("reason") or metric.get("note"))), ""),
    )


def _standing(name: str, own: list[Json], headlines: list[Json]) -> Standing:
    value = next(iter(_values(name, own)), None)
    others = _values(name, headlines)
    unit = unit_of(name)
    text = value_text({"value": value, "unit": unit})
    standing = Standing(name=name, label=label_of(name), unit=unit, value=value, value_text=text, others=len(others))
    if len(others) < FEWEST_OTHERS:
        reason = f"{FEWEST_OTHERS} other patients with this figure are needed, and there are {len(others)}"
        return standing.model_copy(update={"reason": reason})
    quartiles = quartiles_of(others)
    found: Json = {"quartiles": quartiles, "quartile_texts": tuple(number_text(each, unit) for each in quartiles)}
    if value is None:
        found["reason"] = "this patient has no value of their own"
    else:
        found["percentile"] = percentile_among(others, value)
    return standing.model_copy(update=found)


def _values(name: str, headlines: list[Json]) -> list[float]:
    metrics = [headline[name] for headline in headlines if name in headline]
    return [metric["value"] for metric in metrics if metric["value"] is not None and not is_machine_speed(metric)]
