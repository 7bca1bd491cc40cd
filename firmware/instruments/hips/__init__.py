"""Two hip potentiometers and a harness load cell: angles, weight support, a step count and their calibration."""

from array import array

from firmware.instrument import BaseInstrument
from firmware.instruments.hips.sensor import (
    HARNESS_ANSWERS,
    HARNESS_COUNTS,
    LEFT_COUNTS,
    LEFT_SCATTER,
    RIGHT_COUNTS,
    RIGHT_SCATTER,
    HipSensor,
)
from gaitcore import const
from gaitcore.hips.angle import AT_RAIL, LOOSE, NOMINAL_COUNTS_PER_DEG, HipAngle
from gaitcore.hips.steps import StepCounter
from gaitcore.log import MISSING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.interfaces import Board, Sensor
    from firmware.output import Output

_STEPS = const(0)
_IDLE_MS = const(60_000)
_LEAST_COUNTS_PER_DEG = const(40)
_MOST_COUNTS_PER_DEG = const(2000)
_LEAST_COUNTS_PER_KG, _MOST_COUNTS_PER_KG = 1000, 2_000_000
_NEWTONS_PER_KG = 9.80665
_STEADY_LOAD_COUNTS = const(5000)
_STEADY_LOAD_MS = const(1500)
_NO_LOAD = "The harness load cell does not answer, or is at the end of its range: check its wires."
_FAULTS = {
    AT_RAIL: "The {} hip reads at the end of its range: check its wires, or turn the potentiometer in its mount.",
    LOOSE: "The {} hip's reading jumps about: a wire is probably loose.",
}


