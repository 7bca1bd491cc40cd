"""The ankle cue: vibrates from heel strike to toe off, and logs each stride as one row."""

from array import array

from firmware.drivers.imu_sensor import ImuSensor
from firmware.instrument import BaseInstrument
from firmware.instruments.ankle.cue_level import CueLevel
from firmware.instruments.ankle.daily_walk import DailyWalk
from firmware.instruments.ankle.motion import Motion
from gaitcore import const
from gaitcore.ankle.cue import HEEL_STRIKE, MID_SWING, STAIRS, TOE_OFF, AnkleCue
from gaitcore.log import HS, MISSING, MS, OWN_LEG, TO
from gaitcore.ticks import ticks_add, ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.interfaces import Board, Sensor
    from firmware.output import Output

_STRIDES = const(0)
_STAIRS = const(2)
_HEEL_STRIKE = const(0)
_MOTOR_ON = const(1)
_TOE_OFF = const(2)
_MOTOR_OFF = const(3)
_SWING_ANGLE = const(4)
_LONGEST_STRIDE_MS = const(5000)
_ANGLE_PER_HALF_DEG = const(5000)  # The detector sums 0.1 deg/s over milliseconds.


class Instrument(BaseInstrument):
    CHANNELS = (
        ("gyro_x_dps", 10),
        ("gyro_y_dps", 10),
        ("gyro_z_dps", 10),
        ("acc_x_g", 1000),
        ("acc_y_g", 1000),
        ("acc_z_g", 1000),
    )
    SETTINGS = {"leg": ("unknown", ("left", "right", "unknown"))}
    TABLES = (
        # Times after the row's own, which is the mid-swing unless one of them is 0.
        (
            "strides",
            (
                ("heel_strike_s", 1000),
                ("motor_on_s", 1000),
                ("toe_off_s", 1000),
                ("motor_off_s", 1000),
                ("swing_angle_deg", 2),
            ),
            True,
        ),
        ("cue", (("cue_pct", 1), ("cue_block", 1)), True),
        ("stairs", (("rise_m", 100),), True),
    )
    CUE_LEVEL = CueLevel
    STORES_EVENTS = False
    CUES_STRIDES = True
    SPARE_BUFFERS = 2
    WEARABLE = True

    def __init__(self, settings: "dict[str, Any]", output: "Output") -> None:
        super().__init__(settings, output)
        self.motion = Motion()
        self._cue = AnkleCue()
        self._daily_walk = DailyWalk(self)
        self._known = array("h", [0] * 6)
        self._stride = array("i", [MISSING] * 5)
        self._stride_tick = -1
        self._heel_strikes = 0

    def open_sensor(self, board: "Board") -> "Sensor":
        return ImuSensor(board)

    def update(self, dt_ms: int) -> None:
        values = self.sample
        if self.may_lack_channels and min(values) == MISSING:
            values = self._with_zeros()
        flags = self._cue.update(dt_ms, values)
        if flags & HEEL_STRIKE and self.motion.is_being_turned(values):
            self._cue.start_afresh()
            self._cue.motor = False
        elif flags:
            self._note_events(flags)
        self.motor = self._cue.motor

    def start_session(self, controller: "Any", header: "dict[str, Any]") -> None:
        self._daily_walk.start_session(controller, header)

    def tend(self) -> None:
        self._daily_walk.tend(self.output.tick)
        if self._stride_tick >= 0 and ticks_diff(self.output.tick, self._stride_tick) > _LONGEST_STRIDE_MS:
            self.finish()

    def motor_switched(self, on: bool, tick: int) -> None:
        self._note(_MOTOR_ON if on else _MOTOR_OFF, tick)

    def finish(self) -> None:
        if self._stride_tick < 0:
            return
        output = self.output
        for column in range(5):
            output.row[column] = self._stride[column]
            self._stride[column] = MISSING
        output.add(_STRIDES, ticks_diff(output.tick, self._stride_tick))
        self._stride_tick = -1

    def summary(self) -> "dict[str, Any]":
        return {"heel_strikes": self._heel_strikes}

    def _with_zeros(self) -> "array[int]":
        """For a played recording that lacks channels. The log keeps them as missing."""
        for channel in range(6):
            self._known[channel] = 0 if self.sample[channel] == MISSING else self.sample[channel]
        return self._known

    def _note_events(self, flags: int) -> None:
        cue, output = self._cue, self.output
        if flags & MID_SWING:
            output.event(MS, OWN_LEG, cue.mid_swing_age_ms)
            self.finish()
            self._stride_tick = ticks_add(output.tick, -cue.mid_swing_age_ms)
        if flags & HEEL_STRIKE:
            output.event(HS, OWN_LEG, cue.heel_strike_age_ms)
            self._note(_HEEL_STRIKE, ticks_add(output.tick, -cue.heel_strike_age_ms))
            # Never 0, which a laptop of release 0.1.0 would take for a row with no mid-swing.
            self._stride[_SWING_ANGLE] = (cue.swing_angle + _ANGLE_PER_HALF_DEG // 2) // _ANGLE_PER_HALF_DEG or 1
            self._daily_walk.note_strike(output.tick)
            self._heel_strikes += 1
        if flags & TOE_OFF:
            output.event(TO, OWN_LEG, cue.toe_off_age_ms)
            self._note(_TOE_OFF, ticks_add(output.tick, -cue.toe_off_age_ms))
        if flags & STAIRS:
            output.row[0] = cue.climb.rise_cm
            output.add(_STAIRS, cue.stairs_age_ms)

    def _note(self, column: int, tick: int) -> None:
        if self._stride_tick >= 0:
            offset_ms = ticks_diff(tick, self._stride_tick)
            # A second use of a column, or a 0 that would hide the mid-swing, needs a row of its own.
            if offset_ms and self._stride[column] == MISSING:
                self._stride[column] = offset_ms
                return
            self.finish()
        self._stride_tick = tick
        self._stride[column] = 0
