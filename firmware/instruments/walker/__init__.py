"""The smart walker: judges each step, logs it as one row, and keeps the samples while the walker is in use."""

from array import array

from firmware.instrument import BaseInstrument
from firmware.instruments.walker import scale
from firmware.instruments.walker.sensor import ECG, GYRO, PLACES, UNREAD, WalkerSensor
from gaitcore import const
from gaitcore.heart import HeartMonitor
from gaitcore.log import MISSING
from gaitcore.walker.balance import weight_dn
from gaitcore.walker.hazards import DEAD_CELL, HAZARDS, NO_HAZARD, OVERLOAD, HazardWatch
from gaitcore.walker.monitor import WalkerMonitor
from gaitcore.walker.settings import FRAME_SETTINGS, frame_of
from gaitcore.walker.steps import FAILURES, FLYING, GOOD, NO_VERDICT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.interfaces import Board, Sensor
    from firmware.output import Output

_STEPS = const(0)
_HAZARDS = const(1)
_BUZZ_MS = const(200)
_ALARM_MS = const(1499)  # Three pulses, so that it is not taken for the one buzz of a bad step.
_ALARM_BEAT_MS = const(500)
_ALARM_PAUSE_MS = const(200)
_IN_USE_MS = const(8000)
_SILENT_CELL_MS = const(1000)
_LONG_MS = const(60_000)

_SETTINGS: "dict[str, tuple[Any, ...]]" = {
    "injured": ("unknown", ("left", "right", "unknown")),
    "weight_kg": (0.0, 0, 300),  # 0 is not known.
    "buzz": ("off", ("on", "off")),
    "alarm": ("on", ("on", "off")),
    "samples": ("in_use", ("in_use", "on_request")),
}
_SETTINGS.update(FRAME_SETTINGS)
_SETTINGS.update(scale.SETTINGS)


