"""The walker's whole firmware: on played readings, and through its real drivers on models of the chips."""

import sys
from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest

from firmware.main import Firmware
from gaitcore.ticks import ticks_diff
from gaithost.analysis import analyze
from gaithost.devices.download import download
from gaithost.errors import DeviceError
from gaithost.options import Options
from gaithost.readers import read
from gaithost.readers.board_log import parse_board_log
from gaithost.simulation.walker import simulate
from tests.support.boards import ON_BOARD, Bench, log_under_cpython, log_under_micropython, samples_with_heap_locked
from tests.support.hardware.chips import Mpu6050
from tests.support.hardware.walker_chips import Hx711Bank, Lis3mdlChip, WiredWalker
from tests.support.micropython import run_wasm
from tests.support.walker import crude_walk

WALK = simulate(45, seed=4, recovery=0.15, injured="left")
FAILURES = [step.failure for step in WALK.steps]


def steps_of(recording, **options):
    return analyze(recording, Options(**options)).tables["walker_steps"]


def bench_with(recording=WALK.recording, **settings):
    bench = Bench(recording)
    bench.controller.change_settings(settings)
    return bench


def test_the_laptop_judges_the_samples_as_the_board_did():
    [recording] = bench_with().run().recordings()
    logged, again = steps_of(recording), steps_of(replace(recording, board=None))
    assert len(set(FAILURES)) > 2
    assert list(logged["failure"]) == list(again["failure"]) == FAILURES
    for name, tolerance in {"time_s": 1e-6, "end_s": 1e-6, "coordination_pct": 0, "balance_pct": 0.21}.items():
        assert logged[name] == pytest.approx(again[name], abs=tolerance)
    assert logged["heart_rate_bpm"][1:] == pytest.approx(again["heart_rate_bpm"][1:], abs=1)
    assert logged["length_mm"] == pytest.approx([1000 * step.flights[0].length_m for step in WALK.steps], rel=0.05)


def test_a_step_log_alone_is_small_and_analysable(tmp_path):
    bench = bench_with(samples="on_request").run()
    with bench.client() as client:
        [saved] = download(client, tmp_path)
    recording = read(saved.path)
    assert saved.size_bytes < 4000
    result = analyze(recording)
    assert list(result.tables["walker_steps"]["failure"]) == FAILURES
    assert 70 < result.metrics["balance_pct"].value < 95
    assert 85 < result.metrics["heart_rate_bpm"].value < 100
    assert result.metrics["lift_mm"].reason == "the log holds no samples"
    heavier = analyze(recording, Options(weight_kg=140)).metrics["balance_pct"].value
    assert 100 - heavier == pytest.approx((100 - result.metrics["balance_pct"].value) / 2, abs=0.1)
    assert any("for a left injury" in warning for warning in analyze(recording, Options(injured="right")).warnings)


@pytest.mark.parametrize(("on_board", "given"), [("right", "left"), ("unknown", None)])
def test_steps_are_judged_again_if_the_board_had_the_wrong_side(on_board, given):
    [recording] = bench_with(injured=on_board).run().recordings()
    assert list(steps_of(recording, injured=given)["failure"]) == FAILURES


def test_samples_are_kept_only_while_the_walker_is_used_and_a_pause_is_no_fault():
    walk = crude_walk(["none"] * 2, rest_s=40, ramp_s=0.1)
    channels = {name: np.tile(values, 2) for name, values in walk.channels.items()}
    twice = replace(walk, time_s=np.arange(2 * len(walk.time_s)) / 50, channels=channels)
    bench = bench_with(twice, injured="left")
    with bench.client() as client:
        client.set_clock()
    [recording] = bench.run().recordings()
    assert len(recording.time_s) < len(twice.time_s) / 3
    result = analyze(recording)
    assert list(result.tables["walker_steps"]["failure"]) == ["none"] * 4
    assert not result.warnings


@pytest.mark.parametrize("buzz", ["on", "off"])
def test_a_short_buzz_marks_each_bad_step(buzz):
    [recording] = bench_with(buzz=buzz).run().recordings()
    table = steps_of(recording)
    bad_s = table["end_s"][table["quality"] == "bad"] if buzz == "on" else []
    assert [on_s for on_s, _ in recording.board.motor] == pytest.approx(bad_s, abs=0.2)
    assert all(off_s - on_s == pytest.approx(0.2, abs=0.02) for on_s, off_s in recording.board.motor)


@pytest.mark.parametrize(("kind", "word"), [({"load_n": 650}, "Overload"), ({"sway_mm": 255}, "tipping")])
def test_a_step_log_keeps_its_hazards(kind, word):
    [recording] = bench_with(crude_walk(["none"] * 2, **kind), samples="on_request").run().recordings()
    assert any(word in warning for warning in analyze(recording).warnings)


def leaning(*holds):
    """Each hold is a second of the four forces."""
    forces_n = np.repeat(np.array(holds, float), 100, axis=0).T
    channels = {f"leg{leg}_force_n": force_n for leg, force_n in enumerate(forces_n, 1)}
    return replace(crude_walk([]), time_s=np.arange(100 * len(holds)) / 100, channels=channels)


