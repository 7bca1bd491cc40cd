"""A guided recording: the patient walks for a set time in the clinic, and the session is stored at once."""

import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from typing import Annotated

from pydantic import Field

from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import find
from gaithost.clinic.database.tables import Patient, now
from gaithost.clinic.equipment.board_care import fit_to_patient, hand_back, note_contact
from gaithost.clinic.equipment.boards import BoardChoice, Boards
from gaithost.clinic.equipment.downloads import Downloaded, begin_walk, download_reserved, newest_closed, pass_over_logs
from gaithost.clinic.errors import Stopped
from gaithost.clinic.fields import Id, Report
from gaithost.clinic.records.announced_walks import PlannedWalk, end_walk, note_logs
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.results import options_in_force
from gaithost.clinic.records.sessions import SessionDetails, merged_options
from gaithost.clinic.records.wearers import loan_covering
from gaithost.devices.two_legs import record_legs
from gaithost.errors import DeviceError
from gaithost.events import SIDES

_GLANCE_S = 0.1


class RecordingForm(BoardChoice, SessionDetails):
    device_id: Id
    seconds: Annotated[float, Field(ge=1, le=3600)] = 60

    @property
    def details(self) -> SessionDetails:
        return SessionDetails.model_validate(self.given("right_device_id", "leg", "seconds"))


def check_recording(boards: Boards, form: RecordingForm) -> Patient | None:
    """Finds what is wrong before anyone walks, and returns the patient."""
    merged_options(boards.instrument_of(form), {}, form.options)
    with boards.database.reading() as transaction:
        return find(transaction, Patient, form.patient_id) if form.patient_id else None


def record_walk(boards: Boards, actor: Actor, form: RecordingForm, report: Report) -> Downloaded:
    patient = check_recording(boards, form)
    with ExitStack() as stack:
        for device_id in form.device_ids:
            stack.enter_context(boards.reserved(device_id, "a recording"))
        for device_id in form.device_ids:
            stack.callback(_hand_back_if_changed, boards, device_id, form)
        walk = PlannedWalk("guided", form.details, form.seconds)
        stack.callback(end_walk, boards.database, walk.key)
        report(0, "Connecting")
        if form.right_device_id:
            return _record_two_legs(boards, actor, form, walk, report)
        with boards.open(form.device_id) as client:
            if patient:
                fit_to_patient(client, options_in_force(form.options.given(), patient), form.leg)
            elif form.leg:
                client.configure(leg=form.leg)
            begin_walk(boards.database, actor, walk, form.device_id, client)
            client.record(form.seconds)  # The board ends it even out of range.
            # Starting it may have closed one more session, which is not the walk.
            note_logs(boards.database, walk.key, form.device_id, after_number=newest_closed(client))
            is_walking = _timer(form.seconds, report)
            while is_walking():
                time.sleep(_GLANCE_S)
            with suppress(DeviceError):
                client.stop_recording()
        end_walk(boards.database, walk.key)
        return download_reserved(boards, actor, form.device_id, report)


def _record_two_legs(
    boards: Boards, actor: Actor, form: RecordingForm, walk: PlannedWalk, report: Report
) -> Downloaded:
    before = {}
    for side, device_id in zip(SIDES, form.device_ids, strict=True):
        with boards.open(device_id) as client:
            client.configure(leg=side)
            before[device_id] = begin_walk(boards.database, actor, walk, device_id, client)
    connects = [partial(boards.open, device_id) for device_id in form.device_ids]
    recording = record_legs(connects, form.seconds, keep_going=_timer(form.seconds, report))
    stored = store_recording(boards.database, actor, recording, form.details, "guided", walk_key=walk.key)
    for device_id in form.device_ids:
        with suppress(DeviceError), boards.open(device_id) as client:
            if recording.warnings:  # The board's own log may fill a hole in the stream, so all of it is kept.
                logs = {"through_number": newest_closed(client), "stored_until": None}
                note_logs(boards.database, walk.key, device_id, **logs)
            else:
                pass_over_logs(boards.database, walk.key, device_id, client, before[device_id])
            note_contact(boards.database, device_id, client)
    return Downloaded(sessions=[stored])


def _hand_back_if_changed(boards: Boards, device_id: int, form: RecordingForm) -> None:
    """Connecting takes seconds by radio, so only if the recording may have changed something."""
    with boards.database.reading() as transaction:
        loan = loan_covering(transaction, device_id, now(), now())
    is_as_lent = not (form.right_device_id or form.leg or form.options.injured or form.options.weight_kg)
    if loan and not (is_as_lent and loan.patient_id == form.patient_id):
        hand_back(boards, device_id)


def _timer(seconds: float, report: Report) -> Callable[[], bool]:
    """Says whether the walk goes on, counting from the first time it is asked."""
    started_s: float | None = None

    def is_walking() -> bool:
        nonlocal started_s
        started_s = started_s or time.monotonic()
        share = (time.monotonic() - started_s) / seconds
        try:
            report(share, "Walking")
        except Stopped:
            return False
        return share < 1

    return is_walking
