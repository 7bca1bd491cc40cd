"""Mid-swing, heel strike and toe off from the shank's sagittal rate, one sample at a time."""

from gaitcore.ankle import tuning

MID_SWING = 1
HEEL_STRIKE = 2
TOE_OFF = 4

_WAITING = 0  # for a swing
_SWINGING = 1  # past its peak
_LANDING = 2
_STANCE = 3
_LONGEST_AGE_MS = 2000


class PhaseDetector:
    """Any swing starts a new stride, whatever came before, so a missed event costs one step and no more."""

    def __init__(self) -> None:
        self.mid_swing_age_ms = self.heel_strike_age_ms = self.toe_off_age_ms = 0
        self.smooth = 0
        self.stance_ms = tuning.REST_AFTER_MS  # since the last heel strike
        self.swing_ms = 0
        self._pedal_ms = 0
        self._rate = 0
        self._landing_ms = 0
        self._plateau = self._trough = self._slow = 0
        self._push_off_from_ms = self._push_off_depth = 0
        self._last_stance_ms = self._last_depth = 0
        self._back_ms = self._back_depth = self._back_peak_ms = 0
        self._forget_gait()
        self.drop_step()

    def drop_step(self) -> None:
        self._phase = _WAITING
        self._angle = self._peak = self._forward_ms = self._peak_ms = 0
        self._last_stance_ms = 0

    def _forget_gait(self) -> None:
        self.usual_stance_ms = self._usual_angle = self._usual_depth = self._last_stance_ms = 0

    def advance(self, dt_ms: int, rate: int) -> int:
        """Takes a rate in 0.1 deg/s and returns the flags of the events now recognised."""
        smooth = self.smooth
        self.smooth = smooth = smooth + (rate - smooth) * dt_ms // (dt_ms + tuning.SMOOTHING_MS)
        if self.stance_ms < tuning.REST_AFTER_MS:
            self.stance_ms += dt_ms
            if self.stance_ms >= tuning.REST_AFTER_MS:
                self._forget_gait()
                if self._phase == _STANCE:
                    self._phase = _WAITING
        elif self._pedal_ms > 0:
            self._pedal_ms -= dt_ms

        phase, flags = self._phase, 0
        if phase == _LANDING:
            flags = self._land(dt_ms, rate)
        elif smooth > tuning.SWING_FLOOR_DDPS and (rate > 0 or phase != _SWINGING):
            flags = self._turn_forward(dt_ms, rate)
        elif phase == _SWINGING:
            self._end_swing()
            flags = self._land(0, rate) if self._phase == _LANDING else 0
        else:
            if self._forward_ms:
                self._back_ms += self._forward_ms
                self._angle = self._peak = self._forward_ms = 0
            if self._back_ms < tuning.REST_AFTER_MS:
                self._back_ms += dt_ms
            if smooth < self._back_depth:
                self._back_depth, self._back_peak_ms = smooth, self._back_ms
        self._rate = rate
        if phase == _STANCE:
            flags |= self._stand(dt_ms, smooth)
        return flags

    def _turn_forward(self, dt_ms: int, rate: int) -> int:
        if self._forward_ms > tuning.SWING_LONGEST_MS:
            if self._phase == _SWINGING:
                self._phase = _WAITING
            return 0
        self._forward_ms += dt_ms
        self._angle += rate * dt_ms
        if self.smooth > self._peak:
            self._peak, self._peak_ms = self.smooth, self._forward_ms
        elif self._phase == _WAITING and 100 * rate < tuning.MID_SWING_FALL_PCT * self._peak and self._is_swing():
            self._phase = _SWINGING
            if self._is_pedalling():
                return 0
            self.mid_swing_age_ms = self._forward_ms - self._peak_ms + tuning.SMOOTHING_MS
            return MID_SWING
        return 0

    def _is_swing(self) -> bool:
        if self._forward_ms < tuning.SWING_SHORTEST_MS:
            return False
        if not self._usual_angle:
            return self._peak >= tuning.FIRST_SWING_LEAST_PEAK_DDPS and self._angle >= tuning.FIRST_SWING_LEAST_ANGLE
        return (
            self._peak >= tuning.SWING_LEAST_PEAK_DDPS
            and self._angle >= tuning.SWING_LEAST_ANGLE
            and self._angle >= self._usual_angle // 100 * tuning.SWING_LEAST_SHARE_PCT
        )

    def _is_pedalling(self) -> bool:
        """Judges the backward turn before this swing. A stance's deepest trough lies near one of its ends."""
        back_ms = self._back_ms
        even = 100 * back_ms < tuning.PEDAL_LONGEST_BACK_PCT * (self._forward_ms + (self._forward_ms >> 2))
        deep = -100 * self._back_depth > tuning.PEDAL_LEAST_DEPTH_PCT * self._peak
        central = 25 * back_ms < 100 * self._back_peak_ms < 72 * back_ms
        if even and deep and central and (self._usual_angle or self._pedal_ms > 0):
            self._pedal_ms = tuning.PEDAL_MEMORY_MS
        elif self._usual_angle and not central and not even and not deep and back_ms < 2000:
            self._pedal_ms = 0
        return self._pedal_ms > 0

    def _end_swing(self) -> None:
        self._landing_ms = self._back_ms = self._back_depth = 0
        too_slow = not self._usual_angle and self._forward_ms > tuning.FIRST_SWING_LONGEST_MS
        self._phase = _WAITING if too_slow else _LANDING

    def _land(self, dt_ms: int, rate: int) -> int:
        self._landing_ms += dt_ms
        if rate > self._rate and self._rate <= tuning.LANDING_LEAST_DEPTH_DDPS:
            return self._strike(dt_ms)
        waited_ms = self._landing_ms + (dt_ms >> 1)
        if rate <= tuning.LANDING_LEAST_DEPTH_DDPS:
            return self._strike(0) if waited_ms >= tuning.LANDING_WAIT_MS else 0
        if self.smooth > tuning.SWING_RESUMED_DDPS and rate > self.smooth:
            self._phase = _SWINGING  # A stiff or hesitant leg swings in two humps.
        elif waited_ms >= tuning.SOFT_LANDING_WAIT_MS:
            if self._usual_angle or rate <= tuning.FIRST_LANDING_DDPS:
                return self._strike(0)
            if waited_ms >= tuning.FIRST_LANDING_WAIT_MS:
                self._phase = _WAITING
        return 0

    def _strike(self, age_ms: int) -> int:
        self.swing_ms, peak, angle = self._forward_ms, self._peak, self._angle
        self._angle = self._peak = self._forward_ms = 0
        self._back_ms = self._landing_ms
        # A stance teaches only once the next swing has shown that it was part of a stride.
        if self._last_stance_ms:
            self.usual_stance_ms = _blend(self.usual_stance_ms, self._last_stance_ms)
            self._usual_depth = _blend(self._usual_depth, self._last_depth)
        self._usual_angle = _blend(self._usual_angle, angle)
        self.stance_ms = self.heel_strike_age_ms = age_ms
        self._last_stance_ms = 0
        if self._pedal_ms > 0:
            self._phase = _WAITING
            return 0
        if self.usual_stance_ms:
            self._push_off_from_ms = self.usual_stance_ms * tuning.PUSH_OFF_EARLIEST_PCT // 100
            depth = self._usual_depth * tuning.PUSH_OFF_LEAST_SHARE_PCT // 100
        else:
            self._push_off_from_ms = tuning.FIRST_PUSH_OFF_EARLIEST_MS + tuning.FIRST_PUSH_OFF_MS_DDPS // peak
            depth = peak * tuning.FIRST_PUSH_OFF_LEAST_SHARE_PCT // 100
        self._push_off_depth = max(depth, tuning.PUSH_OFF_LEAST_DEPTH_DDPS)
        self._plateau, self._trough = -tuning.LARGEST_RATE_DDPS, 0
        self._slow = self.smooth
        self._phase = _STANCE
        return HEEL_STRIKE

    def _stand(self, dt_ms: int, smooth: int) -> int:
        # Smoothed twice, which hides the landing's ringing and the motor's buzz and delays the trough to toe off.
        slow = self._slow
        self._slow = slow = slow + (smooth - slow) * dt_ms // (dt_ms + tuning.STANCE_SMOOTHING_MS)
        stance_ms = self.stance_ms
        if stance_ms < tuning.STANCE_SHORTEST_MS:
            return 0
        trough = self._trough
        if slow < trough:
            if 100 * (self._plateau - slow) >= -tuning.PUSH_OFF_FALL_PCT * slow:
                self._trough = slow
        elif 100 * slow >= tuning.TOE_OFF_RISE_PCT * trough:
            if -trough >= self._push_off_depth and stance_ms >= self._push_off_from_ms:
                return self._lift(0)
            if stance_ms < self._push_off_from_ms:
                self._trough, self._plateau = 0, slow
            elif (
                -trough >= tuning.PUSH_OFF_LEAST_DEPTH_DDPS
                and 100 * self._rate >= tuning.WEAK_TOE_OFF_RISE_PCT * trough
            ):
                return self._lift(0)
        if smooth >= tuning.LIFTED_DDPS and self._angle >= tuning.LIFTED_ANGLE:
            if stance_ms >= self._push_off_from_ms or self._angle >= tuning.SWING_LEAST_ANGLE:
                return self._lift(min(self._forward_ms + 60, stance_ms >> 1))
        elif slow > self._plateau:
            self._plateau = slow
        return 0

    def _lift(self, age_ms: int) -> int:
        self.toe_off_age_ms = min(age_ms, _LONGEST_AGE_MS)
        self._last_stance_ms, self._last_depth = self.stance_ms - age_ms, -self._trough
        self._phase = _WAITING
        return TOE_OFF


def _blend(usual: int, latest: int) -> int:
    return (usual + latest) >> 1 if usual else latest
