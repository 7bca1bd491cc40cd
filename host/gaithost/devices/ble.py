"""Finds boards over Bluetooth and connects to them. A board is known by its id: addresses differ between laptops."""

import asyncio
import contextlib
import threading
import time
from dataclasses import dataclass, field

from bleak import BleakScanner
from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData

from gaitcore.radio import gatt
from gaithost.devices import radio
from gaithost.devices.ble_link import BleLink
from gaithost.devices.ble_stream import BleStream
from gaithost.devices.keys import FileKeys, KeyStore
from gaithost.devices.waking import HOW_TO_WAKE, ask_to_wake
from gaithost.errors import DeviceError, UsageError

SCAN_S = 4.0
SEARCH_S = 15.0
_SEARCHES_FOR_A_SLEEPER = 4
_ADAPTER_S = 20.0
_BRING_IT_NEAR = "switch it on, bring it near and close any other program that is connected to it"

_scanning = threading.Lock()  # BlueZ refuses a second scan from the same program.


@dataclass(frozen=True)
class Nearby:
    id: str
    instrument: str
    rssi_dbm: int
    device: BLEDevice = field(repr=False, compare=False)


def scan(seconds: float | None = None) -> list[Nearby]:
    """The boards in range, strongest first. One that is connected to a laptop is not seen."""
    return sorted(_listen(SCAN_S if seconds is None else seconds, None).values(), key=lambda board: -board.rssi_dbm)


def find(board_id: str | None = None) -> list[Nearby]:
    """The board of that id, or all in range; at least one."""
    board_id = board_id and board_id.strip().lower()
    ask = ask_to_wake.get()
    boards = _search(board_id, SCAN_S if ask or board_id is None else SEARCH_S)
    if ask and not boards:
        ask()
        until_s = time.monotonic() + _SEARCHES_FOR_A_SLEEPER * SEARCH_S
        while not boards and time.monotonic() < until_s:
            boards = _search(board_id, SCAN_S)
    if not boards:
        missing = "No board is" if board_id is None else f"Board {board_id} is not"
        raise DeviceError(f"{missing} in Bluetooth range: {_BRING_IT_NEAR}. To wake an ankle board, {HOW_TO_WAKE}.")
    return boards


def _search(board_id: str | None, seconds: float) -> list[Nearby]:
    if board_id is None:
        return scan(seconds)
    return [board for board in _listen(seconds, board_id).values() if board.id == board_id]


def open_ble(board_id: str | None = None, keys: KeyStore | None = None) -> BleLink:
    """A private link to a paired board; without an id, to the only one in range."""
    keys = FileKeys() if keys is None else keys
    boards = find(board_id)
    paired = [(board, code) for board in boards if (code := keys.get(board.id))]
    if not paired:
        raise DeviceError(
            f"This computer is not paired with board {_ids(boards)}: "
            "run `gaithost device pair` and type the code on its label."
        )
    if len(paired) > 1:
        raise UsageError(f"Several paired boards are in range: choose --id {_ids([board for board, _ in paired])}.")
    return link_to(*paired[0])


def link_to(board: Nearby, code: str) -> BleLink:
    return BleLink(BleStream(board.device, f"board {board.id}"), board.id, code)


def _ids(boards: list[Nearby]) -> str:
    return " or ".join(sorted(board.id for board in boards))


def _listen(seconds: float, wanted_id: str | None) -> dict[str, Nearby]:
    boards: dict[str, Nearby] = {}
    found = asyncio.Event()

    def note(device: BLEDevice, advertisement: AdvertisementData) -> None:
        instrument, board_id = gatt.split_name(advertisement.local_name or device.name or "")
        if instrument and (instrument + board_id).isalnum():
            boards[board_id] = Nearby(board_id, instrument, advertisement.rssi, device)
            if board_id == wanted_id:
                found.set()

    async def listen() -> None:
        async with BleakScanner(note, [gatt.SERVICE]):
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(found.wait(), seconds)

    try:
        with _scanning:
            radio.run(listen(), seconds + _ADAPTER_S)
    except radio.RADIO_ERRORS as error:
        raise radio.unavailable(error) from error
    return boards
