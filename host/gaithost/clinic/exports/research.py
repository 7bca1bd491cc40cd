"""The records under pseudonyms. Only what is listed here leaves: no name, free text, date, place or device."""

import json
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime
from hashlib import sha256
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, func, select

import gaithost
from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction
from gaithost.clinic.database.tables import Json, Patient, Session
from gaithost.clinic.fields import View
from gaithost.clinic.progress.logged_time import loans_of, logged_s, logged_spans
from gaithost.clinic.progress.pain import pain_scores, score_of
from gaithost.clinic.records.conditions import Stated
from gaithost.clinic.records.figures import figures_of
from gaithost.clinic.records.results import document_of, tables_of
from gaithost.clinic.records.sessions import IS_OWN_WALK, visible_sessions
from gaithost.clinic.records.walking_tests import tests_of
from gaithost.events import Side
from gaithost.outcomes.conditions import TITLES
from gaithost.outcomes.sides import injured_minus_healthy, is_right_minus_left, role_of
from gaithost.outcomes.walking_tests import PROTOCOLS
from gaithost.reports.summary import is_set_by_machine

Found = TypeVar("Found")
FORMAT = 1
_OLDEST_AGE_TOLD = 90
_METRIC_KEYS = ("value", "unit", "basis", "sd", "n", "error")
_TEST_KEYS = ("kind", "value", "times_s", "distance_m", "course_m", "start", "in_progress", "simulated")
_OPTION_KEYS = ("distance_m", "speed_m_s", "injured", "weight_kg", "span", "exclude")
_COLUMNS_OF_FIXED_WORDS = ("side", "event", "quality", "failure")


class InstrumentTotals(View):
    instrument: str
    patients: int
    sessions: int


def research_totals(database: Database) -> list[InstrumentTotals]:
    """What an export would hold."""
    counts = (
        select(Session.instrument, func.count(Session.patient_id.distinct()), func.count())
        .join(Session.patient)
        .where(Session.deleted_at.is_(None), Patient.deleted_at.is_(None), IS_OWN_WALK)
        .group_by(Session.instrument)
        .order_by(Session.instrument)
    )
    with database.reading() as transaction:
        rows = transaction.execute(counts).all()
    return [InstrumentTotals(instrument=name, patients=patients, sessions=count) for name, patients, count in rows]


def research_export(database: Database, actor: Actor) -> Iterator[bytes]:
    """One JSON document, given a session at a time so that its size does not matter."""
    audit.note_alone(database, actor, "exported", "sessions", "research export")
    yield f'{{"format": {FORMAT}, "gaithost": "{gaithost.__version__}", "sessions": ['.encode()
    separator = b"\n"
    for entry in session_entries(database):
        yield separator + json.dumps(entry).encode()
        separator = b",\n"
    yield f'\n], "pain": {json.dumps(list(pain_entries(database)))}'.encode()
    yield f',\n"tests": {json.dumps(list(walking_test_entries(database)))}}}\n'.encode()


def session_entries(database: Database) -> Iterator[Json]:
    return each_session(database, _entry)


def each_session(
    database: Database, read: Callable[[Transaction, Session, datetime | None], Found | None]
) -> Iterator[Found]:
    """What `read` makes of each session, given the start of the patient's first. By pseudonym, then oldest first."""
    for patient_id in _patient_ids(database):
        theirs = visible_sessions().where(Session.patient_id == patient_id, IS_OWN_WALK)
        with database.reading() as transaction:
            session_ids = [session.id for session in transaction.scalars(theirs.order_by(Session.dated_at, Session.id))]
            first = _first_start(transaction, patient_id)
        for session_id in session_ids:
            # No transaction stays open while a slow client reads.
            with database.reading() as transaction:
                session = transaction.scalar(theirs.where(Session.id == session_id))
                found = read(transaction, session, first) if session else None
            if found:
                yield found


def pain_entries(database: Database) -> Iterator[Json]:
    """The scores of visits and sessions."""
    for patient_id in _patient_ids(database):
        with database.reading() as transaction:
            patient = transaction.get(Patient, patient_id)
            if patient is None or not (scores := pain_scores(transaction, patient, left_out_too=True)):
                continue
            first = _day_zero(transaction, patient)
        for score in scores:
            yield {
                "patient": patient.pseudonym,
                "session": score.session_id and session_key(patient, score.session_id),
                "day": _day(score.scored_at, first),
                "simulated": score.simulated,
                "pain_score": score.score,
            }


