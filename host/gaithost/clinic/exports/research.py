"""All sessions under pseudonyms. Only what is listed here leaves: no name, free text, date, place or device."""

import json
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from sqlalchemy import func, select

import gaithost
from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.tables import Json, Patient, Session
from gaithost.clinic.fields import View
from gaithost.clinic.records.figures import figures_of, is_set_by_machine
from gaithost.clinic.records.results import document_of, tables_of
from gaithost.clinic.records.sessions import IS_OWN_WALK, visible_sessions

FORMAT = 1
_OLDEST_AGE_TOLD = 90
_METRIC_KEYS = ("value", "unit", "basis", "sd", "n")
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
    with database.writing() as transaction:
        audit.note(transaction, actor, "exported", "sessions", "research export")
        patient_ids = transaction.scalars(select(Patient.id).order_by(Patient.pseudonym)).all()
    yield f'{{"format": {FORMAT}, "gaithost": "{gaithost.__version__}", "sessions": ['.encode()
    separator = b"\n"
    for patient_id in patient_ids:
        for entry in _entries(database, patient_id):
            yield separator + json.dumps(entry).encode()
            separator = b",\n"
    yield b"\n]}\n"


def _entries(database: Database, patient_id: int) -> Iterator[Json]:
    theirs = visible_sessions().where(Session.patient_id == patient_id, IS_OWN_WALK)
    oldest_first = theirs.order_by(Session.dated_at, Session.id)
    with database.reading() as transaction:
        starts = {session.id: session.started_at for session in transaction.scalars(oldest_first)}
    first = next((start for start in starts.values() if start), None)
    for session_id in starts:
        # No transaction stays open while a slow client reads.
        with database.reading() as transaction:
            session = transaction.scalar(theirs.where(Session.id == session_id))
            entry = session and _entry(session, session.patient, first)
        if entry:
            yield entry


def _entry(session: Session, patient: Patient, first: datetime | None) -> Json:
    started_at = session.started_at
    document = {} if session.result.error else document_of(session)
    age = patient.birth_year and min(session.dated_at.year - patient.birth_year, _OLDEST_AGE_TOLD)
    return {
        "patient": patient.pseudonym,
        "age_years": age,
        "sex": patient.sex,
        "height_cm": patient.height_cm,
        **{key: session.result.options.get(key) for key in _OPTION_KEYS},
        "day": (started_at.astimezone().date() - first.astimezone().date()).days if started_at and first else None,
        "instrument": session.instrument,
        "simulated": session.simulated,
        "duration_s": round(session.duration_s, 3),
        "version": session.result.version,
        "analysed": not session.result.error,
        "metrics": {
            name: {key: metric[key] for key in _METRIC_KEYS if key in metric}
            | ({"set_by_machine": True} if is_set_by_machine(metric) else {})
            for name, metric in figures_of(session).items()
        },
        **{name: document.get(name, []) for name in ("bouts", "turns")},
        **{name: [_without_text(row) for row in rows] for name, rows in tables_of(document).items()},
    }


def _without_text(row: Json) -> Json:
    return {name: cell for name, cell in row.items() if name in _COLUMNS_OF_FIXED_WORDS or _is_number(cell)}


def _is_number(cell: Any) -> bool:
    return cell is None or isinstance(cell, int | float)
