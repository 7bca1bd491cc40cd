"""The whole firmware on a bench: potentiometers that the test turns, read through the real driver."""

import io
import itertools
import random
import sys

import pytest

from firmware.instruments.hips.potentiometer import Potentiometer
from firmware.main import Firmware
from firmware.unflashed.virtual import VirtualBoard
from gaitcore.log import MISSING
from gaitcore.ticks import TICKS_MAX
from tests.support.hardware.walker_chips import Hx711Bank


class Wiper:
    def __init__(self, counts):
        self.counts, self.noise, self.reads = counts, 200, 0
        self._random = random.Random(counts)

    def read_u16(self):
        self.reads += 1
        return min(max(self.counts + round(self.noise * self._random.uniform(-1, 1)), 0), 65_535)


class Bench(VirtualBoard):
    def __init__(self, storage=None, cell=None):
        super().__init__(io.BytesIO(), storage, first_tick=TICKS_MAX - 500)
        self.cell = cell
        self.wipers = {"left_hip": Wiper(28_000), "right_hip": Wiper(36_000)}
        self.firmware = Firmware(self, "hips")
        self.instrument = self.firmware.controller.instrument

    def open_sensor(self, instrument):
        return instrument.open_sensor(self)

    def analog(self, role):
        return self.wipers[role]

    def pin(self, role, output):
        if self.cell is None:
            raise OSError("not wired")
        return {"harness_clock": self.cell.clock, "harness_data": self.cell.data[0]}[role]

    def run(self, duration_ms=2500):
        self.play(self.firmware, duration_ms)

    def hold(self, left, right):
        self.wipers["left_hip"].counts, self.wipers["right_hip"].counts = left, right
        self.run()

    def hang(self, counts):
        self.cell.inputs = [counts]
        for _ in range(250):
            self.cell.advance(10)
            self.run(10)

    def calibrate(self, action, **arguments):
        self.firmware.controller.change_settings(getattr(self.instrument, action)(arguments))

    @property
    def angles_deg(self):
        return [self.instrument.sample[0] / 100, self.instrument.sample[1] / 100]


@pytest.fixture
def bench():
    bench = Bench()
    bench.run()
    return bench


def test_a_burst_is_averaged_without_its_spikes():
    readings = itertools.cycle([1000, 1010, 65_535, 990, 1000, 0, 1020, 980, 1000, 1000])
    potentiometer = Potentiometer(type("Analog", (), {"read_u16": lambda _: next(readings)})())
    assert (potentiometer.read(), potentiometer.scatter) == (1000, 40)


def test_samples_come_at_100_hz_across_the_clocks_wrap_and_are_not_made_up_after_a_stall():
    bench = Bench()
    detection = bench.firmware.controller.detection
    for _ in range(1000):
        bench.run(1)
    assert detection.samples == 101
    assert bench.wipers["left_hip"].reads == 1010
    bench.sleep_ms(80)
    bench.run(1)
    assert (detection.samples, detection.overruns()) == (102, 1)


def test_two_points_calibrate_mirrored_potentiometers_and_outlast_a_restart(bench):
    assert len(bench.instrument.warnings()) == 3
    bench.calibrate("zero")
    bench.hold(28_000 + 90 * 200, 36_000 - 90 * 260)
    bench.calibrate("angle", deg=90)
    restarted = Bench(bench.storage)
    restarted.hold(28_000 + 30 * 200, 36_000 + 10 * 260)
    assert restarted.angles_deg == pytest.approx([30, -10], abs=0.7)
    assert restarted.instrument.warnings() == []


def test_zeroing_again_keeps_the_scale(bench):
    bench.calibrate("zero")
    bench.hold(28_000 + 60 * 200, 36_000)
    bench.calibrate("angle", hip="left", deg=60)
    bench.hold(30_000, 36_000)
    bench.calibrate("zero")
    bench.hold(30_000 + 20 * 200, 36_000)
    assert bench.angles_deg == pytest.approx([20, 0], abs=0.7)


@pytest.mark.parametrize(
    ("action", "arguments", "cause"),
    [
        ("angle", {}, "deg=90"),
        ("angle", {"deg": 5}, "20 to 150"),
        ("angle", {"deg": "much"}, "20 to 150"),
        ("angle", {"deg": 90, "hip": "middle"}, "left, right or both"),
        ("angle", {"deg": 90}, "has not turned"),
        ("tare", {}, "does not answer"),
        ("weight", {"kg": 0}, "2 to 250"),
        ("weight", {"kg": 10}, "tare first"),
    ],
)
def test_a_wrong_calibration_is_refused_with_its_cause(bench, action, arguments, cause):
    bench.calibrate("zero")
    with pytest.raises(ValueError, match=cause):
        bench.calibrate(action, **arguments)


def test_the_second_point_needs_the_first(bench):
    with pytest.raises(ValueError, match="zero first"):
        bench.calibrate("angle", deg=90)


def test_a_moving_patient_is_not_zeroed(bench):
    bench.wipers["right_hip"].counts += 2000
    bench.run(100)
    with pytest.raises(ValueError, match="right hip is moving"):
        bench.calibrate("zero")


@pytest.mark.parametrize(("counts", "noise", "cause"), [(65_535, 0, "end of its range"), (30_000, 12_000, "loose")])
def test_a_faulty_hip_is_named_and_gives_no_angle(bench, counts, noise, cause):
    wiper = bench.wipers["left_hip"]
    wiper.counts, wiper.noise = counts, noise
    bench.run()
    warning = bench.instrument.warnings()[0]
    assert "left hip" in warning
    assert cause in warning
    assert bench.instrument.sample[0] == MISSING != bench.instrument.sample[1]
    with pytest.raises(ValueError, match=cause):
        bench.calibrate("zero")
    wiper.counts, wiper.noise = 30_000, 200
    bench.run()
    assert bench.instrument.sample[0] != MISSING


def test_the_harness_gives_newtons_once_calibrated_and_percent_once_the_weight_is_set(monkeypatch):
    monkeypatch.setitem(sys.modules, "machine", cell := Hx711Bank(1, rate_hz=10))
    bench = Bench(cell=cell)
    sample = bench.instrument.sample
    bench.hang(-40_000)
    assert sample[2] == MISSING
    bench.calibrate("tare")
    bench.hang(-40_000 + 10 * 21_000)
    bench.calibrate("weight", kg=10)
    bench.hang(-40_000 + 24 * 21_000)
    assert (sample[2] / 10, sample[3]) == (pytest.approx(24 * 9.807, abs=0.3), MISSING)
    assert "weight_kg" in bench.instrument.warnings()[-1]
    bench.firmware.controller.change_settings({"weight_kg": 80})
    bench.run(50)
    assert sample[3] / 100 == pytest.approx(30, abs=0.1)
    for saturated in (1 << 23, -(1 << 23)):
        bench.hang(saturated)
        assert sample[2] == MISSING and "end of its range" in bench.instrument.warnings()[-1]
    bench.hang(0)
    cell.unplugged = {0}
    bench.hang(0)
    assert sample[3] == MISSING
    assert "does not answer" in bench.instrument.warnings()[-1]


def test_a_parked_walker_stops_storing_samples_until_a_hip_moves(bench):
    assert bench.instrument.keep_samples
    bench.run(60_000)
    assert not bench.instrument.keep_samples
    bench.wipers["left_hip"].counts += 1000
    bench.run(30)
    assert bench.instrument.keep_samples
