"""Mid-swing, heel strike and toe off from the shank's sagittal rate, one sample at a time."""

from gaitcore.ankle import tuning
from gaitcore.ankle.mounting import Mounting
from gaitcore.ankle.stance import WAITING, StanceWatch
from gaitcore.ankle.tuning import REST_AFTER_MS, SMOOTHING_MS, SWING_FLOOR_DDPS, SWING_LONGEST_MS

MID_SWING = 1
HEEL_STRIKE = 2

_SWINGING = 1  # past its peak
_LANDING = 2
_STANCE = 3
_AT_REST = (WAITING, _STANCE)


class PhaseDetector(StanceWatch):
    """Any swing starts a new stride, whatever came before, so a missed event costs one step and no more.

    The `_age_ms` attributes say how long before the current sample a flagged event lay. `usual_stance_ms` is zero
    until a whole stride has been seen, and again after a rest.
    """

    def __init__(self, axis: "tuple[int, int, int] | None") -> None:
        super().__init__()
        self.mounting = Mounting(axis)
        self.mid_swing_age_ms = self.heel_strike_age_ms = 0
        self.smooth = 0
        self._dip = self._hump = self._hump_strides = self._landing_ms = 0
        self._abrupt = self._first_swing = False
        self._back_ms = self._back_depth = self._back_peak_ms = self._pedal_ms = 0
        self._steady_strides = 0
        self.learning = True
        self._drop_step()

    def start_afresh(self) -> None:
        """After a gap in the samples, whose length would pass for part of a stride."""
        self._stance_ms = self._back_ms = REST_AFTER_MS
        self._drop_step()

    def _drop_step(self) -> None:
        self._phase = WAITING
        self._forward_ms = self._angle = self._peak = self._peak_ms = 0

    def advance(self, dt_ms: int, rate: int) -> int:
        """Takes a rate in 0.1 deg/s and returns the flags of the events now recognised."""
        before, self.rate = self.rate, rate
        smooth = self.smooth
        self.smooth = smooth = smooth + (rate - smooth) * dt_ms // (dt_ms + SMOOTHING_MS)
        phase = self._phase
        if self._stance_ms < REST_AFTER_MS:
            self._stance_ms += dt_ms
        elif phase in _AT_REST:
            self._phase = phase = WAITING
            self.usual_stance_ms = self._usual_angle = self._usual_depth = 0
            self.learning = True
            if self._pedal_ms > 0:
                self._pedal_ms -= dt_ms

        if phase == _LANDING:
            return self._land(dt_ms, rate, before)
        if smooth > SWING_FLOOR_DDPS and (rate > 0 or phase == _STANCE):
            if phase != _STANCE:
                return self._turn_forward(dt_ms, rate)
            self._turn_forward(dt_ms, rate)
        elif phase == _SWINGING:
            return self._end_swing()
        elif not self._forward_ms:
            if self._back_ms < REST_AFTER_MS:
                self._back_ms += dt_ms
            if smooth < self._back_depth:
                self._back_depth, self._back_peak_ms = smooth, self._back_ms
        elif phase == WAITING and self._is_swing():  # It ended too abruptly to be seen slowing down.
            return self._pass_mid_swing() | self._end_swing()
        elif smooth <= SWING_FLOOR_DDPS:
            self._back_ms = min(self._back_ms + self._forward_ms, REST_AFTER_MS)
            self._forward_ms = self._angle = self._peak = 0
        return self._stand(dt_ms, smooth) if phase == _STANCE else 0

    def _turn_forward(self, dt_ms: int, rate: int) -> int:
        if self._forward_ms > SWING_LONGEST_MS:
            if self._phase == _SWINGING:
                self._phase = WAITING
            return 0
        self._forward_ms += dt_ms
        self._angle += rate * dt_ms
        if self.smooth > self._peak:
            self._peak, self._peak_ms = self.smooth, self._forward_ms
        elif self._phase == _SWINGING:
            return self._follow_second_hump()
        elif self._phase == WAITING and 100 * rate < tuning.MID_SWING_FALL_PCT * self._peak and self._is_swing():
            return self._pass_mid_swing()
        return 0

    def _is_swing(self) -> bool:
        if not tuning.SWING_SHORTEST_MS <= self._forward_ms <= SWING_LONGEST_MS:
            return False
        if not self._usual_angle:
            return self._peak >= tuning.FIRST_SWING_LEAST_PEAK_DDPS and self._angle >= tuning.FIRST_SWING_LEAST_ANGLE
        return (
            self._peak >= tuning.SWING_LEAST_PEAK_DDPS
            and self._angle >= tuning.SWING_LEAST_ANGLE
            and self._angle >= self._usual_angle // 100 * tuning.SWING_LEAST_SHARE_PCT
        )

    def _pass_mid_swing(self) -> int:
        self._phase, self._dip, self._hump = _SWINGING, self._peak, 0
        self._first_swing = not self._usual_angle
        self.mid_swing_age_ms = self._forward_ms - self._peak_ms + SMOOTHING_MS
        self._watch_for_pedalling()
        return 0 if self._pedal_ms > 0 else MID_SWING

    def _watch_for_pedalling(self) -> None:
        """Judges the backward turn before this swing. A stance's deepest trough lies near one of its ends."""
        back_ms = self._back_ms
        even = 100 * back_ms < tuning.PEDAL_LONGEST_BACK_PCT * self._forward_ms
        deep = -100 * self._back_depth > tuning.PEDAL_LEAST_DEPTH_PCT * self._peak
        central = (
            tuning.PEDAL_TROUGH_FROM_PCT * back_ms < 100 * self._back_peak_ms < tuning.PEDAL_TROUGH_TO_PCT * back_ms
        )
        if even and deep and central and (self._usual_angle or self._pedal_ms > 0):
            self._pedal_ms = tuning.PEDAL_MEMORY_MS
        elif self._usual_angle and not central and even + deep < 2 and back_ms < tuning.MOTOR_LONGEST_MS:
            self._pedal_ms = 0

    def _follow_second_hump(self) -> int:
        """A stiff leg nearly stops in mid-air, swings on, and lands while the shank still turns forward."""
        smooth = self.smooth
        if not self._hump and smooth < self._dip:
            self._dip = smooth
        elif 100 * self._dip < tuning.HUMP_DIP_PCT * self._peak and smooth > max(
            self._hump, self._dip + tuning.HUMP_DDPS
        ):
            self._hump = smooth
        elif 100 * self.rate < tuning.HUMP_FALL_PCT * self._hump and not self._first_swing:
            self._landing_ms, self._hump_strides = 0, tuning.HUMP_MEMORY_STRIDES
            return self._strike(0)
        return 0

    def _end_swing(self) -> int:
        self._phase, self._landing_ms, self._dip = _LANDING, 0, min(self._dip, 0)
        self._abrupt = self.smooth > tuning.ABRUPT_LANDING_DDPS
        if self._first_swing and self._forward_ms > tuning.FIRST_SWING_LONGEST_MS:
            self._drop_step()
        return 0

    def _land(self, dt_ms: int, rate: int, before: int) -> int:
        self._landing_ms += dt_ms
        if rate > before and (self._abrupt or before <= tuning.LANDING_LEAST_DEPTH_DDPS):
            return self._strike(dt_ms)
        waited_ms = self._landing_ms + (dt_ms >> 1)
        if rate <= tuning.LANDING_LEAST_DEPTH_DDPS:
            return self._strike(0) if waited_ms >= tuning.LANDING_WAIT_MS else 0
        if rate > self.smooth > tuning.SWING_RESUMED_DDPS:
            self._phase = _SWINGING
        elif waited_ms >= (tuning.HUMP_WAIT_MS if self._hump_strides else tuning.SOFT_LANDING_WAIT_MS):
            if not self._first_swing or rate <= tuning.FIRST_LANDING_DDPS:
                return self._strike(0)
            if waited_ms >= tuning.FIRST_LANDING_WAIT_MS:
                self._drop_step()
        return 0

    def _strike(self, age_ms: int) -> int:
        # Stance is measured up to the swing that followed it, so a toe off placed wrongly teaches nothing wrong.
        stance_ms = self._stance_ms - self._forward_ms - self._landing_ms - tuning.CROSSING_LAG_MS
        in_rhythm = not self._first_swing and tuning.STANCE_SHORTEST_MS < stance_ms < tuning.MOTOR_LONGEST_MS
        if in_rhythm:
            stance_ms = min(stance_ms, 2 * self.usual_stance_ms or stance_ms)
            self.usual_stance_ms = _blend(self.usual_stance_ms, stance_ms)
            self._usual_depth = _blend(self._usual_depth, -self._trough)
        steady = in_rhythm and _close(stance_ms, self.usual_stance_ms) and _close(self._angle, self._usual_angle)
        self._count_steady(steady)
        self._usual_angle = _blend(self._usual_angle, self._angle)
        self._hump_strides = max(self._hump_strides - 1, 0)
        peak = self._peak
        self._drop_step()
        self._stance_ms = self.heel_strike_age_ms = age_ms
        self._back_ms, self._back_depth = self._landing_ms, 0
        self._plateau, self._trough, self._slow = -tuning.LARGEST_RATE_DDPS, 0, self.smooth
        pivoting = not in_rhythm and 100 * self.mounting.twist > tuning.FIRST_SWING_MOST_TWIST_PCT * peak
        if self._pedal_ms > 0 or pivoting:
            return 0
        self._expect_push_off(peak)
        self._phase = _STANCE
        return HEEL_STRIKE

    def _count_steady(self, steady: bool) -> None:
        """Learning the mounting costs more than all else, and a steady walk has little new to teach."""
        count = self._steady_strides + 1 if steady else 0
        self._steady_strides = tuning.LEARNING_STRIDES if count == 2 * tuning.LEARNING_STRIDES else count
        self.learning = self._steady_strides <= tuning.LEARNING_STRIDES


def _close(latest: int, usual: int) -> bool:
    return abs(latest - usual) <= usual // 100 * tuning.STEADY_WITHIN_PCT


def _blend(usual: int, latest: int) -> int:
    return (usual + latest) >> 1 if usual else latest
