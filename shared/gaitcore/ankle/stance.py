"""The stance's end: toe off, from the push-off trough."""

from gaitcore.ankle import tuning

# The constants that every sample needs, by name: that is a quarter of the cost of `tuning.NAME`.
from gaitcore.ankle.tuning import (
    LIFTED_DDPS,
    PUSH_OFF_FALL_PCT,
    PUSH_OFF_LEAST_DEPTH_DDPS,
    SETTLING_MS,
    STANCE_SHORTEST_MS,
    STANCE_SMOOTHING_MS,
)

TOE_OFF = 4
WAITING = 0  # the phase in which a swing is awaited


class StanceWatch:
    """The half of `phases.PhaseDetector` that follows a stance. As its base, it costs no further call per sample."""

    def __init__(self) -> None:
        # Kept by the detector.
        self.phase = WAITING
        self._stance_ms = tuning.REST_AFTER_MS
        self.rate = self._forward_ms = self._angle = 0
        self.usual_stance_ms = self._usual_angle = self._usual_depth = 0

        self.toe_off_age_ms = self.push_off_from_ms = self._push_off_depth = self._sure_depth = 0
        self._lifted_rate = self._slow = self._plateau = self._trough = 0

    def _start_stance(self, peak: int, smooth: int) -> None:
        self._plateau, self._trough, self._slow = -tuning.LARGEST_RATE_DDPS, 0, smooth
        if self.usual_stance_ms:
            self.push_off_from_ms = self.usual_stance_ms * tuning.PUSH_OFF_EARLIEST_PCT // 100
        else:
            self.push_off_from_ms = tuning.FIRST_PUSH_OFF_EARLIEST_MS + tuning.FIRST_PUSH_OFF_MS_DDPS // peak
        depth = (
            self._usual_depth * tuning.PUSH_OFF_LEAST_SHARE_PCT or peak * tuning.FIRST_PUSH_OFF_LEAST_SHARE_PCT
        ) // 100
        self._push_off_depth = max(depth, PUSH_OFF_LEAST_DEPTH_DDPS)
        self._sure_depth = max(min(peak >> 1, self._usual_depth or peak), tuning.SURE_PUSH_OFF_DDPS)
        # Upstairs the shank turns forward in stance too. Until it has rolled back, only a full swing ends a stance.
        self._lifted_rate = max(2 * LIFTED_DDPS, 2 * peak // 3)

    def _stand(self, dt_ms: int, smooth: int) -> int:
        # Smoothing twice hides the landing's ringing and the motor's buzz, and delays the trough to toe off.
        slow = self._slow
        self._slow = slow = slow + (smooth - slow) * dt_ms // (dt_ms + STANCE_SMOOTHING_MS)
        if self._stance_ms < STANCE_SHORTEST_MS:
            return 0
        trough = self._trough
        if slow < trough:
            if 100 * (self._plateau - slow) >= -PUSH_OFF_FALL_PCT * slow:
                self._trough = slow
        elif trough and 100 * slow >= tuning.TOE_OFF_RISE_PCT * trough:
            if self._is_push_off(-trough):
                return self._lift(0)
            if self._stance_ms < self.push_off_from_ms:
                self._trough, self._plateau = 0, slow
        if slow < -PUSH_OFF_LEAST_DEPTH_DDPS and self._stance_ms >= SETTLING_MS:
            self._lifted_rate = LIFTED_DDPS
        if smooth >= self._lifted_rate:
            if self._stance_ms >= self.push_off_from_ms or smooth >= 2 * LIFTED_DDPS:
                return self._lift(min(self._forward_ms + tuning.CROSSING_LAG_MS, self._stance_ms >> 1))
        elif slow > self._plateau:
            self._plateau = slow
        return 0

    def _is_push_off(self, depth: int) -> bool:
        """The later in the stance, the shallower a trough may be."""
        elapsed_pct = 100 * self._stance_ms // self.push_off_from_ms
        if elapsed_pct < 100:
            return depth >= self._sure_depth and elapsed_pct >= tuning.SURE_PUSH_OFF_FROM_PCT
        return depth >= self._push_off_depth or (
            depth >= max(PUSH_OFF_LEAST_DEPTH_DDPS, self._push_off_depth * 2 // 3)
            and -100 * self.rate <= tuning.WEAK_TOE_OFF_RISE_PCT * depth
        )

    def _lift(self, age_ms: int) -> int:
        self.toe_off_age_ms, self.phase = age_ms, WAITING
        return TOE_OFF
