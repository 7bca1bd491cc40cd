"""Devices, their boards and their loans."""

from functools import partial
from typing import Any

from fastapi import APIRouter, Request

from gaithost.clinic.equipment import board_care, devices, downloads, loans, walks
from gaithost.clinic.equipment.board_care import Calibration, Pairing
from gaithost.clinic.equipment.boards import Search
from gaithost.clinic.equipment.devices import DeviceChange, DeviceView, MachineForm
from gaithost.clinic.equipment.downloads import DownloadForm
from gaithost.clinic.equipment.loans import LoanChange, LoanForm, LoanView
from gaithost.clinic.equipment.walks import RecordingForm
from gaithost.clinic.upkeep import bin
from gaithost.web.access import Records, Therapist, ThisSite
from gaithost.web.api.common import PathId, QueryId
from gaithost.web.guard import is_from_this_machine
from gaithost.web.jobs import Job

router = APIRouter(tags=["devices"])


@router.get("/devices")
def list_devices(site: ThisSite, actor: Therapist) -> list[DeviceView]:
    """As last seen. No board is contacted."""
    return devices.list_devices(site.boards, actor)


@router.post("/devices", status_code=201)
def add_machine(form: MachineForm, site: ThisSite, actor: Therapist) -> DeviceView:
    """A third-party machine, whose sessions come as files."""
    return devices.add_machine(site.boards, actor, form)


@router.post("/devices/find")
def find_boards(site: ThisSite, _: Therapist) -> Search:
    """The boards on the server's USB ports and in its Bluetooth range. It takes a few seconds."""
    return site.boards.find()


@router.get("/waking")
def requests_to_wake(site: ThisSite, _: Therapist) -> list[str]:
    """What to tell the therapist while work waits, for up to a minute, for a board whose radio is off."""
    return site.boards.requests_to_wake()


@router.post("/devices/pair")
def pair_board(form: Pairing, request: Request, site: ThisSite, actor: Therapist) -> DeviceView:
    """Pairing a known board again renews its address and code."""
    return board_care.pair(site.boards, actor, form, may_name_port=is_from_this_machine(request, site))


@router.get("/devices/{device_id}")
def get_device(device_id: PathId, site: ThisSite, actor: Therapist) -> DeviceView:
    return devices.get_device(site.boards, actor, device_id)


@router.patch("/devices/{device_id}")
def change_device(device_id: PathId, form: DeviceChange, site: ThisSite, actor: Therapist) -> DeviceView:
    return devices.change_device(site.boards, actor, device_id, form)


@router.delete("/devices/{device_id}", status_code=204)
def delete_device(device_id: PathId, database: Records, actor: Therapist) -> None:
    """Moves the device to the bin. Its sessions stay."""
    bin.move_to_bin(database, actor, "devices", device_id)


@router.post("/devices/{device_id}/status")
def read_status(device_id: PathId, site: ThisSite, actor: Therapist) -> DeviceView:
    """Reach the board, set its clock, and read its battery, free space and warnings."""
    return board_care.read_status(site.boards, actor, device_id)


@router.patch("/devices/{device_id}/settings")
def change_settings(device_id: PathId, settings: dict[str, Any], site: ThisSite, actor: Therapist) -> DeviceView:
    """Any of the device's `rules`, such as `vibration_pct`."""
    return board_care.change_settings(site.boards, actor, device_id, settings)


@router.post("/devices/{device_id}/calibration")
def calibrate(device_id: PathId, form: Calibration, site: ThisSite, actor: Therapist) -> DeviceView:
    """One of the device's `calibrations`."""
    return board_care.calibrate(site.boards, actor, device_id, form)


@router.post("/devices/{device_id}/prepare")
def prepare_for_patient(
    device_id: PathId, site: ThisSite, actor: Therapist, form: board_care.Preparation | None = None
) -> DeviceView:
    """Give the board the time, the injured side and weight of the patient it is lent to, and any vibration level."""
    return board_care.prepare(site.boards, actor, device_id, form.vibration_pct if form else None)


@router.post("/devices/{device_id}/download", status_code=202)
def download(device_id: PathId, site: ThisSite, actor: Therapist, form: DownloadForm | None = None) -> Job:
    """Fetch and store the board's sessions. The job's result lists them."""
    site.boards.board(device_id)
    work = partial(downloads.download_sessions, site.boards, actor, device_id, form or DownloadForm())
    return site.jobs.start(actor, "download", work, (device_id,))


@router.post("/recordings", status_code=202)
def record(form: RecordingForm, site: ThisSite, actor: Therapist) -> Job:
    """Record a walk with raw samples, then download it. Stopping the job ends the walk early and keeps it."""
    walks.check_recording(site.boards, form)
    work = partial(walks.record_walk, site.boards, actor, form)
    return site.jobs.start(actor, "recording", work, form.device_ids)


@router.get("/loans")
def list_loans(
    database: Records, actor: Therapist, device_id: QueryId = None, patient_id: QueryId = None
) -> list[LoanView]:
    return loans.list_loans(database, actor, device_id, patient_id)


@router.post("/loans", status_code=201)
def lend(form: LoanForm, database: Records, actor: Therapist) -> LoanView:
    return loans.lend(database, actor, form)


@router.patch("/loans/{loan_id}")
def change_loan(loan_id: PathId, form: LoanChange, database: Records, actor: Therapist) -> LoanView:
    return loans.change_loan(database, actor, loan_id, form)


@router.post("/loans/{loan_id}/end")
def end_loan(loan_id: PathId, database: Records, actor: Therapist) -> LoanView:
    """The device is given back now."""
    return loans.end_loan(database, actor, loan_id)


@router.delete("/loans/{loan_id}", status_code=204)
def cancel_loan(loan_id: PathId, database: Records, actor: Therapist) -> None:
    """For a loan that was entered by mistake."""
    loans.cancel_loan(database, actor, loan_id)
