"""Pairing, status, settings and calibration. After each contact the records hold what the board said."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Annotated, Any

from pydantic import Field
from sqlalchemy import select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, find
from gaithost.clinic.database.tables import Device, Json, now
from gaithost.clinic.equipment.boards import BLUETOOTH, SIMULATED, Boards, Keys, board_name
from gaithost.clinic.equipment.dating import date_stored_sessions
from gaithost.clinic.equipment.devices import DeviceView, get_device
from gaithost.clinic.equipment.sightings import note_sightings
from gaithost.clinic.errors import ConflictError, NotFoundError
from gaithost.clinic.fields import Form, Line, Name
from gaithost.clinic.records.results import options_in_force
from gaithost.clinic.records.wearers import loan_covering
from gaithost.devices.client import Client, Refused
from gaithost.devices.cue import end_cue
from gaithost.devices.pairing import pair_by_cable, pair_by_code
from gaithost.devices.ports import is_port_name, is_usb_port
from gaithost.errors import DeviceError, UsageError
from gaithost.events import Side
from gaithost.instruments import INSTRUMENTS


class Pairing(Form):
    address: Name
    """From /api/devices/find. On the server's own machine also a serial port, such as that of `gaithost simulate`."""
    code: Line = ""
    """From the board's label. Only Bluetooth needs it."""
    name: Line = ""


class Preparation(Form):
    vibration_pct: Annotated[int, Field(ge=0, le=100)] | None = None
    """The level that the device goes home with. Null leaves it as it is."""


class Calibration(Form):
    action: Name
    arguments: dict[str, float | int | str] = Field(default_factory=dict)


def pair(boards: Boards, actor: Actor, form: Pairing, may_name_port: bool = False) -> DeviceView:
    keys, address = Keys(), form.address
    by_radio = address.startswith(BLUETOOTH) and not boards.is_demo
    if by_radio:
        pair_by_code(form.code, address.removeprefix(BLUETOOTH), keys)
    elif not (address.startswith(SIMULATED) or is_usb_port(address) or (may_name_port and is_port_name(address))):
        raise UsageError("No board was found at this address. Search again, and choose one from the list.")
    with boards.open_at(address, keys) as client:
        if not by_radio:
            with suppress(Refused):  # A board with no radio has no code.
                pair_by_cable(client, keys)
        device_id = _registered(boards.database, actor, client, form, keys)
        note_contact(boards.database, device_id, client)
    return get_device(boards, actor, device_id)


def read_status(boards: Boards, actor: Actor, device_id: int) -> DeviceView:
    with boards.connected(device_id, "reporting its status") as client:
        note_contact(boards.database, device_id, client)
    return get_device(boards, actor, device_id)


def change_settings(boards: Boards, actor: Actor, device_id: int, settings: Mapping[str, Any]) -> DeviceView:
    """All of them or none."""
    with _changing(boards, actor, device_id, "settings") as client:
        client.configure(**settings)
    return get_device(boards, actor, device_id)


def calibrate(boards: Boards, actor: Actor, device_id: int, form: Calibration) -> DeviceView:
    with _changing(boards, actor, device_id, "calibration") as client:
        client.calibrate(form.action, **form.arguments)
    with boards.database.writing() as transaction:
        find(transaction, Device, device_id).calibrated_at = now()
    return get_device(boards, actor, device_id)


def prepare(boards: Boards, actor: Actor, device_id: int, vibration_pct: int | None = None) -> DeviceView:
    """The contact also shows that all later sessions began within the loan, even if the board then loses the time."""
    with boards.database.reading() as transaction:
        loan = loan_covering(transaction, find(transaction, Device, device_id).id, now(), now())
    if loan is None:
        raise ConflictError("This device is not lent to anyone now. Lend it first.")
    with _changing(boards, actor, device_id, "settings") as client:
        client.sessions(close=True)
        fit_to_patient(client, options_in_force({}, loan.patient))
        if vibration_pct is not None:
            client.configure(vibration_pct=vibration_pct)
        if client.status().get("cue"):
            end_cue(client)  # A level left by a live view that lost its link must not go home.
    return get_device(boards, actor, device_id)


def fit_to_patient(client: Client, options: Json, leg: Side | None = None) -> None:
    """What is not known is cleared, so that nothing stays from the patient before."""
    injured = options.get("injured", "unknown")
    wanted = {"leg": leg or injured, "injured": injured, "weight_kg": options.get("weight_kg", 0.0)}
    offered = client.status()["settings"]
    client.configure(**{name: value for name, value in wanted.items() if name in offered})


def hand_back(boards: Boards, device_id: int) -> None:
    """After other use, a board on loan must not go home with another patient's weight, or set to the other leg."""
    with suppress(DeviceError, NotFoundError), boards.open(device_id) as client:
        with boards.database.reading() as transaction:
            loan = loan_covering(transaction, device_id, now(), now())
        if loan:
            fit_to_patient(client, options_in_force({}, loan.patient))
        note_contact(boards.database, device_id, client)


def note_contact(database: Database, device_id: int, client: Client) -> None:
    status, abilities, listed = client.status(), client.request("rules"), client.request("sessions")
    on_board = client.sessions()
    with database.writing() as transaction:
        device = find(transaction, Device, device_id, in_bin_too=True)
        device.status, device.abilities, device.seen_at = status, abilities, now()
        device.instrument = client.identity.instrument
        note_sightings(device, on_board, listed["saved_through"])
    date_stored_sessions(database, device_id, client)


@contextmanager
def _changing(boards: Boards, actor: Actor, device_id: int, what: str) -> Iterator[Client]:
    with boards.connected(device_id, f"a change of its {what}") as client:
        try:
            yield client
        except Refused as error:
            raise UsageError(str(error)) from error
        note_contact(boards.database, device_id, client)
    audit.note_alone(boards.database, actor, "changed", boards.board(device_id), what)


def _registered(database: Database, actor: Actor, client: Client, form: Pairing, keys: Keys) -> int:
    board = client.identity
    if board.instrument not in INSTRUMENTS:
        raise DeviceError("This board runs an instrument that this gaithost does not know. Update gaithost.")
    with database.writing() as transaction:
        device = transaction.scalar(select(Device).filter_by(board_id=board.id)) or Device(board_id=board.id)
        device.name = form.name or device.name or board_name(board.instrument, board.id)
        device.instrument, device.simulated, device.deleted_at = board.instrument, board.simulated, None
        device.address, device.pairing_key = form.address, keys.get(board.id) or device.pairing_key
        transaction.add(device)
        audit.note(transaction, actor, "changed", device, "paired")
        return device.id
