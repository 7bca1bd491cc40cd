"""The Bluetooth link: the GATT services, advertising, and one laptop at a time."""

from errno import ENOTCONN

import bluetooth

from firmware.interfaces import Link
from firmware.protocol.ble_peer import MOST_UNREAD_BYTES, Peer
from gaitcore import const
from gaitcore.radio import gatt
from gaitcore.ticks import ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.interfaces import Board, Gauge

_IRQ_CENTRAL_CONNECT = const(1)
_IRQ_CENTRAL_DISCONNECT = const(2)
_IRQ_GATTS_WRITE = const(3)
_IRQ_MTU_EXCHANGED = const(21)

_READ = const(0x02)
_WRITE_NO_RESPONSE = const(0x04)
_WRITE = const(0x08)
_NOTIFY = const(0x10)
_BATTERY_SERVICE = const(0x180F)
_BATTERY_LEVEL = const(0x2A19)

_AD_FLAGS = const(0x01)
_AD_SERVICES = const(0x07)
_AD_NAME = const(0x09)
_DISCOVERABLE_LE_ONLY = b"\x06"
_ADVERTISING_INTERVAL_US = const(300_000)
_MOST_QUEUED_WRITES = const(32)


def _field(kind: int, value: bytes) -> bytes:
    return bytes((len(value) + 1, kind)) + value


