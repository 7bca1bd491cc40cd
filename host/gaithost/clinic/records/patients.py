"""Patients."""

import re
import secrets
import unicodedata
from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, Field
from sqlalchemy import and_, func, or_, select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import Json, Patient, Session
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.fields import PAGE_SIZE, Form, Line, Name, NamedPatient, Notes, Page, clean_line
from gaithost.errors import UsageError
from gaithost.events import Side
from gaithost.outcomes.thresholds import Group


def _possible_birth_year(year: int) -> int:
    if not 1890 <= year <= date.today().year:
        raise ValueError(f"Give a year from 1890 to {date.today().year}, with four digits.")
    return year


def _possible_birth_date(day: date) -> date:
    if day > date.today():
        raise ValueError("This date lies in the future. Is the year right?")
    _possible_birth_year(day.year)
    return day


Sex = Literal["female", "male", "other"]
WeightKg = Annotated[float, Field(ge=5, le=400)]


class PatientForm(Form):
    name: Name
    birth_year: Annotated[int, AfterValidator(_possible_birth_year)] | None = None
    birth_date: Annotated[date, AfterValidator(_possible_birth_date)] | None = None
    """It gives the birth year too."""
    record_number: Annotated[Line, Field(max_length=40)] = ""
    """The patient's number in the clinic's own files."""
    sex: Sex | None = None
    weight_kg: WeightKg | None = None
    height_cm: Annotated[float, Field(ge=50, le=260)] | None = None
    condition: Line = ""
    group: Group | None = None
    """The kind of patient, which chooses the published sizes of change."""
    baseline_on: date | None = None
    """Progress is judged from the first visit on or after this day. By default, from the first of all."""
    injured: Side | None = None
    notes: Notes = ""


class PatientChange(PatientForm):
    name: Name = ""
    revision: int | None = None
    """The revision that was read. If someone has changed the patient since, the change is refused."""


class Namesake(NamedPatient):
    why: str
    is_in_bin: bool


class PatientView(NamedPatient):
    sex: Sex | None
    weight_kg: float | None
    height_cm: float | None
    condition: str
    group: Group | None
    baseline_on: date | None
    injured: Side | None
    notes: str
    revision: int
    created_at: datetime
    session_count: int = 0
    last_session_at: datetime | None = None
    instruments: list[str] = Field(default_factory=list)
    """The instruments that the patient has sessions with, the latest first."""
    likely_duplicates: list[Namesake] = Field(default_factory=list)
    """Other entries that may be the same person. Lists of patients leave this empty."""


_SHOWN = [column for column in Patient.__table__.columns if column.name in PatientView.model_fields]


def add_patient(database: Database, actor: Actor, form: PatientForm) -> PatientView:
    about = form.model_dump() | _birth(form.given(), None)
    patient = Patient(**about, search_name=search_name(form.name), pseudonym=f"P-{secrets.token_hex(6)}")
    with database.writing() as transaction:
        transaction.add(patient)
        audit.note(transaction, actor, "created", patient)
        return _view(transaction, patient)


def get_patient(database: Database, actor: Actor, patient_id: int) -> PatientView:
    with database.reading() as transaction:
        patient = find(transaction, Patient, patient_id)
        view = _view(transaction, patient)
    audit.saw(database, actor, patient)
    return view


def list_patients(
    database: Database, actor: Actor, search: str = "", limit: int = PAGE_SIZE, offset: int = 0
) -> Page[PatientView]:
    """By name. Every word of `search` must occur in the name or record number, whatever its case and accents."""
    words = [
        Patient.search_name.contains(word, autoescape=True) | Patient.record_number.icontains(word, autoescape=True)
        for word in search_name(search).split()
    ]
    chosen = select(*_SHOWN).where(Patient.deleted_at.is_(None), *words)
    with database.reading() as transaction:
        rows = transaction.execute(chosen.order_by(Patient.search_name, Patient.id).limit(limit).offset(offset))
        items = _views(transaction, [row._asdict() for row in rows])
        total = transaction.scalar(chosen.with_only_columns(func.count(), maintain_column_froms=True)) or 0
    audit.saw(database, actor, "patients")
    return Page(items=items, total=total)