class Instrument(BaseInstrument):
    CHANNELS = (("left_hip_deg", 100), ("right_hip_deg", 100), ("support_n", 10), ("support_pct", 100))
    # Zero stands for not yet known.
    SETTINGS = {
        "left_zero": (0, 0, 65_535),
        "right_zero": (0, 0, 65_535),
        "left_per_deg": (0.0, -_MOST_COUNTS_PER_DEG, _MOST_COUNTS_PER_DEG),
        "right_per_deg": (0.0, -_MOST_COUNTS_PER_DEG, _MOST_COUNTS_PER_DEG),
        "harness_zero": (0, -(1 << 23), 1 << 23),
        "harness_per_kg": (0.0, -_MOST_COUNTS_PER_KG, _MOST_COUNTS_PER_KG),
        "weight_kg": (0.0, 0, 250),
    }
    TABLES = (
        (
            "steps",
            (
                ("left_steps", 1),
                ("right_steps", 1),
                ("cadence_spm", 1),
                ("left_range_of_motion_deg", 100),
                ("right_range_of_motion_deg", 100),
            ),
            True,
        ),
    )
    COMMANDS = ("zero", "angle", "tare", "weight")

    def __init__(self, settings: "dict[str, Any]", output: "Output") -> None:
        super().__init__(settings, output)
        self.reading = array("i", [0] * 6)
        self._left, self._right = HipAngle(), HipAngle()
        self._hips = {"left": self._left, "right": self._right}
        self._counter = StepCounter()
        self._left_before = self._right_before = 0
        self._unused_ms = self._idle_ms = 0
        self._mean_load = self._steady_load_ms = 0

    def open_sensor(self, board: "Board") -> "Sensor":
        return HipSensor(board)

    def configure(self) -> None:
        settings = self.settings
        for side, hip in self._hips.items():
            per_deg = settings[side + "_per_deg"] if self._has_scale(side) else NOMINAL_COUNTS_PER_DEG
            hip.calibrate(settings[side + "_zero"] or 32_768, per_deg)
        self._counter.interrupt()
        self._load_zero: int = settings["harness_zero"]
        known = abs(settings["harness_per_kg"]) >= _LEAST_COUNTS_PER_KG
        self._counts_per_4_n: int = round(4 * settings["harness_per_kg"] / _NEWTONS_PER_KG) if known else 0
        self._weight_dn: int = round(10 * _NEWTONS_PER_KG * settings["weight_kg"])

    def update(self, dt_ms: int) -> None:
        reading, sample = self.reading, self.sample
        sample[0] = self._left.update(dt_ms, reading[LEFT_COUNTS], reading[LEFT_SCATTER])
        sample[1] = self._right.update(dt_ms, reading[RIGHT_COUNTS], reading[RIGHT_SCATTER])
        self._weigh(dt_ms)

        if sample[0] == MISSING or sample[1] == MISSING:
            self._unused_ms = min(self._unused_ms + dt_ms, _IDLE_MS)
        else:
            if self._counter.update(self._unused_ms + dt_ms, sample[0], sample[1]):
                self._report_steps()
            self._unused_ms = 0
        # A board left switched on must not fill its storage with a parked walker.
        if self._left.moving or self._right.moving:
            self._idle_ms = 0
        elif self._idle_ms < _IDLE_MS:
            self._idle_ms += dt_ms
        self.keep_samples = self._idle_ms < _IDLE_MS

    def finish(self) -> None:
        # Each session's rows count from its own start.
        self._left_before, self._right_before = self._counter.left_steps, self._counter.right_steps

    def summary(self) -> "dict[str, Any]":
        figures: dict[str, Any] = {"steps": self._counter.steps}
        for side, hip in self._hips.items():
            figures[side + "_hip_deg"] = None if hip.fault else round(hip.angle / 100, 1)
        return figures

    def warnings(self) -> "list[str]":
        found = [_FAULTS[hip.fault].format(side) for side, hip in sorted(self._hips.items()) if hip.fault]
        if not (self.settings["left_zero"] and self.settings["right_zero"]):
            found.append("The hips are not zeroed: run calibrate zero with the patient standing upright.")
        for side in ("left", "right"):
            if not self._has_scale(side):
                found.append("The {0} hip is not calibrated: run calibrate angle hip={0} deg=90.".format(side))
        if not self.reading[HARNESS_ANSWERS]:
            if self._counts_per_4_n:
                found.append(_NO_LOAD)
        elif not self._counts_per_4_n:
            found.append("The harness is not calibrated: run calibrate tare, then calibrate weight kg=10.")
        elif not self._weight_dn:
            found.append("Weight support in percent needs the patient's weight: set weight_kg.")
        return found

    def zero(self, arguments: "dict[str, Any]") -> "dict[str, Any]":
        """The patient stands upright. This is also the first of the calibration's two points."""
        return {side + "_zero": self._held_counts(side) for side in ("left", "right")}

    def angle(self, arguments: "dict[str, Any]") -> "dict[str, Any]":
        """The second point: one hip's arm, or both, is held at a known flexion."""
        degrees, hip = arguments.get("deg"), arguments.get("hip", "both")
        if not isinstance(degrees, (int, float)) or not 20 <= abs(degrees) <= 150:
            raise ValueError("Give the flexion at which the hip is held, 20 to 150 degrees from upright, as deg=90.")
        if hip not in ("left", "right", "both"):
            raise ValueError("hip must be left, right or both.")
        changes = {}
        for side in ("left", "right") if hip == "both" else (hip,):
            if not self.settings[side + "_zero"]:
                raise ValueError("Run calibrate zero first, with both hips upright.")
            per_deg = (self._held_counts(side) - self.settings[side + "_zero"]) / degrees
            if not _LEAST_COUNTS_PER_DEG <= abs(per_deg) <= _MOST_COUNTS_PER_DEG:
                raise ValueError("The {} hip has not turned by about {} degrees since its zero.".format(side, degrees))
            changes[side + "_per_deg"] = round(per_deg, 2)
        return changes

    def tare(self, arguments: "dict[str, Any]") -> "dict[str, Any]":
        """The harness hangs empty."""
        return {"harness_zero": self._held_load() or 1}

    def weight(self, arguments: "dict[str, Any]") -> "dict[str, Any]":
        """A known weight hangs in the harness."""
        load_kg = arguments.get("kg")
        if not isinstance(load_kg, (int, float)) or not 2 <= load_kg <= 250:
            raise ValueError("Give the weight that hangs in the harness, 2 to 250 kg, as kg=10.")
        if not self.settings["harness_zero"]:
            raise ValueError("Run calibrate tare first, with the harness empty.")
        per_kg = (self._held_load() - self.settings["harness_zero"]) / load_kg
        if not _LEAST_COUNTS_PER_KG <= abs(per_kg) <= _MOST_COUNTS_PER_KG:
            raise ValueError("The load has not changed by about {} kg since the tare.".format(load_kg))
        return {"harness_per_kg": round(per_kg, 1)}

    def _weigh(self, dt_ms: int) -> None:
        sample, counts = self.sample, self.reading[HARNESS_COUNTS]
        sample[2] = sample[3] = MISSING
        if not self.reading[HARNESS_ANSWERS]:
            self._steady_load_ms = 0
            return
        if not -_STEADY_LOAD_COUNTS <= counts - self._mean_load <= _STEADY_LOAD_COUNTS:
            self._mean_load, self._steady_load_ms = counts, 0
        self._mean_load += (counts - self._mean_load) >> 5
        if self._steady_load_ms < _STEADY_LOAD_MS:
            self._steady_load_ms += dt_ms
        if self._counts_per_4_n:
            sample[2] = _clamped(40 * (counts - self._load_zero) // self._counts_per_4_n)
            if self._weight_dn:
                sample[3] = _clamped(10_000 * sample[2] // self._weight_dn)

    def _report_steps(self) -> None:
        counter, row = self._counter, self.output.row
        row[0], row[1] = counter.left_steps - self._left_before, counter.right_steps - self._right_before
        row[2] = counter.cadence_spm or MISSING
        row[3], row[4] = counter.left_range or MISSING, counter.right_range or MISSING
        self.output.add(_STEPS)

    def _has_scale(self, side: str) -> bool:
        return bool(abs(self.settings[side + "_per_deg"]) >= _LEAST_COUNTS_PER_DEG)

    def _held_counts(self, side: str) -> int:
        hip = self._hips[side]
        if hip.fault:
            raise ValueError(_FAULTS[hip.fault].format(side))
        if not hip.is_steady():
            raise ValueError("The {} hip is moving. Hold still for a second and try again.".format(side))
        return hip.mean_counts()

    def _held_load(self) -> int:
        if not self.reading[HARNESS_ANSWERS]:
            raise ValueError(_NO_LOAD)
        if self._steady_load_ms < _STEADY_LOAD_MS:
            raise ValueError("The load is changing. Let the harness hang still and try again.")
        return self._mean_load


def _clamped(value: int) -> int:
    return 32_767 if value > 32_767 else -32_767 if value < -32_767 else value
