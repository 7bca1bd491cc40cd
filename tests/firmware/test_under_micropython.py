import subprocess

import numpy as np
import pytest

from gaithost.analysis.ankle.replay import replay
from gaithost.instruments import INSTRUMENTS
from gaithost.readers import read
from gaithost.readers.board_log import parse_board_log
from gaithost.simulation.board import starting_settings
from tests.support.boards import (
    ON_BOARD,
    encoded_readings,
    log_under_cpython,
    log_under_micropython,
    samples_with_heap_locked,
)
from tests.support.micropython import ROOT, interpreter, run_micropython, run_wasm

FIRMWARES = [name for name, instrument in INSTRUMENTS.items() if instrument.firmware == name]


def assert_same(data, expected_data):
    """Not byte for byte: a board that is short of memory cuts its blocks smaller."""

    def contents(recording):
        board = recording.board
        tables = {name: dict(columns) for name, columns in board.tables.items()}
        return [recording.time_s, dict(recording.channels), list(board.events), board.motor, tables, board.gaps]

    found, expected = parse_board_log(data), parse_board_log(expected_data)
    assert len(expected.time_s) > 1000
    np.testing.assert_equal(contents(found), contents(expected))


def test_a_real_walk_in_152_kb_across_the_tick_wrap_gives_the_events_of_cpython_and_of_replay(recordings, tmp_path):
    walk = read(recordings / "ankle" / "stroke" / "pp01_regL.csv")
    data = log_under_micropython(walk, tmp_path)
    assert_same(data, log_under_cpython(walk))

    board, replayed = parse_board_log(data).board, replay(walk)
    assert len(board.events.times("HS")) > 30
    assert board.events.to_json() == replayed.events.to_json()
    np.testing.assert_allclose(board.motor, replayed.motor, atol=1e-6)


@pytest.mark.parametrize("name", FIRMWARES)
def test_every_firmware_runs_in_152_kb_as_on_cpython(name, tmp_path):
    walk = INSTRUMENTS[name].module("simulation").generate(25.0, 1)
    assert_same(log_under_micropython(walk, tmp_path), log_under_cpython(walk))


@pytest.mark.parametrize("name", FIRMWARES)
def test_the_main_loop_allocates_nothing_on_32_bits(name):
    walk = INSTRUMENTS[name].module("simulation").generate(26.0, 1)
    assert samples_with_heap_locked(walk, 2500) == 2500


@pytest.mark.parametrize("name", FIRMWARES)
def test_a_turn_takes_no_frame_from_the_heap(name, tmp_path):
    """With the heap locked MicroPython would use the stack in its place, so this counts all that is ever allocated."""
    walk = INSTRUMENTS[name].module("simulation").generate(12.0, 1)
    (tmp_path / "readings").write_bytes(encoded_readings(walk))
    script = f"""
from micropython import mem_total
from firmware.main import Firmware
from firmware.protocol.serial import LineLink
from firmware.unflashed.virtual import VirtualBoard

class Silent(LineLink):
    def read_byte(self):
        return -1

board = VirtualBoard(open("readings", "rb"))
board.links = [Silent()]
firmware = Firmware(board, {name!r})
firmware.controller.change_settings({starting_settings(walk)!r})
allocating = 0
while board.now < 10_000:
    before = mem_total()
    firmware.turn()
    allocating += mem_total() > before
print(allocating)
"""
    # What remains are rows and writes, a few in a stride. There are 1,000 samples and 120 rounds of chores.
    assert int(run_micropython(script, heap="1M", cwd=tmp_path)) < 60


def test_a_serial_port_that_nobody_reads_does_not_hold_the_board():
    script = "from firmware.protocol.serial import SerialLink\nlink = SerialLink()\nwhile link.send(bytes(90)): pass"
    path = {"MICROPYPATH": f"{ROOT}:{ROOT / 'shared'}"}
    with subprocess.Popen([interpreter(), "-c", script], env=path, stdout=subprocess.PIPE) as board:
        try:
            assert board.wait(60) == 0
        finally:
            board.kill()
        assert board.stdout.read(1) == b"#"


def test_after_one_write_that_blocked_a_port_gets_nothing_until_the_laptop_speaks():
    printed = run_micropython("""
from firmware.protocol.serial import SerialLink

class UnreadUsb:
    "As on an ESP32, which always reports room."
    def __init__(self):
        self.now_ms = 0
    def write(self, line):
        self.now_ms += 500
    def ticks_ms(self):
        return self.now_ms
    def ticks_diff(self, later, earlier):
        return later - earlier
    def poll(self, timeout):
        return [1]
    def readinto(self, byte):
        return 1
    ipoll = poll

link = SerialLink()
link._output = link._input = link._time = link._room = link._poller = port = UnreadUsb()
print(all([link.send(bytes(90)) for _ in range(50)]), port.now_ms)
link.read_byte()
link.send(bytes(90))
print(port.now_ms)
""")
    assert printed.split() == ["True", "500", "1000"]


def test_time_stamps_allocate_nothing_on_32_bits_as_the_ticks_wrap():
    printed = run_wasm("""
import micropython
from array import array
from firmware.drivers.imu_sensor import ImuSensor
from firmware.interfaces import Imu
from gaitcore.ticks import TICKS_MAX, ticks_add, ticks_diff

class Chip(Imu):
    def read(self, values, recount):
        return 0

class Board:
    def __init__(self):
        self.now = TICKS_MAX - 500
    imu = Chip
    def ticks_ms(self):
        return self.now

def run(board, sensor, values):

    micropython.heap_lock()
    for _ in range(100):
        board.now = ticks_add(board.now, 10)
        late_ms = ticks_diff(board.now, sensor.read(values))
    micropython.heap_unlock()
    print(board.now, late_ms)

board = Board()
run(board, ImuSensor(board), array("h", [0] * 7))
""")
    assert printed.split() == ["499", "2"]


@pytest.mark.parametrize("chip", ["lsm6dsox", "mpu6050"])
def test_the_ankles_loop_and_driver_take_no_frame_from_the_heap_in_a_walk_or_at_rest(chip, tmp_path):
    (tmp_path / "readings").write_bytes(encoded_readings(INSTRUMENTS["ankle"].module("simulation").generate(10)))
    printed = run_micropython(ON_BOARD / "frames.py", chip, heap="4M", cwd=tmp_path)
    turns, allocating, heel_strikes, glances = map(int, printed.split())
    assert turns > 1500 and heel_strikes > 4 and glances > 20
    assert allocating <= 4 * heel_strikes  # Only the events of a stride take larger frames.
