"""The board's Bluetooth link during a walk, on a clock that moves by what the radio and the flash take."""

import errno
import json
import sys
from importlib import import_module
from io import BytesIO
from types import SimpleNamespace

import pytest

from firmware.main import Firmware
from firmware.unflashed.memory_storage import MemoryStorage
from firmware.unflashed.virtual import VirtualBoard
from gaitcore import frames
from gaitcore.radio.delivery import Receiver
from gaitcore.radio.records import Splitter, with_length
from gaithost.devices.ble_link import AesCbc, BleLink
from gaithost.simulation import ankle
from tests.support.boards import encoded_readings

CODE = "0123-4567-89AB-CDEF"
WALK = encoded_readings(ankle.generate(40))
SESSION = bytes(range(256)) * 600
CONNECT, WRITE, MTU_EXCHANGED = 1, 3, 21
TO_BOARD, FROM_BOARD, RECEIPTS, BATTERY = range(4)
UART_BYTES_PER_MS = 11.52  # The slowest radio: the Nano RP2040 Connect's, at 115200 baud.
FLASH_READ_MS = 4


class Board(VirtualBoard):
    def __init__(self, link_class=None):
        super().__init__(BytesIO(WALK), MemoryStorage())
        self.pairing, self.link_class, self.switches = SimpleNamespace(code=CODE), link_class, []
        self.storage.files["sessions/000001.log"] = bytearray(SESSION)
        read = self.storage.read
        self.firmware = Firmware(self, "ankle")
        self.storage.read = lambda *arguments: self.sleep_ms(FLASH_READ_MS) or read(*arguments)

    def open_links(self, gauge):
        return [self.link_class(self, gauge, "ankle", lambda: None)] if self.link_class else []

    def set_motor(self, level_pct):
        if bool(level_pct) != bool(self.motor_pct):
            self.switches.append(self.now)
        super().set_motor(level_pct)

    def run_until(self, condition):
        while not (found := condition()):
            assert self.now < 60_000
            if not self.firmware.step():
                self.sleep_ms(2)
        return found


class Radio:
    """`bluetooth.BLE` to the board, and a BleStream to the laptop."""

    def __init__(self):
        self.receiver, self.splitter = Receiver(), Splitter()

    def __getattr__(self, _):
        return lambda *_, **__: None

    def irq(self, handler):
        self.tell = handler

    def gatts_register_services(self, _):
        return (TO_BOARD, FROM_BOARD, RECEIPTS), (BATTERY,)

    def gatts_read(self, _):
        return self.written

    def gatts_notify(self, _connection, _handle, packet):
        self.board.sleep_ms(round((len(packet) + 12) / UART_BYTES_PER_MS))
        self.splitter.feed(self.receiver.take(bytes(packet)))
        self.write(RECEIPTS, self.receiver.receipt())

    def write(self, handle, value):
        self.written = value
        self.tell(WRITE, (0, handle))

    def send(self, message):
        self.write(TO_BOARD, with_length(message))

    def receive(self, _timeout_s):
        return self.board.run_until(self.splitter.take)


def ask(link, sequence, **request):
    link.send(frames.encode(frames.REQUEST, sequence & 255, json.dumps(request).encode()))
    reply, kind = b"", 0
    while not kind & frames.FINAL:
        _, kind, _, payload = frames.decode(link.receive(0))
        reply += payload[1:]
    return reply


@pytest.fixture
def radio(monkeypatch):
    radio = Radio()
    monkeypatch.setitem(sys.modules, "cryptolib", SimpleNamespace(aes=lambda key, _, vector: AesCbc(key, vector)))
    monkeypatch.setitem(sys.modules, "bluetooth", SimpleNamespace())
    board_side = import_module("firmware.protocol.ble")
    monkeypatch.setattr(board_side, "bluetooth", SimpleNamespace(BLE=lambda: radio, UUID=lambda _: bytes(16)))
    radio.board = Board(board_side.BleLink)
    return radio


@pytest.mark.parametrize("mtu", [23, 247])
def test_ble_download_moves_no_cue_by_more_than_30_ms(radio, mtu):
    calm, busy = Board(), radio.board
    radio.tell(CONNECT, (0,))
    radio.tell(MTU_EXCHANGED, (0, mtu))
    link = BleLink(radio, busy.id, CODE)

    copy, requests = b"", 0
    while busy.now < 30_000:
        offset = len(copy) % len(SESSION)
        copy += ask(link, requests, command="read", session=1, offset=offset, length=4096)[1:]
        ask(link, requests + 1, command="checksum", session=1, offset=0, length=8192)
        requests += 2
    calm.run_until(lambda: len(calm.switches) == len(busy.switches))

    assert len(copy) > 100_000 and (SESSION * 3).startswith(copy)
    late_ms = [late - due for late, due in zip(busy.switches, calm.switches, strict=True)]
    assert len(late_ms) > 30 and min(late_ms) >= -2 and max(late_ms) <= 30


def raising(error):
    def fail(*_):
        raise error

    return fail


@pytest.mark.parametrize("disconnect", [lambda _: False, raising(OSError(errno.ENOTCONN))])
@pytest.mark.parametrize("fault", ["no memory in the handler", "a flood of writes"])
def test_ble_is_free_again_after_a_fault_even_if_no_event_tells_of_the_hang_up(radio, fault, disconnect):
    advertised = []
    radio.tell(CONNECT, (0,))
    BleLink(radio, radio.board.id, CODE)
    radio.gap_disconnect, radio.gap_advertise = disconnect, lambda *_, **__: advertised.append(radio.board.now)
    if fault == "a flood of writes":
        for _ in range(32):
            radio.write(TO_BOARD, bytes(244))
    else:
        radio.gatts_read = raising(MemoryError())
        radio.write(TO_BOARD, b"lost")
        del radio.gatts_read
    assert radio.board.run_until(lambda: advertised)[0] < 1000

    radio.receiver, radio.splitter = Receiver(), Splitter()
    radio.tell(CONNECT, (0,))
    assert json.loads(ask(BleLink(radio, radio.board.id, CODE), 0, command="hello"))["id"] == radio.board.id
