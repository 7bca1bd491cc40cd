"""Patients."""

import secrets
import unicodedata
from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, Field
from sqlalchemy import func, select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import Patient, Session
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.fields import PAGE_SIZE, Form, Line, Name, Notes, Page, View, clean_line
from gaithost.events import Side


def _possible_birth_year(year: int) -> int:
    if not 1890 <= year <= date.today().year:
        raise ValueError(f"Give a year from 1890 to {date.today().year}, with four digits.")
    return year


Sex = Literal["female", "male", "other"]
WeightKg = Annotated[float, Field(ge=5, le=400)]


class PatientForm(Form):
    name: Name
    birth_year: Annotated[int, AfterValidator(_possible_birth_year)] | None = None
    sex: Sex | None = None
    weight_kg: WeightKg | None = None
    height_cm: Annotated[float, Field(ge=50, le=260)] | None = None
    condition: Line = ""
    injured: Side | None = None
    notes: Notes = ""


class PatientChange(PatientForm):
    name: Name = ""
    revision: int | None = None
    """The revision that was read. If someone has changed the patient since, the change is refused."""


class PatientView(View):
    id: int
    name: str
    birth_year: int | None
    sex: Sex | None
    weight_kg: float | None
    height_cm: float | None
    condition: str
    injured: Side | None
    notes: str
    revision: int
    created_at: datetime
    session_count: int = 0
    last_session_at: datetime | None = None
    instruments: list[str] = Field(default_factory=list)
    """Those the patient has sessions with, the latest first."""


def add_patient(database: Database, actor: Actor, form: PatientForm) -> PatientView:
    patient = Patient(**form.model_dump(), search_name=search_name(form.name), pseudonym=f"P-{secrets.token_hex(6)}")
    with database.writing() as transaction:
        transaction.add(patient)
        audit.note(transaction, actor, "created", patient)
        return PatientView.model_validate(patient)


def get_patient(database: Database, actor: Actor, patient_id: int) -> PatientView:
    with database.reading() as transaction:
        patient = find(transaction, Patient, patient_id)
        [view] = _views(transaction, [patient])
    audit.saw(database, actor, patient)
    return view


def list_patients(
    database: Database, actor: Actor, search: str = "", limit: int = PAGE_SIZE, offset: int = 0
) -> Page[PatientView]:
    """By name. Every word of `search` must occur in the name, whatever its case and accents."""
    words = [Patient.search_name.contains(word, autoescape=True) for word in search_name(search).split()]
    chosen = select(Patient).where(Patient.deleted_at.is_(None), *words)
    with database.reading() as transaction:
        rows = transaction.scalars(chosen.order_by(Patient.search_name, Patient.id).limit(limit).offset(offset))
        items = _views(transaction, list(rows))
        total = transaction.scalar(chosen.with_only_columns(func.count(Patient.id))) or 0
    audit.saw(database, actor, "patients")
    return Page(items=items, total=total)


def change_patient(database: Database, actor: Actor, patient_id: int, form: PatientChange) -> PatientView:
    """A new weight or injured side marks the results that used the old one as outdated."""
    changes = form.given("revision")
    with database.writing() as transaction:
        patient = find(transaction, Patient, patient_id)
        next_revision(patient, form.revision)
        for name, value in changes.items():
            setattr(patient, name, value)
        patient.search_name = search_name(patient.name)
        audit.note(transaction, actor, "changed", patient, ", ".join(changes))
        return _views(transaction, [patient])[0]


def next_revision(row: Patient | Session, revision_read: int | None) -> None:
    if revision_read not in (None, row.revision):
        raise ConflictError("Someone else has changed this since you opened it. Reload, and make your change again.")
    row.revision += 1


def search_name(name: str) -> str:
    letters = unicodedata.normalize("NFKD", clean_line(name).casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _views(transaction: Transaction, patients: list[Patient]) -> list[PatientView]:
    counts = transaction.execute(
        select(Session.patient_id, Session.instrument, func.count(), func.max(Session.started_at))
        .where(Session.patient_id.in_([patient.id for patient in patients]), Session.deleted_at.is_(None))
        .group_by(Session.patient_id, Session.instrument)
        .order_by(func.max(Session.dated_at).desc())
    ).all()
    used: dict[int | None, list[tuple[str, int, datetime | None]]] = {patient.id: [] for patient in patients}
    for patient_id, instrument, count, last_at in counts:
        used[patient_id].append((instrument, count, last_at))
    return [
        PatientView.model_validate(patient).model_copy(
            update={
                "session_count": sum(count for _, count, _ in used[patient.id]),
                "last_session_at": max((last_at for _, _, last_at in used[patient.id] if last_at), default=None),
                "instruments": [instrument for instrument, _, _ in used[patient.id]],
            }
        )
        for patient in patients
    ]