class Instrument(BaseInstrument):
    CHANNELS = tuple(
        [("leg" + leg + "_force_n", 10) for leg in "1234"]
        + [("gyro_" + axis + "_dps", 10) for axis in "xyz"]
        + [("acc_" + axis + "_g", 1000) for axis in "xyz"]
        + [("mag_" + axis + "_ut", 10) for axis in "xyz"]
        + [("ecg_mv", 1000)]
    )
    SETTINGS = _SETTINGS
    TABLES = (
        # A row's time is the step's end. The off-centre load gives its least balance for any user's weight.
        (
            "steps",
            (
                ("failure", FAILURES),
                ("duration_s", 1000),
                ("off_centre_n", 10),
                ("coordination_pct", 1),
                ("heart_rate_bpm", 10),
            ),
            True,
        ),
        ("hazards", (("hazard", HAZARDS), ("leg", 1)), True),
    )
    COMMANDS = ("tare", "weight")

    def __init__(self, settings: "dict[str, Any]", output: "Output") -> None:
        super().__init__(settings, output)
        self.reading = array("i", [MISSING] * PLACES)
        self._scale = scale.Scale()
        self._heart = HeartMonitor()
        self._unweighed_ms = 0
        self._unjudged_ms = 0
        self._unheard_ms = 0
        self._buzz_ms = 0
        self._alarm_ms = 0
        self._in_use_ms = 0
        self._dead_leg = 0

    def open_sensor(self, board: "Board") -> "Sensor":
        return WalkerSensor(board)

    def configure(self) -> None:
        settings = self.settings
        frame = frame_of(settings)
        self._frame_dn = frame.weight_dn
        self._scale.configure(settings, frame.weight_dn)
        self._monitor = WalkerMonitor(frame, settings["injured"] == "left")
        self._hazards = HazardWatch(frame, weight_dn(1000 * settings["cell_capacity_kg"]))
        self._tared = settings["tared"]
        self._buzzes = settings["buzz"] == "on" and settings["injured"] != "unknown"
        self._alarms = settings["alarm"] == "on"
        self._keeps_samples = settings["samples"] == "in_use"

    def update(self, dt_ms: int) -> None:
        reading, sample = self.reading, self.sample
        for place in range(GYRO, PLACES):
            sample[place] = reading[place]
        if sample[ECG] == MISSING:
            self._unheard_ms = min(self._unheard_ms + dt_ms, _LONG_MS)
        else:
            self._heart.update(self._unheard_ms + dt_ms, sample[ECG])
            self._unheard_ms = 0
        if self._buzz_ms > 0:
            self._buzz_ms -= dt_ms
        if self._in_use_ms > 0:
            self._in_use_ms -= dt_ms
        if reading[0] == UNREAD:
            sample[0] = sample[1] = sample[2] = sample[3] = MISSING
            self._unweighed_ms += dt_ms
        else:
            self._weigh(self._unweighed_ms + dt_ms)
            self._unweighed_ms = 0
        if self._alarm_ms > 0:
            self.motor = self._alarm_ms % _ALARM_BEAT_MS >= _ALARM_PAUSE_MS
            self._alarm_ms -= dt_ms
        else:
            self.motor = self._buzz_ms > 0
        self.keep_samples = self._keeps_samples and self._in_use_ms > 0

    def tare(self, arguments: "dict[str, Any]") -> "dict[str, Any]":
        return self._scale.tare()

    def weight(self, arguments: "dict[str, Any]") -> "dict[str, Any]":
        weight_kg, leg = arguments.get("kg", 0), arguments.get("leg", 0)
        if type(weight_kg) not in (int, float) or not 1 <= weight_kg <= 200:
            raise ValueError("Give the known weight as kg=10, from 1 to 200.")
        if type(leg) is not int or not 0 <= leg <= 4:
            raise ValueError("leg is 1 to 4; leave it out for a weight in the middle.")
        return self._scale.weigh(9.81 * weight_kg, leg)

    def warnings(self) -> "list[str]":
        warnings = []
        if not self._tared:
            warnings.append("The walker is not tared, so it judges no steps. Let it stand alone and calibrate tare.")
        if self.settings["injured"] == "unknown":
            warnings.append("No injured side is set, so steps are judged for the right. Set injured.")
        if self._scale.silent_leg or self._dead_leg:
            leg = self._scale.silent_leg or self._dead_leg
            warnings.append("The cell of leg %d seems dead. Check its wires." % leg)
        if self.reading[GYRO] == MISSING:
            warnings.append("No IMU answers, so lift, length and path will be missing.")
        return warnings

    def summary(self) -> "dict[str, Any]":
        machine = self._monitor.machine
        return {
            "good_steps": machine.good_steps,
            "bad_steps": machine.bad_steps,
            "load_n": self._monitor.total_dn / 10,
            "heart_rate_bpm": self._heart_rate_dbpm() / 10 or None,
        }

    def _weigh(self, dt_ms: int) -> None:
        self._scale.convert(dt_ms, self.reading, self.sample)
        if self._scale.silent_leg:
            if self._unjudged_ms < _SILENT_CELL_MS <= self._unjudged_ms + dt_ms:
                self._log_hazard(DEAD_CELL, self._scale.silent_leg)
            self._unjudged_ms = min(self._unjudged_ms + dt_ms, _LONG_MS)
        else:
            if self._tared:
                self._judge(self._unjudged_ms + dt_ms)
            self._unjudged_ms = 0

    def _judge(self, dt_ms: int) -> None:
        monitor = self._monitor
        verdict = monitor.update(dt_ms, self.sample)
        if verdict != NO_VERDICT:
            self._log_step(verdict)
            self._dead_leg = 0 if verdict == GOOD else self._dead_leg
            if verdict != GOOD and self._buzzes:
                self._buzz_ms = _BUZZ_MS
        self._watch(dt_ms)
        if monitor.machine.state == FLYING and 3 * abs(monitor.total_dn) < self._frame_dn:
            self._scale.follow_zero(self.reading)
        # The first sign of a lift must be kept too: the flight's integral starts before it.
        if monitor.loaded or 4 * monitor.total_dn < 3 * self._frame_dn or self._heart.rate_dbpm:
            self._in_use_ms = _IN_USE_MS

    def _watch(self, dt_ms: int) -> None:
        hazard = self._hazards.update(dt_ms, self.sample, self._monitor.x_mm, self._monitor.y_mm)
        if hazard != NO_HAZARD:
            self._log_hazard(hazard, self._hazards.leg)
            if hazard == DEAD_CELL:
                self._dead_leg = self._hazards.leg
            # A dead cell puts the centre of forces in the wrong place.
            elif self._alarms and self._alarm_ms <= 0 and (hazard == OVERLOAD or not self._dead_leg):
                self._alarm_ms = _ALARM_MS

    def _heart_rate_dbpm(self) -> int:
        return self._heart.rate_dbpm if self._unheard_ms < 1000 else 0

    def _log_step(self, verdict: int) -> None:
        monitor, row = self._monitor, self.output.row
        row[0] = verdict
        row[1] = monitor.step_ms - monitor.machine.age_ms
        row[2] = monitor.step_off_centre_dn
        row[3] = monitor.machine.coordination_pct
        row[4] = self._heart_rate_dbpm() or MISSING
        self.output.add(_STEPS, monitor.machine.age_ms)

    def _log_hazard(self, hazard: int, leg: int) -> None:
        self.output.row[0] = hazard
        self.output.row[1] = leg
        self.output.add(_HAZARDS, 0)