def walking_test_entries(database: Database) -> Iterator[Json]:
    """By pseudonym, then oldest first."""
    for patient_id in _patient_ids(database):
        with database.reading() as transaction:
            patient = transaction.get(Patient, patient_id)
            if patient is None or not (tests := tests_of(transaction, patient_id)):
                continue
            first, stated = _day_zero(transaction, patient), Stated(transaction, patient_id)
            exported = set(transaction.scalars(select(Session.id).where(*_sessions_of(patient_id))))
        for test in tests:
            yield {
                "patient": patient.pseudonym,
                "sessions": [session_key(patient, each) for each in test.session_ids if each in exported],
                "day": _day(test.performed_at, first),
                **_about_patient(patient, test.performed_at),
                "weight_kg": patient.weight_kg,
                "injured": patient.injured,
                **{key: getattr(test, key) for key in _TEST_KEYS},
                "unit": PROTOCOLS[test.kind].unit,
                **{key: getattr(stated.of_test(test), key) for key in TITLES},
            }


def session_key(patient: Patient, session_id: int) -> str:
    """The same in every export. The id itself would tell in which order all the clinic's sessions were stored."""
    return f"{patient.pseudonym}-{sha256(f'{patient.created_at} {session_id}'.encode()).hexdigest()[:8]}"


def _patient_ids(database: Database) -> Sequence[int]:
    with database.reading() as transaction:
        return transaction.scalars(select(Patient.id).filter_by(deleted_at=None).order_by(Patient.pseudonym)).all()


def _sessions_of(patient_id: int) -> tuple[ColumnElement[bool], ...]:
    return Session.patient_id == patient_id, Session.deleted_at.is_(None), IS_OWN_WALK


def _first_start(transaction: Transaction, patient_id: int) -> datetime | None:
    return transaction.scalar(select(func.min(Session.started_at)).where(*_sessions_of(patient_id)))


def _day_zero(transaction: Transaction, patient: Patient) -> datetime:
    """The first session or, for a patient with no dated one, the first test or pain score."""
    return _first_start(transaction, patient.id) or min(
        [test.performed_at for test in tests_of(transaction, patient.id)]
        + [score.scored_at for score in pain_scores(transaction, patient, left_out_too=True)]
    )


def _about_patient(patient: Patient, at: datetime) -> Json:
    age_years = patient.birth_year and min(at.year - patient.birth_year, _OLDEST_AGE_TOLD)
    return {"age_years": age_years, "sex": patient.sex, "height_cm": patient.height_cm}


def _day(at: datetime | None, first: datetime | None) -> int | None:
    return (at.astimezone().date() - first.astimezone().date()).days if at and first else None


def _entry(transaction: Transaction, session: Session, first: datetime | None) -> Json:
    patient = session.patient
    assert patient
    document = {} if session.result.error else document_of(session)
    if session.started_at and "days" in document:
        logged = logged_spans(session, loans_of(transaction, [session]))
        for row in document["days"]:
            row["logged_h"] = row["date"] and round(logged_s(logged, date.fromisoformat(row["date"])) / 3600, 1)
    injured = session.result.options.get("injured")
    return {
        "patient": patient.pseudonym,
        "session": session_key(patient, session.id),
        **_about_patient(patient, session.dated_at),
        **{key: session.result.options.get(key) for key in _OPTION_KEYS},
        "day": _day(session.started_at, first),
        "instrument": session.instrument,
        "simulated": session.simulated,
        "duration_s": round(session.duration_s, 3),
        "version": session.result.version,
        **vars(Stated(transaction, patient.id).of_session(session)),
        "in_progress": session.in_progress,
        "analysed": not session.result.error,
        "metrics": {name: _figure(name, metric, injured) for name, metric in figures_of(session).items()},
        "pain_score": score_of(transaction, session),
        **({"cue_effect": document["cue_effect"]} if "cue_effect" in document else {}),
        **{name: document.get(name, []) for name in ("bouts", "turns")},
        **{name: [_without_text(row) for row in rows] for name, rows in tables_of(document).items()},
    }


def _figure(name: str, metric: Json, injured: Side | None) -> Json:
    """With the legs as injured and healthy too, since researchers pool patients."""
    is_difference = is_right_minus_left(name) and metric["value"] is not None
    added = {
        "set_by_machine": is_set_by_machine(metric) or None,
        "in_doubt": bool(metric.get("doubt")) or None,
        "leg_role": role_of(name.partition("_")[0], injured),
        "injured_minus_healthy": injured_minus_healthy(name, metric["value"], injured) if is_difference else None,
    }
    kept = {key: metric[key] for key in _METRIC_KEYS if key in metric}
    return kept | {key: value for key, value in added.items() if value is not None}


def _without_text(row: Json) -> Json:
    return {name: cell for name, cell in row.items() if name in _COLUMNS_OF_FIXED_WORDS or _is_number(cell)}


def _is_number(cell: Any) -> bool:
    return cell is None or isinstance(cell, int | float)
