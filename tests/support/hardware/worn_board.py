"""The flashed ankle firmware, drivers and sleep included, on a modelled port and IMU, with a wearer to move it."""

import sys
from bisect import bisect_right
from contextlib import ExitStack, contextmanager
from importlib import import_module
from unittest.mock import patch

import numpy as np

from firmware import detect
from firmware.drivers import imu_sensor
from firmware.main import Firmware
from firmware.unflashed.memory_storage import MemoryStorage
from gaithost.devices.client import Client
from gaithost.devices.flashing.targets import target_named
from gaithost.readers.board_log import parse_board_log
from tests.support.boards import Laptop, Wire
from tests.support.hardware import chips
from tests.support.hardware.sleeping_port import Port, Restart

CHANNELS = [f"{kind}_{axis}_{unit}" for kind, unit in (("gyro", "dps"), ("acc", "g")) for axis in "xyz"]
BUTTON, USB = 100, 101
"""GPIO numbers that no wiring uses."""
_WITH_PORT = (
    "boards.microcontroller",
    "boards.radio",
    "boards.sleep",
    "boards.watchdog",
    "protocol.ble",
    "protocol.ble_peer",
)
# What the emulated RP2040 takes at 125 MHz. Other processors are taken to need as many cycles.
_SAMPLE_MS, _GLANCE_MS, _AT_MHZ = 1.9, 3.6, 125
_FLASH_WRITE_MS, _BOOT_MS = 90, 2000
_SKIPPED_DOZE_MS = 900_000
_DOZE_MS = imu_sensor._DOZE_MS


class Wearer:
    """Movements at their times. Between them the board lies as the last one left it."""

    def __init__(self):
        self._starts_ms, self._movements = [-1e9], [[(0, 0, 0, 1, 0, 0)]]

    def add(self, start_ms, rows):
        """Rows of gyro and acceleration, 2 ms apart. Returns when they end."""
        self._starts_ms.append(start_ms)
        self._movements.append(rows)
        return start_ms + 2 * len(rows)

    def at(self, ms):
        index = bisect_right(self._starts_ms, ms) - 1
        rows, row = self._movements[index], int(ms - self._starts_ms[index]) >> 1
        return rows[row] if row < len(rows) else (0, 0, 0, *rows[-1][3:])

    def is_still(self, from_ms, to_ms):
        index = bisect_right(self._starts_ms, to_ms) - 1
        return self._starts_ms[index] + 2 * len(self._movements[index]) < from_ms


def rows_of(recording):
    """For a Wearer."""
    time_s = np.arange(recording.time_s[0], recording.time_s[-1], 0.002)
    known = [np.nan_to_num(recording.channels.get(name, 0 * recording.time_s)) for name in CHANNELS]
    return np.column_stack([np.interp(time_s, recording.time_s, values) for values in known]).tolist()


def turning_over(turns=4, turn_s=0.6, pause_s=0.4):
    """In the hand, there and back."""
    phase = np.concatenate([np.linspace(0, 1, round(turn_s * 500)), np.ones(round(pause_s * 500))])
    turned = np.pi * (1 - np.cos(np.pi * phase)) / 2
    angle = np.concatenate([np.zeros(250), *(np.pi - turned if turn % 2 else turned for turn in range(turns))])
    none = 0 * angle
    return np.column_stack(
        [none, np.degrees(np.gradient(angle, 0.002)), none, np.cos(angle), none, np.sin(angle)]
    ).tolist()