def change_patient(database: Database, actor: Actor, patient_id: int, form: PatientChange) -> PatientView:
    """A new weight or injured side marks the results that used the old one as outdated."""
    changes = form.given("revision")
    with database.writing() as transaction:
        patient = find(transaction, Patient, patient_id)
        next_revision(patient, form.revision)
        for name, value in (changes | _birth(changes, patient.birth_date)).items():
            setattr(patient, name, value)
        patient.search_name = search_name(patient.name)
        audit.note(transaction, actor, "changed", patient, ", ".join(changes))
        return _view(transaction, patient)


def find_duplicates(database: Database, actor: Actor, form: PatientForm) -> list[Namesake]:
    """The patients who may be the same person, to ask about before this one is added."""
    about = form.model_dump() | _birth(form.given(), None)
    with database.reading() as transaction:
        found = _duplicates(transaction, Patient(**about, search_name=search_name(form.name)))
    audit.saw(database, actor, "patients")
    return found


def next_revision(row: Patient | Session, revision_read: int | None) -> None:
    if revision_read not in (None, row.revision):
        raise ConflictError("Someone else has changed this since you opened it. Reload, and make your change again.")
    row.revision += 1


def search_name(name: str) -> str:
    letters = unicodedata.normalize("NFKD", clean_line(name).casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _birth(given: Json, stored_date: date | None) -> Json:
    """Keeps the year in step with the date."""
    day, year = given.get("birth_date", stored_date), given.get("birth_year")
    if day and year and year != day.year:
        raise UsageError(f"The date of birth is in {day.year}, and the birth year says {year}. Correct one of them.")
    return {"birth_year": day.year} if day else {}


def _duplicates(transaction: Transaction, patient: Patient) -> list[Namesake]:
    words = _words(patient)
    alike = or_(
        and_(*(Patient.search_name.contains(word, autoescape=True) for word in words or [patient.search_name])),
        *([Patient.birth_date == patient.birth_date] if patient.birth_date else []),
        *([func.lower(Patient.record_number) == func.lower(patient.record_number)] if patient.record_number else []),
    )
    others = transaction.scalars(select(Patient).where(alike, Patient.id != (patient.id or 0)).order_by(Patient.id))
    return [
        Namesake(**dict(NamedPatient.model_validate(other)), why=why, is_in_bin=other.deleted_at is not None)
        for other in others
        if (why := _likeness(patient, other))
    ]


def _likeness(one: Patient, other: Patient) -> str | None:
    if one.record_number and other.record_number:
        return "the same record number" if one.record_number.casefold() == other.record_number.casefold() else None
    if one.birth_date and other.birth_date:
        # One word in common is enough: the rest may be misspelt, or changed by marriage.
        is_alike = one.birth_date == other.birth_date and _words(one) & _words(other)
        return "the same date of birth and a like name" if is_alike else None
    if _words(one) != _words(other):
        return None
    if one.birth_year and other.birth_year:
        return "the same name and birth year" if one.birth_year == other.birth_year else None
    return "the same name"


def _words(patient: Patient) -> set[str]:
    """The words of the name as a set, since one person writes the family name first and another last."""
    return set(re.findall(r"\w+", patient.search_name))


def _view(transaction: Transaction, patient: Patient) -> PatientView:
    shown = {column.name: getattr(patient, column.name) for column in _SHOWN}
    return _views(transaction, [shown | {"likely_duplicates": _duplicates(transaction, patient)}])[0]


def _views(transaction: Transaction, patients: list[Json]) -> list[PatientView]:
    counts = transaction.execute(
        select(Session.patient_id, Session.instrument, func.count(), func.max(Session.started_at))
        .where(Session.patient_id.in_([patient["id"] for patient in patients]), Session.deleted_at.is_(None))
        .group_by(Session.patient_id, Session.instrument)
        .order_by(func.max(Session.dated_at).desc())
    ).all()
    used: dict[int | None, list[tuple[str, int, datetime | None]]] = {patient["id"]: [] for patient in patients}
    for patient_id, instrument, count, last_at in counts:
        used[patient_id].append((instrument, count, last_at))
    return [
        PatientView(
            **patient,
            session_count=sum(count for _, count, _ in used[patient["id"]]),
            last_session_at=max((last_at for _, _, last_at in used[patient["id"]] if last_at), default=None),
            instruments=[instrument for instrument, _, _ in used[patient["id"]]],
        )
        for patient in patients
    ]