class BleLink(Link):
    frame_bytes = 1031  # A kilobyte of payload.

    def __init__(self, board: "Board", gauge: "Gauge", instrument: str, activate: "Callable[[], None]") -> None:
        """`activate` switches the radio on, or raises OSError or MemoryError."""
        self._activate = activate
        self._board = board
        self._gauge = gauge
        self._peer: Peer | None = None
        self._handle = 0
        self._mtu = gatt.SMALLEST_MTU
        self._events: list[tuple[int, int, bytes]] = []
        self._queued_bytes = 0
        self._missed_event = False
        self._advertising = False
        self._battery_pct: int | None = None
        self._last_tick = board.ticks_ms()

        name = gatt.advertised_name(instrument, board.unique_id())
        service: Any = bluetooth.UUID(gatt.SERVICE)
        self._name, self._service = name, service
        self._advertisement = _field(_AD_FLAGS, _DISCOVERABLE_LE_ONLY) + _field(_AD_SERVICES, bytes(service))
        self._scan_response = _field(_AD_NAME, name.encode())
        radio: Any = bluetooth.BLE()
        self._radio = radio
        self._is_on = False
        self._switch_on()

    def set_awake(self, awake: bool) -> None:
        if not awake:
            self.switch_off()
        elif not self._is_on:
            try:
                self._switch_on()
            except (OSError, MemoryError):  # The cue goes on, and the cable still works.
                self.switch_off()

    def _switch_on(self) -> None:
        """A radio that was off has forgotten its services."""
        self._activate()
        self._radio.config(gap_name=self._name, mtu=gatt.LARGEST_MTU)
        characteristics = (
            (bluetooth.UUID(gatt.TO_BOARD), _WRITE),
            (bluetooth.UUID(gatt.FROM_BOARD), _NOTIFY),
            (bluetooth.UUID(gatt.RECEIPTS), _WRITE_NO_RESPONSE),
        )
        battery = (bluetooth.UUID(_BATTERY_SERVICE), ((bluetooth.UUID(_BATTERY_LEVEL), _READ | _NOTIFY),))
        ours, (self._battery_level,) = self._radio.gatts_register_services(((self._service, characteristics), battery))
        self._to_board, self._from_board, self._receipts = ours
        self._radio.gatts_set_buffer(self._to_board, gatt.LARGEST_MTU)
        self._radio.irq(self._on_event)
        self._is_on, self._battery_pct, self._mtu = True, None, gatt.SMALLEST_MTU
        self._last_tick = self._board.ticks_ms()

    def receive(self) -> "bytes | None":
        if not self._is_on:
            return None
        now = self._board.ticks_ms()
        elapsed_ms = ticks_diff(now, self._last_tick)
        self._last_tick = now
        self._take_events()
        if self._missed_event:
            self._missed_event = False
            if self._peer is not None:
                self._peer.shut_out()
            else:
                self._hang_up()
        self.connected = self._peer is not None
        self._show_battery()
        if self._peer is None:
            self._advertise()
            return None
        frame = self._peer.poll(self._mtu - gatt.ATT_HEADER_BYTES, elapsed_ms)
        if self._peer.unwanted():
            self._hang_up()
        return frame

    def send(self, frame: bytes) -> bool:
        return self._peer is None or self._peer.send(frame)

    def switch_off(self) -> None:
        self._radio.irq(None)
        self._radio.active(False)
        self._is_on = self._advertising = self.connected = False
        self._peer = None
        self._events.clear()
        self._queued_bytes = 0
        self.connection += 1

    def _on_event(self, event: int, data: "Any") -> None:
        """MicroPython removes a handler that raises. After a missed event the laptop has to connect again."""
        try:
            self._note_event(event, data)
        except Exception:
            self._missed_event = True

    def _note_event(self, event: int, data: "Any") -> None:
        # This runs between any two bytecodes of the main loop, so it only takes note.
        if event == _IRQ_CENTRAL_CONNECT:
            self._handle = data[0]
        if event == _IRQ_GATTS_WRITE:
            if len(self._events) < _MOST_QUEUED_WRITES and self._queued_bytes < MOST_UNREAD_BYTES:
                value = self._radio.gatts_read(data[1])
                self._events.append((event, data[1], value))
                self._queued_bytes += len(value)
            elif data[1] == self._to_board:  # Receipts may be lost, but no part of the stream.
                self._missed_event = True
        elif event == _IRQ_MTU_EXCHANGED:
            self._events.append((event, data[1], b""))
        elif event in (_IRQ_CENTRAL_CONNECT, _IRQ_CENTRAL_DISCONNECT):
            self._events.append((event, data[0], b""))

    def _take_events(self) -> None:
        self._queued_bytes = 0
        while self._events:
            event, number, value = self._events.pop(0)
            if event == _IRQ_CENTRAL_CONNECT:
                self._advertising = False
                self._peer = Peer(self._board.unique_id(), self._board.pairing, self._notify)
                self.connection += 1
            elif event == _IRQ_CENTRAL_DISCONNECT:
                self._forget_peer()
            elif event == _IRQ_MTU_EXCHANGED:
                self._mtu = min(number, gatt.LARGEST_MTU)
            elif self._peer is not None and number == self._to_board:
                self._peer.take_write(value)
            elif self._peer is not None and number == self._receipts:
                self._peer.take_receipt(value)

    def _notify(self, packet: "bytes | bytearray") -> bool:
        try:
            self._radio.gatts_notify(self._handle, self._from_board, packet)
        except OSError:  # ENOMEM until the radio has sent what it holds; ENOTCONN just before a disconnect event.
            return False
        return True

    def _advertise(self) -> None:
        if self._advertising:
            return
        try:
            self._radio.gap_advertise(_ADVERTISING_INTERVAL_US, self._advertisement, resp_data=self._scan_response)
        except OSError:
            return
        self._advertising = True

    def _hang_up(self) -> None:
        """If the radio knows of no such connection, no event will tell of its end."""
        try:
            is_gone = self._radio.gap_disconnect(self._handle) is False
        except OSError as error:  # Mostly because it is already under way.
            is_gone = error.args[0] == ENOTCONN
        if is_gone:
            self._forget_peer()

    def _forget_peer(self) -> None:
        self._peer = None
        self._advertising = False
        self._mtu = gatt.SMALLEST_MTU  # Here, as the next exchange may be reported before its connection.
        self.connection += 1

    def _show_battery(self) -> None:
        level = self._gauge.battery_pct
        if level == self._battery_pct:
            return
        self._battery_pct = level
        try:
            self._radio.gatts_write(self._battery_level, b"" if level is None else bytes((level,)), level is not None)
        except OSError:  # The value is stored even if its notification finds no room.
            pass
