"""A walk from the sensors to the analysis, and the same code under real MicroPython."""

import json

import numpy as np
import pytest

from benchmarks.suites.hips import streamed
from gaitcore.hips.steps import StepCounter
from gaithost.analysis import analyze
from gaithost.devices.client import Client
from gaithost.devices.download import download
from gaithost.errors import DeviceError
from gaithost.readers import read
from gaithost.simulation.board import SimulatedBoard
from tests.support.hips import walk
from tests.support.micropython import run_wasm
from tests.support.recordings import with_channels

# The real driver and instrument on pins that play a walk. Only the loop over samples is measured.
ON_A_32_BIT_BOARD = """
import gc, json
from array import array
from firmware.instruments.hips import Instrument

class Wiper:
    def __init__(self):
        self.counts = 0
    def read_u16(self):
        return self.counts

class Board:
    wipers = {"left_hip": Wiper(), "right_hip": Wiper()}
    row = array("i", [0] * 5)
    def __init__(self):
        self.now = (1 << 30) - 3000
    def ticks_ms(self):
        return self.now
    def analog(self, role):
        return self.wipers[role]
    def pin(self, role, output):
        raise OSError("not wired")
    def add(self, table):
        pass

def play(samples, board, instrument, sensor):
    left, right = board.wipers["left_hip"], board.wipers["right_hip"]
    before = gc.mem_alloc()
    for index in range(len(samples)):
        dt_ms, left_angle, right_angle = samples[index]
        board.now = board.now + 10 if board.now < (1 << 30) - 11 else 0
        left.counts, right.counts = 30000 + left_angle, 30000 - right_angle
        instrument.reading[4], instrument.reading[5] = 8000000 if index & 1 else -8000000, 1
        sensor.read(instrument.reading)
        instrument.update(dt_ms)
    return gc.mem_alloc() - before

settings = {"left_zero": 30000, "right_zero": 30000, "left_per_deg": 100.0, "right_per_deg": -100.0}
settings.update(harness_zero=-8000000, harness_per_kg=1000.0, weight_kg=70.0)
board = Board()
instrument = Instrument(settings, board)
instrument.configure()
allocated = play(json.load(open("/walk.json")), board, instrument, instrument.open_sensor(board))
print(json.dumps([allocated, list(board.row)]))
"""


def downloaded(recording, folder, **settings):
    with SimulatedBoard(recording, settings=settings) as board, Client(board.connect()) as client:
        return read(download(client, folder)[0].path)


def test_a_downloaded_walk_gives_the_figures_of_the_original(tmp_path):
    original = walk(14, rate_hz=100, range_deg=(36, 24)).recording
    logged = downloaded(original, tmp_path)
    result, expected = analyze(logged), analyze(original)
    assert result.simulated
    assert result.warnings == ()
    for name in ("steps", "cadence_spm", "left_flexion_deg", "right_range_of_motion_deg", "weight_support_pct"):
        assert result.metrics[name].value == pytest.approx(expected.metrics[name].value, rel=0.005)
    steps = logged.board.tables["steps"]
    assert (steps["left_steps"][-1], steps["right_steps"][-1]) == (7, 7)
    assert np.nanmedian(steps["cadence_spm"]) == pytest.approx(63, abs=1)


def test_each_session_counts_its_own_steps_and_the_status_all_of_them(tmp_path):
    with SimulatedBoard(walk(6).recording) as board, Client(board.connect()) as client:
        board.wear(walk(4).recording)
        tables = [read(saved.path).board.tables["steps"] for saved in download(client, tmp_path)]
        assert [table["left_steps"][-1] + table["right_steps"][-1] for table in tables] == [6, 4]
        assert client.status()["since_power_on"]["steps"] == 10


def test_a_broken_wire_is_a_gap_and_no_walking_time(tmp_path):
    original = walk(30, rate_hz=100).recording
    broken = np.where((original.time_s > 15) & (original.time_s < 20), np.nan, original.channels["left_hip_deg"])
    result = analyze(downloaded(with_channels(original, left_hip_deg=broken), tmp_path))
    assert len(result.bouts) == 2
    assert result.metrics["walking_time_s"].value == pytest.approx(28.5 - 5, abs=1)
    assert result.warnings


def test_the_analysis_says_that_a_board_was_not_calibrated(tmp_path):
    logged = downloaded(walk(8, rate_hz=100).recording, tmp_path, left_per_deg=0, right_zero=0)
    warnings = " ".join(analyze(logged).warnings)
    assert "not calibrated" in warnings
    assert "not zeroed" in warnings


def test_the_laptop_can_zero_the_board_and_hears_a_refusal():
    with SimulatedBoard(walk(4, rate_hz=100, sag_deg=5).recording) as board, Client(board.connect()) as client:
        client.calibrate("zero")
        assert client.status()["settings"]["left_zero"] == pytest.approx(30_000 + 5 * 240, abs=100)
        with pytest.raises(DeviceError, match="has not turned"):
            client.calibrate("angle", deg=90)


def test_a_32_bit_board_allocates_nothing_and_counts_as_the_laptop_does():
    samples = streamed(walk(8, rate_hz=100).recording)
    printed = run_wasm(ON_A_32_BIT_BOARD, files={"walk.json": json.dumps(samples).encode()})
    counter = StepCounter()
    for sample in samples:
        counter.update(*sample)
    assert counter.steps == 8
    assert json.loads(printed) == [0, [4, 4, counter.cadence_spm, counter.left_range, counter.right_range]]