LEVEL, AT_THE_EDGE, TOO_HEAVY = [50] * 4, [100, 2, 2, 100], [150, 150, 210, 150]  # A cell takes 196 N.


@pytest.mark.parametrize("hazard", [AT_THE_EDGE, TOO_HEAVY])
def test_three_pulses_warn_of_a_hazard_each_time_it_has_lasted(hazard):
    walk = leaning(LEVEL, hazard, hazard, hazard, LEVEL, hazard, LEVEL, LEVEL)
    [recording] = bench_with(walk).run().recordings()
    began_s = recording.board.tables["hazards"]["time_s"]
    assert np.diff(began_s) == pytest.approx([4], abs=0.02)
    pulses_s = [(at_s + beat_s, at_s + beat_s + 0.3) for at_s in began_s for beat_s in (0, 0.5, 1)]
    assert np.array(recording.board.motor) == pytest.approx(np.array(pulses_s), abs=0.02)
    [silent] = bench_with(walk, alarm="off").run().recordings()
    assert not silent.board.motor and len(silent.board.tables["hazards"]["time_s"]) == 2


def test_the_board_follows_drift():
    walk = crude_walk(["none"] * 40)
    drift_n = 25 * walk.time_s / walk.duration_s
    drifted = replace(walk, channels={**walk.channels, "leg1_force_n": walk.channels["leg1_force_n"] + drift_n})
    [recording] = bench_with(drifted, injured="left", samples="on_request").run().recordings()
    assert list(steps_of(recording)["failure"]) == ["none"] * 40


def test_micropython_and_cpython_give_identical_steps(tmp_path):
    ours = parse_board_log(log_under_cpython(WALK.recording))
    theirs = parse_board_log(log_under_micropython(WALK.recording, tmp_path))
    assert list(theirs.board.tables["steps"]["failure"]) == FAILURES
    np.testing.assert_equal(dict(theirs.board.tables["steps"]), dict(ours.board.tables["steps"]))
    np.testing.assert_equal(dict(theirs.channels), dict(ours.channels))


def test_no_sample_allocates_on_32_bits():
    assert samples_with_heap_locked(WALK.recording, 4000) == 4000  # An allocation would have raised.


def test_an_alarm_does_not_allocate_on_32_bits():
    assert samples_with_heap_locked(leaning(LEVEL, LEVEL, AT_THE_EDGE, LEVEL, TOO_HEAVY, LEVEL, LEVEL), 550) == 550


def test_the_drivers_do_not_allocate_on_32_bits():
    printed = run_wasm(ON_BOARD / "walker_sensor.py")
    assert list(map(int, printed.split())) == [0x7FFFFE] * 4 + [0] * 6 + [4770] * 3 + [1649]


