"""Reports as PDF."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from gaithost.clinic.exports.printouts import progress, session
from gaithost.web.access import Records, Therapist
from gaithost.web.api.common import PathId, attachment

router = APIRouter(tags=["import and export"])


@router.get("/sessions/{session_id}/report.pdf", response_class=Response)
def export_session_report(session_id: PathId, database: Records, actor: Therapist) -> Response:
    """One or two pages for the patient's file."""
    return attachment(session.export_session_report(database, actor, session_id))


@router.get("/patients/{patient_id}/report.pdf", response_class=Response)
def export_progress_report(
    patient_id: PathId,
    database: Records,
    actor: Therapist,
    instrument: str | None = None,
    metric: Annotated[list[str] | None, Query(max_length=50)] = None,
) -> Response:
    """One or two pages of progress, on the instrument last used unless another is named."""
    return attachment(progress.export_progress_report(database, actor, patient_id, instrument, metric))
