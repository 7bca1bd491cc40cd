"""Reports as PDF, their letterhead, and FHIR."""

from typing import Annotated

from fastapi import APIRouter, Query, Response, UploadFile

from gaithost.clinic.errors import NotFoundError
from gaithost.clinic.exports import fhir, letterhead
from gaithost.clinic.exports.printouts import handout, progress, session
from gaithost.clinic.fields import Form, Line, View
from gaithost.web.access import Administrator, Records, Therapist
from gaithost.web.api.common import PathId, WantedConditions, attachment, saved_as

router = APIRouter(tags=["import and export"])


class LetterheadForm(Form):
    name: Line


class LetterheadView(View):
    name: str
    has_logo: bool


@router.get("/sessions/{session_id}/report.pdf", response_class=Response)
def export_session_report(session_id: PathId, database: Records, actor: Therapist) -> Response:
    """The session's report as a PDF, for the patient's file."""
    return attachment(session.export_session_report(database, actor, session_id))


@router.get("/patients/{patient_id}/report.pdf", response_class=Response)
def export_progress_report(
    patient_id: PathId,
    database: Records,
    actor: Therapist,
    wanted: WantedConditions,
    instrument: str | None = None,
    metric: Annotated[list[str] | None, Query(max_length=50)] = None,
) -> Response:
    """The summary, tests, goals and progress, on the instrument last used unless another is named."""
    return attachment(progress.export_progress_report(database, actor, patient_id, instrument, metric, wanted))


@router.get("/patients/{patient_id}/handout.pdf", response_class=Response)
def export_handout(patient_id: PathId, database: Records, actor: Therapist) -> Response:
    """One page for the patient: their steps, their goals, and how to wear the device."""
    return attachment(handout.export_handout(database, actor, patient_id))


@router.get("/patients/{patient_id}/fhir", response_class=Response)
def export_fhir(patient_id: PathId, database: Records, actor: Therapist) -> Response:
    """A FHIR R4 Bundle of the Patient and their Observations."""
    export = fhir.export_fhir(database, actor, patient_id)
    return Response(export.content, media_type="application/fhir+json", headers=saved_as(export.name))


@router.get("/letterhead")
def get_letterhead(database: Records, _: Administrator) -> LetterheadView:
    stored = letterhead.get_letterhead(database)
    return LetterheadView(name=stored.name, has_logo=stored.logo is not None)


@router.put("/letterhead", status_code=204)
def name_the_clinic(form: LetterheadForm, database: Records, actor: Administrator) -> None:
    letterhead.change_letterhead(database, actor, name=form.name)


@router.get("/letterhead/logo.png", response_class=Response)
def get_logo(database: Records, _: Administrator) -> Response:
    if logo := letterhead.get_letterhead(database).logo:
        return Response(logo, media_type="image/png")
    raise NotFoundError("The clinic has no logo.")


@router.put("/letterhead/logo.png", status_code=204)
def set_logo(file: UploadFile, database: Records, actor: Administrator) -> None:
    """Sets the clinic's logo from a PNG or JPEG picture."""
    letterhead.change_letterhead(database, actor, logo=letterhead.as_logo(file.file.read()))


@router.delete("/letterhead/logo.png", status_code=204)
def remove_logo(database: Records, actor: Administrator) -> None:
    letterhead.change_letterhead(database, actor, logo=None)
