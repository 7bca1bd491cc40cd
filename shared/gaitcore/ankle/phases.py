"""Mid-swing, heel strike and toe off from the shank's sagittal rate and the landing's jolt, one sample at a time."""

from gaitcore.ankle import tuning
from gaitcore.ankle.jolt import Jolt
from gaitcore.ankle.mounting import Mounting
from gaitcore.ankle.stance import WAITING, StanceWatch
from gaitcore.ankle.tuning import REST_AFTER_MS, SMOOTHING_MS, SWING_FLOOR_DDPS, SWING_LONGEST_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

MID_SWING = 1
HEEL_STRIKE = 2

SWINGING = 1  # past its peak
LANDING = 2
STANCE = 3
_AT_REST = (WAITING, STANCE)


class PhaseDetector(StanceWatch):
    """Any swing starts a new stride, whatever came before, so a missed event costs one step and no more.

    The `_age_ms` attributes say how long before the current sample a flagged event lay. `usual_stance_ms` is zero
    until a whole stride has been seen, and again after a rest. `swing_angle` is that of the swing that last landed.
    """

    def __init__(self, axis: "tuple[int, int, int] | None") -> None:
        super().__init__()
        self.mounting = Mounting(axis)
        self.mid_swing_age_ms = self.heel_strike_age_ms = self.swing_angle = 0
        self.smooth = self._push = 0
        self.sample: Sequence[int] = ()
        self._jolt = Jolt()
        self._spent = self._hump = self._landing_ms = self._stiff_strides = 0
        self._first_swing = self._cued = False
        self._back_ms = self._back_depth = self._back_peak_ms = self._pedal_ms = 0
        self._steady_strides = 0
        self.learning = True
        self._drop_step()

    def start_afresh(self) -> None:
        """After a gap in the samples, whose length would pass for part of a stride."""
        self._stance_ms = self._back_ms = REST_AFTER_MS
        self._drop_step()

    def _drop_step(self) -> None:
        self.phase = WAITING
        self._push = self._jolt.held_ms = 0
        self._drop_turn()

    def _drop_turn(self) -> None:
        self._forward_ms = self._angle = self._peak = self._peak_ms = 0

    def advance(self, dt_ms: int, rate: int) -> int:
        """Takes the rate of `sample` in 0.1 deg/s, and returns the flags of the events now recognised."""
        before, self.rate = self.rate, rate
        smooth = self.smooth
        self.smooth = smooth = smooth + (rate - smooth) * dt_ms // (dt_ms + SMOOTHING_MS)
        phase = self.phase
        if self._stance_ms < REST_AFTER_MS:
            self._stance_ms += dt_ms
        elif phase in _AT_REST:
            self.phase = phase = WAITING
            self.usual_stance_ms = self._usual_angle = self._usual_depth = 0
            self.learning = True
            if self._pedal_ms > 0:
                self._pedal_ms -= dt_ms

        if phase != STANCE and self._forward_ms:
            return self._fly(dt_ms, before)
        if smooth > SWING_FLOOR_DDPS and (rate > 0 or phase == STANCE):
            self._turn_forward(dt_ms, rate)
            if phase == STANCE and self._stance_ms < tuning.SETTLING_MS and smooth > tuning.LIFTED_DDPS:
                self._stiff_strides = tuning.STIFF_STRIDES  # That landing may have been a lull in mid-air.
        elif self._forward_ms:
            self._forget_turn()
        else:
            if self._back_ms < REST_AFTER_MS:
                self._back_ms += dt_ms
            if smooth < self._back_depth:
                self._back_depth, self._back_peak_ms = smooth, self._back_ms
            if -smooth > self._push:
                self._push = -smooth
            else:
                self._push -= self._push * dt_ms >> 8  # It fades in a quarter of a second.
        return self._stand(dt_ms, smooth) if phase == STANCE else 0

    def _turn_forward(self, dt_ms: int, rate: int) -> None:
        if self._forward_ms <= SWING_LONGEST_MS:
            self._forward_ms += dt_ms
            self._angle += rate * dt_ms
            if self.smooth > self._peak:
                self._peak, self._peak_ms = self.smooth, self._forward_ms

    def _forget_turn(self) -> None:
        self._back_ms = min(self._back_ms + self._forward_ms, REST_AFTER_MS)
        self._push = self._push if self._forward_ms < tuning.SWING_SHORTEST_MS else 0
        self._drop_turn()

    def _fly(self, dt_ms: int, before: int) -> int:
        """From when the shank turns forward until the foot lands, or until the turn proves to be no swing."""
        flags = 0
        # A rough road jolts a cyclist too.
        jolted = self._jolt.felt(dt_ms, self.rate, self.sample) and self._pedal_ms <= 0
        if self.phase == WAITING:
            if 100 * self.rate < tuning.MID_SWING_FALL_PCT * self._peak and self._is_swing():
                flags = self._pass_mid_swing()
            elif self.smooth <= SWING_FLOOR_DDPS:
                self._forget_turn()
                return 0
            else:
                self._turn_forward(dt_ms, self.rate)
                return 0
        if jolted and 100 * self.smooth < tuning.MID_SWING_FALL_PCT * self._peak:  # A scuff hardly slows the swing.
            return flags | self._strike(0)
        if self.phase == LANDING:
            return self._land(dt_ms, before)
        if self.rate <= 0 or self.smooth <= (self._spent << 1 if self.rate > before else self._spent):
            self.phase = LANDING
        elif self._forward_ms > SWING_LONGEST_MS:
            self.phase = WAITING
        else:
            self._turn_forward(dt_ms, self.rate)
        return flags

    def _pushed_off(self) -> bool:
        """A step begins with a push-off. Bending, pivoting and shifting a foot seldom do."""
        return self._push >= tuning.PUSH_OFF_LEAST_DEPTH_DDPS and 100 * self._push >= tuning.PUSHED_PCT * self._peak

    def _is_swing(self) -> bool:
        expected = self._usual_angle or self._pushed_off()
        return (
            tuning.SWING_SHORTEST_MS <= self._forward_ms <= SWING_LONGEST_MS
            and self._peak >= tuning.SWING_LEAST_PEAK_DDPS
            and self._angle >= (tuning.SWING_LEAST_ANGLE if expected else tuning.FIRST_SWING_LEAST_ANGLE)
        )

    def _pass_mid_swing(self) -> int:
        self.phase, self._landing_ms, self._hump = SWINGING, 0, 0
        self._spent = self._peak * tuning.SWING_SPENT_PCT // 100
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

    def _land(self, dt_ms: int, before: int) -> int:
        """With no jolt, the foot lands at the dip after the swing, or soon after it where there is no dip."""
        self._landing_ms += dt_ms
        depth, wait_ms = tuning.LANDING_LEAST_DEPTH_DDPS, self._forward_ms >> 2
        if self._first_swing and not self._pushed_off():
            depth, wait_ms = -tuning.HUMP_DDPS, tuning.SETTLING_MS  # Only a firm landing will make this a step.
        # A stiff leg nearly stops in mid-air and swings on in a second hump. Until it lands, nothing shakes.
        if self._jolt.usual_mg < tuning.HOVERING_MG:
            if self.rate > self.smooth > tuning.HUMP_DDPS:
                self._stiff_strides, self._hump = tuning.STIFF_STRIDES, self.smooth
                return 0
            if self._stiff_strides:
                depth, wait_ms = min(depth, -self._peak >> 2), tuning.SETTLING_MS
        if self.rate > before <= depth:
            return self._strike(dt_ms)
        if self.rate <= depth:
            wait_ms = tuning.LANDING_WAIT_MS
        elif self._hump:
            wait_ms = 0 if 2 * self.smooth < self._hump else 2 * wait_ms
        return self._strike(0) if self._landing_ms + (dt_ms >> 1) >= wait_ms else 0

    def _strike(self, age_ms: int) -> int:
        # Stance is measured up to the swing that followed it, so a toe off placed wrongly teaches nothing wrong.
        stance_ms = self._stance_ms - self._forward_ms - self._landing_ms - tuning.CROSSING_LAG_MS
        in_rhythm = not self._first_swing and tuning.STANCE_SHORTEST_MS < stance_ms < tuning.MOTOR_LONGEST_MS
        walking = in_rhythm and (self._cued or self.usual_stance_ms > 0)
        self._cued = self._pedal_ms <= 0 and (walking or self._is_first_step())
        if in_rhythm:
            stance_ms = min(stance_ms, 2 * self.usual_stance_ms or stance_ms)
            self.usual_stance_ms = _blend(self.usual_stance_ms, stance_ms)
            self._usual_depth = _blend(self._usual_depth, -self._trough)
        steady = in_rhythm and _close(stance_ms, self.usual_stance_ms) and _close(self._angle, self._usual_angle)
        self._count_steady(steady)
        self.swing_angle, self._usual_angle = self._angle, _blend(self._usual_angle, self._angle)
        self._stiff_strides = max(self._stiff_strides - 1, 0)
        self._stance_ms = self.heel_strike_age_ms = age_ms
        self._back_ms, self._back_depth = self._landing_ms, 0
        self._start_stance(self._peak, self.smooth)
        self._drop_step()
        if not self._cued:
            return 0
        self.phase = STANCE
        return HEEL_STRIKE

    def _is_first_step(self) -> bool:
        """From rest, a swing with no push-off must be brisk and straight, and land firmly."""
        twist_pct = 100 * self.mounting.twist // self._peak
        if self._pushed_off():
            return twist_pct < 100
        firm = self._jolt.held_ms > 0 or self.rate < -tuning.HUMP_DDPS
        return (
            firm and twist_pct < tuning.FIRST_SWING_MOST_TWIST_PCT and self._forward_ms < tuning.FIRST_SWING_LONGEST_MS
        )

    def _count_steady(self, steady: bool) -> None:
        """Learning the mounting costs more than all else, and a steady walk has little new to teach."""
        count = self._steady_strides + 1 if steady else 0
        if count == 1 and self.mounting.sure:
            count = tuning.LEARNING_STRIDES + 1
        self._steady_strides = tuning.LEARNING_STRIDES if count == 2 * tuning.LEARNING_STRIDES else count
        self.learning = self._steady_strides <= tuning.LEARNING_STRIDES


def _close(latest: int, usual: int) -> bool:
    return abs(latest - usual) <= usual // 100 * tuning.STEADY_WITHIN_PCT


def _blend(usual: int, latest: int) -> int:
    return (usual + latest) >> 1 if usual else latest
