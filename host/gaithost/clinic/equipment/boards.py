"""Finds boards and connects to them, with the addresses and pairing codes that the records keep."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from sqlalchemy import select

from gaithost.clinic.database.connection import Database, find
from gaithost.clinic.database.tables import Device
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.fields import Form, Id, View
from gaithost.clinic.wording import Sentence
from gaithost.devices.client import Client, Refused
from gaithost.devices.connect import connect, connect_over
from gaithost.devices.link import Link
from gaithost.devices.ports import usb_ports
from gaithost.devices.waking import HOW_TO_WAKE, waiting_for_wake
from gaithost.errors import DeviceError, UsageError
from gaithost.events import Side
from gaithost.instruments import INSTRUMENTS

BLUETOOTH, SIMULATED = "bluetooth:", "simulated:"
"""An address is one of these and a board's id, or else a serial port."""
_PATIENCE_S = 3


@dataclass(frozen=True)
class Simulated:
    board_id: str
    instrument: str
    label: str
    connect: Callable[[], Link]


class Nearby(View):
    address: str
    label: str
    via: Literal["usb", "bluetooth", "simulated"]
    instrument: str | None = None
    needs_code: bool = False
    """Pairing over Bluetooth takes the code on the board's label."""
    device_id: int | None = None
    """Set if it is paired already."""


class Search(View):
    boards: list[Nearby]
    notes: list[Sentence]
    """Why a board may be missing from the list."""


class Connection(View):
    """The link is open only while there is work, which spares the battery and leaves the board free for others."""

    state: Literal["not_tried", "in_use", "reachable", "unreachable"] = "not_tried"
    detail: Sentence = ""


class BoardChoice(Form):
    """What a patient wears for a walk."""

    device_id: Id
    right_device_id: Id | None = None
    """A second ankle board makes it a `legs` session, with the first board on the left leg."""
    leg: Side | None = None
    """The leg that wears a single ankle board: by default the patient's injured one."""

    @property
    def device_ids(self) -> tuple[int, ...]:
        return (self.device_id, self.right_device_id) if self.right_device_id else (self.device_id,)


class Keys(dict[str, str]):
    """Pairing codes by board id, in the form that `gaithost.devices` asks for."""

    def put(self, board_id: str, code: str) -> None:
        self[board_id] = code


