"""The therapist's pages."""

from dataclasses import asdict

from fastapi import APIRouter, Request, Response

from gaithost.clinic.equipment.devices import get_device, list_devices
from gaithost.clinic.records.patients import get_patient
from gaithost.clinic.records.sessions import get_session
from gaithost.clinic.records.walking_tests import last_conditions
from gaithost.outcomes.walking_tests import PROTOCOLS
from gaithost.reports.symmetry_table import FORMULAS, MEASURES
from gaithost.web.access import Records, Therapist, ThisSite
from gaithost.web.api.common import PathId
from gaithost.web.pages.layout import render

router = APIRouter(include_in_schema=False)


@router.get("/patients")
def patients_page(request: Request, _: Therapist) -> Response:
    return render(request, "patients.html")


@router.get("/patients/{patient_id}")
def patient_page(request: Request, patient_id: PathId, database: Records, actor: Therapist) -> Response:
    patient = get_patient(database, actor, patient_id).model_dump(mode="json")
    return render(request, "patient.html", patient=patient)


@router.get("/patients/{patient_id}/test")
def walking_test_page(request: Request, patient_id: PathId, site: ThisSite, actor: Therapist) -> Response:
    """All comes with the page, so that nothing arrives late and overwrites what the therapist has typed."""
    return render(
        request,
        "walking_test.html",
        patient=get_patient(site.database, actor, patient_id).model_dump(mode="json"),
        protocols={kind: asdict(protocol) for kind, protocol in PROTOCOLS.items()},
        last=asdict(last_conditions(site.database, actor, patient_id)),
        boards=[device.model_dump(mode="json") for device in list_devices(site.boards, actor) if device.board_id],
    )


@router.get("/sessions")
def sessions_page(request: Request, _: Therapist) -> Response:
    return render(request, "sessions.html")


@router.get("/sessions/{session_id}")
def session_page(request: Request, session_id: PathId, database: Records, actor: Therapist) -> Response:
    session = get_session(database, actor, session_id).model_dump(mode="json")
    measures = list(MEASURES.values())
    return render(request, "session.html", session=session, symmetry_measures=measures, symmetry_note=FORMULAS)


@router.get("/sessions/{session_id}/beside/{other_id}")
def side_by_side_page(request: Request, session_id: PathId, other_id: PathId, _: Therapist) -> Response:
    return render(request, "side_by_side.html", session_ids=[session_id, other_id])


@router.get("/devices")
def devices_page(request: Request, _: Therapist) -> Response:
    return render(request, "devices.html")


@router.get("/devices/{device_id}")
def device_page(request: Request, device_id: PathId, site: ThisSite, actor: Therapist) -> Response:
    return render(request, "device.html", device=get_device(site.boards, actor, device_id).model_dump(mode="json"))


@router.get("/record")
def recording_page(request: Request, _: Therapist) -> Response:
    return render(request, "record.html")


@router.get("/import")
def import_page(request: Request, _: Therapist) -> Response:
    return render(request, "import.html")


@router.get("/gait-types")
def gait_types_page(request: Request, _: Therapist) -> Response:
    return render(request, "gait_types.html")


@router.get("/bin")
def bin_page(request: Request, _: Therapist) -> Response:
    return render(request, "bin.html")