class WornBoard:
    def __init__(self, name="esp32-s3", imu=chips.Lsm6dsox, clock_chip=None):
        self._wiring, self.clock_chip = target_named(name).wiring, clock_chip
        self.wearer, self._first_sample_ms = Wearer(), 0.0
        self.imu = imu(lambda index: self.wearer.at(self._first_sample_ms + index * 1000 / self.imu.rate_hz()))
        self._bus = chips.Bus(self.imu, *filter(None, [clock_chip]))
        self._read, self._bus.readfrom_mem_into = self._bus.readfrom_mem_into, self._read_at_a_cost
        platform = "rp2" if "rp2040" in name else "esp32"
        self.port = Port(platform, "ESP32S3" if "s3" in name or "nano" in name else "ESP32", self._bus, self._pass)
        self.storage = MemoryStorage(8 << 20)
        self._append, self.storage.append = self.storage.append, self._append_at_a_cost
        self.wire, self._patches = Wire(self), ExitStack()

    def __enter__(self):
        modules = self.port.modules()
        # The firmware's modules are loaded afresh and dropped afterwards, as they keep the port that they first saw.
        for name in ("machine", "bluetooth", "cryptolib", *(f"firmware.{name}" for name in _WITH_PORT)):
            if name in sys.modules:
                self._patches.callback(sys.modules.__setitem__, name, sys.modules.pop(name))
            self._patches.callback(sys.modules.pop, name, None)
            sys.modules.update({name: modules[name]} if name in modules else {})
        for module in (import_module(f"firmware.{name}") for name in _WITH_PORT):
            for name in modules.keys() & vars(module).keys():
                self._patches.enter_context(patch.object(module, name, modules[name]))
        self._boards = sys.modules["firmware.boards.microcontroller"]
        self._patches.enter_context(patch.object(self._boards, "SerialLink", lambda: self.wire))
        self._boot()
        return self

    def __exit__(self, *_):
        self._patches.close()

    @property
    def now_ms(self):
        return self.port.now_ms

    def run(self, seconds):
        end_ms = self.now_ms + 1000 * seconds
        while self.now_ms < end_ms:
            self._turn()
        return self

    def move(self, rows):
        return self.run((self.wearer.add(self.now_ms, rows) - self.now_ms) / 1000)

    def run_until(self, condition):
        for _ in range(100_000):
            if condition():
                return self
            self._turn()
        raise AssertionError("It never happened.")

    def rest(self, seconds):
        """As `run` with a still wearer, but quick: the firmware is let doze for minutes at a time."""
        end_ms = self.now_ms + 1000 * seconds
        self.run(min(seconds, 4))
        with self._long_dozes():
            while end_ms - self.now_ms > 3 * _DOZE_MS:
                imu_sensor._DOZE_MS = int(min(_SKIPPED_DOZE_MS, (end_ms - self.now_ms) / 3))
                self._turn(watched=False)
            imu_sensor._DOZE_MS = _DOZE_MS
            return self.run(max(0, end_ms - self.now_ms) / 1000 + 0.5)

    def lose_power(self, seconds):
        self.imu.power_on()
        self.port.spend("off", 1000 * seconds)
        self.port.power_on()
        self._boot()

    def link(self):
        assert self.port.radio.is_advertising, "the board is asleep"
        self.wire.connection += 1
        self.wire.laptop = Laptop(self.wire)
        return self.wire.laptop

    def client(self):
        return Client(self.link())

    def pulses_ms(self):
        edges_ms = self.port.motor_edges_ms
        return list(zip(edges_ms[::2], edges_ms[1::2], strict=False))

    def recordings(self):
        files = sorted(self.storage.files.items())
        return [parse_board_log(bytes(data)) for name, data in files if name.startswith("sessions")]

    @contextmanager
    def _long_dozes(self):
        with (
            patch.object(imu_sensor, "_DOZE_MS", _DOZE_MS),
            patch.object(detect, "_GAP_MS", 2 * _SKIPPED_DOZE_MS),
            patch.object(detect, "_SILENT_MS", 2 * _SKIPPED_DOZE_MS),
        ):
            yield

    def _boot(self):
        self.firmware = None
        self.port.spend("running", _BOOT_MS)
        board = self._boards.Microcontroller(self._wiring, "ankle", {"button": BUTTON, "usb": USB}, self.storage)
        self.firmware = Firmware(board, "ankle")
        self.controller = self.firmware.controller

    def _turn(self, watched=True):
        try:
            self.firmware.turn() if self.firmware else self._boot()
        except Restart:
            self.firmware = None
        assert not watched or self.port.watchdog_is_content()

    def _pass(self, ms):
        if self.clock_chip:
            self.clock_chip.advance(ms)
        if not (rate_hz := self.imu.rate_hz()):
            return
        if ms >= 0.9 * _DOZE_MS and self.wearer.is_still(self.now_ms - ms, self.now_ms):
            # The firmware will throw these samples away, and making them is most of the work.
            ms = 1000 / rate_hz + ms % (1000 / rate_hz)
        self._first_sample_ms = self.now_ms - ms + (1 - self.imu._due - self.imu.samples_made) * 1000 / rate_hz
        self.imu.advance(ms)

    def _read_at_a_cost(self, address, register, buffer):
        self._read(address, register, buffer)
        if cost_ms := {0x78: _SAMPLE_MS, 0x74: _SAMPLE_MS, 0x22: _GLANCE_MS, 0x3B: _GLANCE_MS}.get(register):
            self.port.spend("running", cost_ms * _AT_MHZ / self.port.mhz)

    def _append_at_a_cost(self, name, pieces):
        self._append(name, pieces)
        self.port.spend("running", _FLASH_WRITE_MS)
