"""Opens the sources that a form names. Whatever is wrong with it is found here, before anyone walks."""

import secrets
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from serial.tools.list_ports import comports

from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import find
from gaithost.clinic.database.tables import Device, Json, Patient, now
from gaithost.clinic.equipment.board_care import fit_to_patient, hand_back
from gaithost.clinic.equipment.boards import Boards
from gaithost.clinic.equipment.downloads import begin_walk, pass_over_logs
from gaithost.clinic.fields import Named, View
from gaithost.clinic.records.announced_walks import PlannedWalk, end_walk
from gaithost.clinic.records.results import options_in_force
from gaithost.clinic.records.sessions import SessionDetails, get_recording, get_session, merged_options
from gaithost.clinic.records.wearers import loan_covering
from gaithost.devices.client import Client
from gaithost.devices.connect import connect_over
from gaithost.devices.ports import is_port_name
from gaithost.errors import DeviceError, UsageError
from gaithost.events import SIDES, Side
from gaithost.instruments import instrument_named
from gaithost.live.form import FromBoard, FromPort, FromSession, FromSimulation, LiveForm
from gaithost.live.sources.board import BoardSource
from gaithost.live.sources.csv_rows import CsvDecoder
from gaithost.live.sources.playback import Playback
from gaithost.live.sources.port import PortSource
from gaithost.live.sources.source import Source
from gaithost.live.sources.swalker import SWalkerDecoder
from gaithost.readers.join import one_leg
from gaithost.recording import Recording
from gaithost.simulation.board import SimulatedBoard, board_recordings
from gaithost.simulation.responder import Responder

_OPTIONS_OF_A_PART = ("span", "exclude", "distance_m")
"""They describe what was analysed of a stored session, and a playback may be stopped anywhere."""
LONGEST_S = 6 * 3600
_SIMULATED_S = 120.0
_RESPONDING_S = 400.0
_SIMULATED_RECOVERY = 0.5
"""Impaired enough for every indicator to move. It also fits whole cycles of the plates into one round."""


class Port(View):
    port: str
    description: str


@dataclass
class Opened:
    instrument: str
    sources: list[Source]
    patient: Named | None
    options: Json
    """In force for the analysis: the form's, completed from the device and the patient."""
    device_id: int | None = None
    played_session_id: int | None = None
    walk_key: str | None = None
    once_stored: list[Callable[[], None]] = field(default_factory=list)
    """To call when the session is stored whole."""


def list_ports(boards: Boards) -> list[Port]:
    """Any serial port, since a machine may be behind any adapter. The demo clinic has none."""
    found = [] if boards.is_demo else sorted(comports())
    return [Port(port=port.device, description=port.description) for port in found]


def open_sources(stack: ExitStack, boards: Boards, actor: Actor, form: LiveForm, may_name_port: bool) -> Opened:
    """`stack` takes what has to be released after the sources are closed. Closing those is left to the caller."""
    wanted = form.source
    if isinstance(wanted, FromSession):
        return _playback(boards, actor, form, wanted)
    opened = _planned(boards, form, wanted)
    try:
        if isinstance(wanted, FromBoard):
            _add_boards(stack, boards, actor, wanted, opened)
        elif isinstance(wanted, FromPort):
            _add_port(boards, wanted, opened, may_name_port)
        else:
            _add_simulation(stack, wanted, opened)
    except BaseException:
        for source in opened.sources:
            source.close()
        raise
    return opened


def _planned(boards: Boards, form: LiveForm, wanted: FromBoard | FromPort | FromSimulation) -> Opened:
    device_id = None if isinstance(wanted, FromSimulation) else wanted.device_id
    with boards.database.reading() as transaction:
        patient = find(transaction, Patient, form.patient_id) if form.patient_id else None
        device = find(transaction, Device, device_id) if device_id else None
    if isinstance(wanted, FromSimulation):
        instrument = instrument_named(wanted.instrument).name
    elif isinstance(wanted, FromPort):
        instrument = "hips" if wanted.kind == "swalker" else "plates"
        if device and device.instrument != instrument:
            raise UsageError(f"{device.name} records {device.instrument}, and this is {instrument}.")
    else:
        instrument = boards.instrument_of(wanted)
    from_device = device.analysis_settings if device and device.instrument == instrument else {}
    options = options_in_force(merged_options(instrument, {"settings": from_device}, form.options), patient)
    return Opened(instrument, [], Named.model_validate(patient) if patient else None, options, device_id)


def _playback(boards: Boards, actor: Actor, form: LiveForm, wanted: FromSession) -> Opened:
    session = get_session(boards.database, actor, wanted.session_id)
    source = Playback(f"Session {session.id}", get_recording(boards.database, actor, session.id))
    kept = {name: value for name, value in session.options_used.items() if name not in _OPTIONS_OF_A_PART}
    options = options_in_force(merged_options(session.instrument, kept, form.options), None)
    return Opened(session.instrument, [source], session.patient, options, played_session_id=session.id)