class Rig:
    """Uncalibrated cells, each with its own offset and gain, and one wired backwards."""

    OFFSETS = np.array([81_000, -240_000, 5_000, 1_300_000])
    PER_N = np.array([9_800, 11_900, -10_400, 12_500])
    FRAME_N = np.full(4, 24.5 / 4)

    def __init__(self, monkeypatch, extras=True):
        self.row = 0
        self.imu = Mpu6050(lambda _: self._now("gyro_{}_dps") + self._now("acc_{}_g"))
        chips = (self.imu, Lis3mdlChip(lambda _: self._now("mag_{}_ut"), 0x1C)) if extras else ()
        self.cells = Hx711Bank(4)
        monkeypatch.setitem(sys.modules, "machine", self.cells)
        self.bench = Bench(WALK.recording)
        self.bench.board = self.board = WiredWalker(BytesIO(), self.cells, *chips, ecg_mv=0.0 if extras else None)
        self.board.links = [self.bench.wire]
        self.bench.firmware = Firmware(self.board, "walker")
        self.bench.controller = self.bench.firmware.controller
        self.client = self.bench.client()

    def _now(self, pattern):
        return [WALK.recording.channels[pattern.format(axis)][self.row] for axis in "xyz"]

    def hold(self, forces_n, duration_ms=2000):
        self.cells.inputs = list(self.OFFSETS + self.PER_N * forces_n)
        for _ in range(duration_ms // 5):
            self.board.advance(5)
            while self.bench.firmware.step():
                pass

    def calibrate(self):
        self.hold(self.FRAME_N)
        self.client.calibrate("tare")
        for leg in [0, 1, 2, 3] * 2:
            self.hold(self.FRAME_N + 98.1 * np.where(np.arange(4) == leg, 0.85, 0.05), 1200)
            self.client.calibrate("weight", kg=10, leg=leg + 1)
        self.hold(self.FRAME_N, 300)
        self.client.configure(injured="left", weight_kg=70)

    def walk(self, start_s, end_s):
        channels = WALK.recording.channels
        for self.row in range(round(100 * start_s), 100 * end_s):
            self.board.ecg_mv = channels["ecg_mv"][self.row]
            self.hold(np.array([channels[f"leg{leg}_force_n"][self.row] for leg in range(1, 5)]), 10)

    def result(self):
        return analyze(self.bench.recordings()[-1])


@pytest.fixture
def rig(monkeypatch):
    rig = Rig(monkeypatch)
    with rig.client:
        yield rig


def test_a_calibrated_walk_through_the_real_drivers(rig):
    rig.calibrate()
    settings = rig.client.status()["settings"]
    assert [settings[f"leg{leg}_per_n"] for leg in range(1, 5)] == pytest.approx(rig.PER_N, rel=0.003)
    rig.walk(0, 45)
    table, flights = rig.result().tables["walker_steps"], [step.flights[0] for step in WALK.steps]
    assert list(table["failure"]) == FAILURES
    assert table["length_mm"] == pytest.approx([1000 * flight.length_m for flight in flights], rel=0.06)
    assert table["lift_mm"] == pytest.approx([1000 * flight.lift_m for flight in flights], rel=0.12)
    assert (table["azimuth_deg"] - [flight.to_deg for flight in flights] + 180) % 360 == pytest.approx(180, abs=3)
    assert table["heart_rate_bpm"][1:] == pytest.approx(steps_of(WALK.recording)["heart_rate_bpm"][1:], abs=2)


def test_calibration_refuses_what_would_be_wrong(rig):
    rig.hold(rig.FRAME_N)
    assert any("not tared" in warning for warning in rig.client.status()["warnings"])
    with pytest.raises(DeviceError, match="Tare the walker first"):
        rig.client.calibrate("weight", kg=10)
    rig.hold(rig.FRAME_N + 20, 300)
    with pytest.raises(DeviceError, match="not still"):
        rig.client.calibrate("tare")
    rig.hold(rig.FRAME_N)
    rig.client.calibrate("tare")
    with pytest.raises(DeviceError, match="anything like that weight"):
        rig.client.calibrate("weight", kg=10)
    rig.hold(rig.FRAME_N + 24.525)
    for arguments, words in (({}, "kg=10"), ({"kg": 10, "leg": 7}, "1 to 4"), ({"kg": 10, "leg": 1}, "over leg 1")):
        with pytest.raises(DeviceError, match=words):
            rig.client.calibrate("weight", **arguments)
    rig.client.calibrate("weight", kg=10)
    rig.hold(rig.FRAME_N + 50, 100)
    assert rig.client.status()["since_power_on"]["load_n"] == pytest.approx(224.5, abs=1)


def test_steps_go_on_while_the_imu_is_out(rig):
    rig.calibrate()
    rig.walk(0, 8)
    rig.imu.answers = False
    rig.walk(8, 20)
    rig.imu.answers = True
    rig.walk(20, 45)
    table = rig.result().tables["walker_steps"]
    assert list(table["failure"]) == FAILURES
    assert list(np.isnan(table["length_mm"][[0, 2, -1]])) == [False, True, False]


def test_the_cells_alone_are_enough_and_a_silent_one_is_named(monkeypatch):
    rig = Rig(monkeypatch, extras=False)
    with rig.client:
        rig.calibrate()
        for load_n, x in [(-24.5, 0), (200, 0), (200, 0.6), (200, -0.6), (200, 0)]:
            rig.hold(rig.FRAME_N + load_n / 4 * (1 + x * np.array([1, -1, -1, 1])), 500)
        rig.cells.unplugged = {1}
        rig.hold(rig.FRAME_N)
        assert any("leg 2 seems dead" in warning for warning in rig.client.status()["warnings"])
    result = rig.result()
    assert list(result.tables["walker_steps"]["failure"]) == ["none"]
    assert any("(leg 2) seems dead" in warning for warning in result.warnings)


def test_flash_writes_leave_the_heart_rate_and_put_no_force_under_a_wrong_time(rig):
    rig.calibrate()
    rig.client.set_clock()
    start_ms, earlier = rig.board.now, len(rig.bench.recordings())
    for second in range(45):
        for rig.row in range(100 * second, 100 * second + 6):  # The world goes on while the board stands still.
            rig.board.advance(10)
        rig.walk(second + 0.06, second + 1)
    assert ticks_diff(rig.board.now, start_ms) == 45_000
    [logged] = rig.bench.recordings()[earlier:]

    force_n = logged.channels["leg1_force_n"]
    assert 0.025 < np.isnan(force_n).mean() < 0.06 and np.isfinite(logged.channels["gyro_x_dps"]).all()
    result = analyze(logged)
    table = result.tables["walker_steps"]
    assert list(table["failure"]) == FAILURES and not result.warnings
    assert table["heart_rate_bpm"][1:] == pytest.approx(steps_of(WALK.recording)["heart_rate_bpm"][1:], abs=2)


def test_a_log_whose_ecg_is_full_of_holes_does_not_blame_the_grips():
    walk = WALK.recording
    holed = np.where(walk.time_s % 1.1 < 0.31, np.nan, walk.channels["ecg_mv"])
    rate = analyze(replace(walk, channels={**walk.channels, "ecg_mv": holed})).metrics["heart_rate_bpm"]
    assert rate.value is None and "missing" in rate.reason and "grips" not in rate.reason
