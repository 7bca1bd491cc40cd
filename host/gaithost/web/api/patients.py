"""Patients, their progress and comparisons."""

from typing import Annotated

from fastapi import APIRouter, Query

from gaithost.clinic.fields import PAGE_SIZE, Page
from gaithost.clinic.progress import comparison, series
from gaithost.clinic.progress.comparison import ClinicComparison
from gaithost.clinic.progress.series import DailyUse, Progress
from gaithost.clinic.records import patients
from gaithost.clinic.records.patients import Namesake, PatientChange, PatientForm, PatientView
from gaithost.clinic.upkeep import bin
from gaithost.web.access import Records, Therapist
from gaithost.web.api.common import Limit, Offset, PathId

router = APIRouter(prefix="/patients", tags=["patients"])


@router.get("")
def list_patients(
    database: Records,
    actor: Therapist,
    search: Annotated[str, Query(max_length=200)] = "",
    limit: Limit = PAGE_SIZE,
    offset: Offset = 0,
) -> Page[PatientView]:
    """By name. The search takes in record numbers, and ignores case and accents."""
    return patients.list_patients(database, actor, search, limit, offset)


@router.post("", status_code=201)
def add_patient(form: PatientForm, database: Records, actor: Therapist) -> PatientView:
    return patients.add_patient(database, actor, form)


@router.post("/duplicates")
def find_duplicates(form: PatientForm, database: Records, actor: Therapist) -> list[Namesake]:
    """The patients who may be the same person as this one. Nothing is added."""
    return patients.find_duplicates(database, actor, form)


@router.get("/{patient_id}")
def get_patient(patient_id: PathId, database: Records, actor: Therapist) -> PatientView:
    return patients.get_patient(database, actor, patient_id)


@router.patch("/{patient_id}")
def change_patient(patient_id: PathId, form: PatientChange, database: Records, actor: Therapist) -> PatientView:
    """Only the fields sent change."""
    return patients.change_patient(database, actor, patient_id, form)


@router.delete("/{patient_id}", status_code=204)
def delete_patient(patient_id: PathId, database: Records, actor: Therapist) -> None:
    """Into the bin, with their sessions."""
    bin.move_to_bin(database, actor, "patients", patient_id)


@router.get("/{patient_id}/progress")
def get_progress(
    patient_id: PathId,
    database: Records,
    actor: Therapist,
    instrument: str | None = None,
    metric: Annotated[list[str] | None, Query(max_length=50)] = None,
) -> Progress:
    """Figures session by session. By default the headline figures of the instrument last used."""
    return series.get_progress(database, actor, patient_id, instrument, metric)


@router.get("/{patient_id}/days")
def get_daily_use(patient_id: PathId, database: Records, actor: Therapist) -> DailyUse:
    """Steps and cued minutes per day."""
    return series.get_daily_use(database, actor, patient_id)


@router.get("/{patient_id}/comparison")
def compare_with_clinic(
    patient_id: PathId, database: Records, actor: Therapist, instrument: str | None = None
) -> ClinicComparison:
    """The patient among the clinic's others on the same instrument."""
    return comparison.compare_with_clinic(database, actor, patient_id, instrument)