def _add_boards(stack: ExitStack, boards: Boards, actor: Actor, wanted: FromBoard, opened: Opened) -> None:
    worn: dict[int, Side | None] = {wanted.device_id: None}
    if wanted.right_device_id:
        worn = {wanted.device_id: "left", wanted.right_device_id: "right"}
    for device_id in worn:
        stack.enter_context(boards.reserved(device_id, "a live view"))
    walk = PlannedWalk("live", SessionDetails(patient_id=opened.patient.id if opened.patient else None), LONGEST_S)
    opened.walk_key = walk.key
    stack.callback(end_walk, boards.database, walk.key)
    for device_id, side in worn.items():
        with boards.open(device_id) as client:
            stack.callback(hand_back, boards, device_id)
            if opened.patient or side or wanted.leg:
                fit_to_patient(client, opened.options, side or wanted.leg)
            before = begin_walk(boards.database, actor, walk, device_id, client)
            opened.once_stored.append(partial(_pass_over_log, boards, walk.key, device_id, before))
    for device_id, side in worn.items():
        source = BoardSource(boards.board(device_id).name, partial(boards.open, device_id), side)
        opened.sources.append(source)
        with boards.database.reading() as transaction:
            loan = loan_covering(transaction, device_id, now(), now())
        if source.motor and loan:
            source.motor.lent_to_another = not opened.patient or loan.patient_id != opened.patient.id


def _pass_over_log(boards: Boards, walk_key: str, device_id: int, newest_before: int) -> None:
    with suppress(DeviceError), boards.open(device_id) as client:
        pass_over_logs(boards.database, walk_key, device_id, client, newest_before)


def _add_port(boards: Boards, wanted: FromPort, opened: Opened, may_name_port: bool) -> None:
    if boards.is_demo:
        raise UsageError("The demo clinic reaches no serial port. Choose a simulated source.")
    is_listed = any(port.port == wanted.port for port in list_ports(boards))
    if not (is_listed or (may_name_port and is_port_name(wanted.port))):
        raise UsageError("There is no such serial port. Plug the machine in, and choose its port from the list.")
    is_swalker = wanted.kind == "swalker"
    decoder = SWalkerDecoder(opened.options.get("weight_kg")) if is_swalker else CsvDecoder("plates", wanted.header)
    about = Recording(opened.instrument, np.empty(0), {}, settings={"flexion_sign": "unstated"} if is_swalker else {})
    opened.sources.append(PortSource(wanted.port, wanted.baud, decoder, about))


def _add_simulation(stack: ExitStack, wanted: FromSimulation, opened: Opened) -> None:
    patient = None
    if wanted.responds_to_cue and opened.instrument in ("ankle", "legs"):
        injured = opened.options.get("injured", "right")
        patient = Responder(_RESPONDING_S, secrets.randbits(31) if wanted.seed is None else wanted.seed, injured)
        walk = patient.plain if opened.instrument == "legs" else one_leg(patient.plain, injured)
    else:
        walk = simulated_walk(opened.instrument, wanted.seed, opened.options)
    if instrument_named(opened.instrument).firmware is None:
        opened.sources.append(Playback("Simulated machine", walk, repeating=True))
        return
    sensed = board_recordings(walk)
    sides: tuple[Side | None, ...] = SIDES if len(sensed) == 2 else (None,)
    epoch_s = time.perf_counter()
    for side, recording in zip(sides, sensed, strict=True):
        wearer = partial(patient.sense, recording.leg) if patient and recording.leg else None
        board = stack.enter_context(SimulatedBoard(recording, real_time=True, epoch_s=epoch_s, wearer=wearer))
        name = f"Simulated {side} board" if side else "Simulated board"
        opened.sources.append(BoardSource(name, partial(_to, board), side))


def simulated_walk(instrument: str, seed: int | None, options: Json) -> Recording:
    """A walk of someone like the patient, so that the view and the analysis use the right side and weight."""
    injured = options.get("injured", "right")
    likeness: dict[str, dict[str, Any]] = {
        "hips": {"injured": injured},
        "walker": {"injured": injured},
        "legs": {"gait": f"hemiplegic_{injured}", "recovery": None},
        "plates": {"weight_kg": options.get("weight_kg", 75.0)},
    }
    generate = instrument_named(instrument).module("simulation").generate
    seed = secrets.randbits(31) if seed is None else seed
    walk: Recording = generate(_SIMULATED_S, seed, **{"recovery": _SIMULATED_RECOVERY, **likeness.get(instrument, {})})
    return walk


def _to(board: SimulatedBoard) -> Client:
    return connect_over(board.connect())