class Boards:
    def __init__(self, database: Database, folder: Path, simulated: Sequence[Simulated] = ()) -> None:
        """With `simulated` boards, no real port or radio is ever touched."""
        self.database, self.folder, self.is_demo = database, folder, bool(simulated)
        self._simulated = {SIMULATED + board.board_id: board for board in simulated}
        self._connections: dict[int, Connection] = {}
        self._changed = threading.Condition()
        self._just_reserved: set[int] = set()
        self._requests_to_wake: dict[int, str] = {}

    def find(self) -> Search:
        with self.database.reading() as transaction:
            known = transaction.scalars(select(Device).where(Device.deleted_at.is_(None))).all()
        paired = {device.address: device.id for device in known}
        paired |= {f"{BLUETOOTH}{device.board_id}": device.id for device in known if device.pairing_key}
        found, notes = (self._find_simulated(), []) if self.is_demo else _find_real()
        return Search(
            boards=[each.model_copy(update={"device_id": paired.get(each.address)}) for each in found], notes=notes
        )

    def connection_of(self, device_id: int) -> Connection:
        return self._connections.get(device_id, Connection())

    def requests_to_wake(self) -> list[str]:
        """A sentence for each sleeping board that someone's work is waiting for."""
        return list(self._requests_to_wake.values())

    def board(self, device_id: int) -> Device:
        with self.database.reading() as transaction:
            device = find(transaction, Device, device_id)
        if device.board_id is None:
            raise UsageError(f"{device.name} is not one of our boards. Import its files instead.")
        return device

    def instrument_of(self, choice: BoardChoice) -> str:
        instruments = [self.board(device_id).instrument for device_id in choice.device_ids]
        if choice.right_device_id is None:
            return instruments[0]
        if instruments != ["ankle", "ankle"] or choice.right_device_id == choice.device_id:
            raise UsageError("A recording of both legs takes two different ankle boards.")
        return "legs"

    @contextmanager
    def reserved(self, device_id: int, purpose: str) -> Iterator[None]:
        """A board serves one user at a time. `purpose` completes "It is busy with"."""
        name = self.board(device_id).name
        with self._changed:
            if not self._changed.wait_for(lambda: self.connection_of(device_id).state != "in_use", _PATIENCE_S):
                raise ConflictError(f"{name} is busy with {self.connection_of(device_id).detail}. Try again after it.")
            self._connections[device_id] = Connection(state="in_use", detail=purpose)
            self._just_reserved.add(device_id)
        after = Connection(state="reachable")
        try:
            yield
        except Refused:
            raise
        except DeviceError as error:
            after = Connection(state="unreachable", detail=str(error))
            raise
        finally:
            with self._changed:
                self._connections[device_id] = after
                self._just_reserved.discard(device_id)
                self._changed.notify_all()

    @contextmanager
    def connected(self, device_id: int, purpose: str) -> Iterator[Client]:
        with self.reserved(device_id, purpose), self.open(device_id) as client:
            yield client

    def open(self, device_id: int) -> Client:
        """By the cable if it is where it was at pairing, else over Bluetooth. Reserve the board first."""
        device = self.board(device_id)
        # Once it has been reached its radio stays on, so a later search has no reason to wait.
        may_sleep = device_id in self._just_reserved and device.status.get("settings", {}).get("radio") == "on_demand"
        self._just_reserved.discard(device_id)
        request = {device_id: f"Waiting for {device.name}. To wake it, {HOW_TO_WAKE}."}
        try:
            with waiting_for_wake(lambda: self._requests_to_wake.update(request)) if may_sleep else nullcontext():
                return self._open_either(device)
        finally:
            self._requests_to_wake.pop(device_id, None)

    def _open_either(self, device: Device) -> Client:
        address = device.address or ""
        keys = Keys({str(device.board_id): device.pairing_key} if device.pairing_key else {})
        try:
            return self._open_checked(device, address, keys)
        except DeviceError as by_cable:
            if not keys or device.simulated or address.startswith(BLUETOOTH):
                raise
            try:
                return self._open_checked(device, f"{BLUETOOTH}{device.board_id}", keys)
            except DeviceError as by_radio:
                raise DeviceError(f"By cable: {by_cable} By Bluetooth: {by_radio}") from by_radio

    def open_at(self, address: str, keys: Keys) -> Client:
        if self.is_demo or address.startswith(SIMULATED):
            if address not in self._simulated:
                raise DeviceError("There is no such simulated board. The demo clinic reaches no real ones.")
            return connect_over(self._simulated[address].connect())
        if address.startswith(BLUETOOTH):
            from gaithost.devices.ble import open_ble

            return connect_over(open_ble(address.removeprefix(BLUETOOTH), keys))
        return connect(address)

    def _open_checked(self, device: Device, address: str, keys: Keys) -> Client:
        client = self.open_at(address, keys)
        if client.identity.id != device.board_id:
            client.close()
            raise DeviceError(f"Another board is plugged in where {device.name} was. Find and pair it again.")
        return client

    def _find_simulated(self) -> list[Nearby]:
        return [
            Nearby(address=address, label=board.label, via="simulated", instrument=board.instrument)
            for address, board in self._simulated.items()
        ]


def board_name(instrument: str, board_id: str) -> str:
    return f"{INSTRUMENTS[instrument].title if instrument in INSTRUMENTS else 'Board'} {board_id}"


def _find_real() -> tuple[list[Nearby], list[str]]:
    from gaithost.devices.ble import scan

    found = [
        Nearby(address=port.device, label=f"{port.description} ({port.device})", via="usb") for port in usb_ports()
    ]
    try:
        in_range = scan()
    except DeviceError as error:
        return found, [str(error)]
    for board in in_range:
        address, label = BLUETOOTH + board.id, board_name(board.instrument, board.id)
        found.append(
            Nearby(address=address, label=label, via="bluetooth", instrument=board.instrument, needs_code=True)
        )
    notes = [] if found else ["No board was found. Switch it on and bring it near, or plug in its USB cable."]
    return found, [*notes, f"An ankle device that is not listed may be asleep. To wake it, {HOW_TO_WAKE}."]
