"""The jolt of a landing: sudden shaking after the smooth movement of a swing."""

from gaitcore.ankle.tuning import CALM_MS, JOLT_HELD_MS, JOLT_LEAST_MG, JOLT_RATIO

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


class Jolt:
    """It is only asked while the foot is in the air. The motor is off then, so its buzz cannot pass for a jolt.

    `usual_mg` is how hard the sensor has been shaking.
    """

    def __init__(self) -> None:
        self.usual_mg = self.held_ms = self._force = self._force_slope = self._rate = self._rate_slope = 0

    def felt(self, dt_ms: int, rate: int, sample: "Sequence[int]") -> bool:
        """Whether a jolt came with this sample, or just before it."""
        # Near 1 g this changes as the size of the acceleration does, in mg, and it needs no root.
        slope = ((sample[3] * sample[3] + sample[4] * sample[4] + sample[5] * sample[5]) >> 11) - self._force
        self._force += slope
        # Smooth movement hardly bends from one sample to the next. In a jolt, 0.1 deg/s goes with about 2 mg.
        shake = abs(slope - self._force_slope)
        self._force_slope = slope
        slope = rate - self._rate
        shake += 2 * abs(slope - self._rate_slope)
        self._rate_slope = slope
        # A fast swing may scuff or rattle, so it takes more to end it.
        if shake > JOLT_RATIO * self.usual_mg + JOLT_LEAST_MG + (self._rate // 3 if self._rate > 0 else 0):
            self.held_ms = JOLT_HELD_MS
        elif self.held_ms > 0:
            self.held_ms -= dt_ms
        self._rate = rate
        self.usual_mg += (shake - self.usual_mg) * dt_ms // (dt_ms + CALM_MS)
        return self.held_ms > 0
