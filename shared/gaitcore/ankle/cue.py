"""When the motor runs: from heel strike to toe off, and never for long after the patient stops."""

from gaitcore.ankle import tuning
from gaitcore.ankle.climb import Climb
from gaitcore.ankle.phases import HEEL_STRIKE, MID_SWING, PhaseDetector
from gaitcore.ankle.stance import TOE_OFF
from gaitcore.ankle.tuning import GAP_MS
from gaitcore.ankle.vector import SHIFT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

__all__ = ["HEEL_STRIKE", "MID_SWING", "STAIRS", "TOE_OFF", "AnkleCue"]

STAIRS = 8  # The stride that ended `stairs_age_ms` ago rose or fell by `climb.rise_cm`.

# The next sample may come this much later, and the pulse must still be short enough then.
_LATEST_CUT_MS = tuning.MOTOR_LONGEST_MS - GAP_MS


class AnkleCue(PhaseDetector):
    """IMU samples in; events and the motor's state out. It allocates nothing per sample.

    `axis` names the gyro axis that is positive in mid-swing, such as (0, -1, 0). Without it, it is found.
    """

    def __init__(self, axis: "tuple[int, int, int] | None" = None) -> None:
        super().__init__(axis)
        self.motor = False
        self.climb = Climb()
        self.stairs_age_ms = self._mid_stance_ms = self._next_look_ms = 0
        self._axis = self.mounting.axis
        self._still_ms = self._period_ms = self._motor_ms = self._motor_usual_ms = 0

    def update(self, dt_ms: int, sample: "Sequence[int]") -> int:
        """Takes the time since the last sample, and gyro x, y, z in 0.1 deg/s then acceleration in mg (or zeros).

        Returns the flags of the events now recognised.
        """
        if dt_ms > GAP_MS:
            self.start_afresh()
            self.motor = self.climb.following = False
            return 0
        if self.learning:
            self._period_ms += dt_ms
            if self._period_ms >= tuning.MOUNTING_PERIOD_MS:
                self._period_ms %= tuning.MOUNTING_PERIOD_MS
                self.mounting.learn(sample)
        axis = self._axis
        rate = ((sample[0] * axis.x + sample[1] * axis.y + sample[2] * axis.z) >> SHIFT) - self.mounting.offset
        self.sample = sample
        flags = self.advance(dt_ms, rate)
        if self.climb.following:
            self.climb.add(dt_ms, rate, sample)
        if self.motor:
            self._motor_ms += dt_ms
            if flags:
                self.motor = False
            elif self._motor_ms >= self._next_look_ms:
                return self._look_at_stance(dt_ms)
        elif flags & HEEL_STRIKE:
            self._start_motor()
        return flags

    def _start_motor(self) -> None:
        usual_ms = self.usual_stance_ms * tuning.MOTOR_STANCE_PCT
        usual_ms = usual_ms or self.push_off_from_ms * tuning.MOTOR_FIRST_STANCE_PCT
        self._motor_usual_ms = min(usual_ms // 100, _LATEST_CUT_MS)
        self._next_look_ms = self._mid_stance_ms = min(self.push_off_from_ms, _LATEST_CUT_MS) >> 1
        self.motor, self._motor_ms, self._still_ms = True, 0, 0

    def _look_at_stance(self, dt_ms: int) -> int:
        """Once in mid-stance, and then with every sample of a stance that may be a stop."""
        if self._mid_stance_ms:
            self._mid_stance_ms, self._next_look_ms = 0, self._motor_usual_ms - tuning.MOTOR_STILL_MS
            self.stairs_age_ms = self._motor_ms
            return STAIRS if self.climb.mid_stance(self._axis) else 0
        # A leg that hesitates or freezes still creeps or trembles. One that has stopped does neither.
        self._still_ms = self._still_ms + dt_ms if abs(self.smooth) < tuning.MOTOR_STILL_DDPS else 0
        if self._motor_ms >= self._motor_usual_ms:
            self.motor = self._still_ms < tuning.MOTOR_STILL_MS and self._motor_ms < _LATEST_CUT_MS
        return 0
