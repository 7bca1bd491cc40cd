"""Patients, their progress and comparisons."""

from typing import Annotated

from fastapi import APIRouter, Query

from gaithost.clinic.fields import PAGE_SIZE, Page
from gaithost.clinic.progress import attention, comparison, days, series, summary
from gaithost.clinic.progress.attention import Attention
from gaithost.clinic.progress.comparison import ClinicComparison
from gaithost.clinic.progress.days import DailyUse
from gaithost.clinic.progress.series import Progress
from gaithost.clinic.progress.summary import Summary, SummaryForm
from gaithost.clinic.records import goals, patients
from gaithost.clinic.records.goals import GoalForm
from gaithost.clinic.records.patients import Namesake, PatientChange, PatientForm, PatientView
from gaithost.clinic.upkeep import bin
from gaithost.web.access import Records, Therapist
from gaithost.web.api.common import Limit, Offset, PathId, WantedConditions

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


@router.get("/attention")
def list_attention(database: Records, actor: Therapist) -> list[Attention]:
    """Who is slipping, who has a device overdue, and whose sessions wait."""
    return attention.list_attention(database, actor)


@router.get("/{patient_id}")
def get_patient(patient_id: PathId, database: Records, actor: Therapist) -> PatientView:
    return patients.get_patient(database, actor, patient_id)


@router.patch("/{patient_id}")
def change_patient(patient_id: PathId, form: PatientChange, database: Records, actor: Therapist) -> PatientView:
    """Only the fields sent change."""
    return patients.change_patient(database, actor, patient_id, form)


@router.delete("/{patient_id}", status_code=204)
def delete_patient(patient_id: PathId, database: Records, actor: Therapist) -> None:
    """Moves the patient to the bin, with their sessions."""
    bin.move_to_bin(database, actor, "patients", patient_id)


@router.get("/{patient_id}/progress")
def get_progress(
    patient_id: PathId,
    database: Records,
    actor: Therapist,
    wanted: WantedConditions,
    instrument: str | None = None,
    metric: Annotated[list[str] | None, Query(max_length=50)] = None,
) -> Progress:
    """Tests and figures visit by visit, with their verdicts. By default, of the instrument last used."""
    return series.get_progress(database, actor, patient_id, instrument, metric, wanted)


@router.get("/{patient_id}/days")
def get_daily_use(patient_id: PathId, database: Records, actor: Therapist) -> DailyUse:
    """Steps and cued minutes per day."""
    return days.get_daily_use(database, actor, patient_id)


@router.get("/{patient_id}/comparison")
def compare_with_clinic(
    patient_id: PathId, database: Records, actor: Therapist, instrument: str | None = None
) -> ClinicComparison:
    """The patient among the clinic's others on the same instrument."""
    return comparison.compare_with_clinic(database, actor, patient_id, instrument)


@router.get("/{patient_id}/summary")
def get_summary(patient_id: PathId, database: Records, actor: Therapist) -> Summary:
    """The sentences that open the report, and the goals."""
    return summary.get_summary(database, actor, patient_id)


@router.put("/{patient_id}/summary")
def edit_summary(patient_id: PathId, form: SummaryForm, database: Records, actor: Therapist) -> Summary:
    return summary.edit_summary(database, actor, patient_id, form)


@router.put("/{patient_id}/goals/{measure}", status_code=204)
def set_goal(patient_id: PathId, measure: str, form: GoalForm, database: Records, actor: Therapist) -> None:
    """For `daily_steps`, a test's kind, `speed_m_s`, `cadence_spm`, `good_steps_pct` or `weight_support_pct`."""
    goals.set_goal(database, actor, patient_id, measure, form)


@router.delete("/{patient_id}/goals/{measure}", status_code=204)
def drop_goal(patient_id: PathId, measure: str, database: Records, actor: Therapist) -> None:
    goals.drop_goal(database, actor, patient_id, measure)
