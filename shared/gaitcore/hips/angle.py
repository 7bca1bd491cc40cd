"""Turns a potentiometer's counts (0 to 65535) into a hip angle, and notices when they cannot be trusted."""

from gaitcore import const
from gaitcore.log import MISSING

SOUND, AT_RAIL, LOOSE = 0, 1, 2
NOMINAL_COUNTS_PER_DEG = 65_535 / 270

_RAIL = const(400)
_LARGEST_ANGLE = const(18_000)
# A connected wiper is a low impedance. An open one picks up hum, which shows within a burst or from one to the next.
_MOST_SCATTER = const(4000)
_MOST_JUMP_PER_MS = const(300)
_DOUBT_PER_FAULT_MS, _LOOSE_DOUBT_MS, _MOST_DOUBT_MS = 200, 500, 1000
_MEAN_MS = const(300)
_GAIN_BITS = const(12)
_STEADY = 200 << _GAIN_BITS
_STEADY_MS = const(700)


class HipAngle:
    """After `update`, `angle` is in 0.01 degree with flexion positive."""

    def __init__(self) -> None:
        self.angle = 0
        self.fault = SOUND
        self.moving = False
        self._steady_ms = 0
        self._last = -1
        self._mean = self._doubt_ms = 0
        self.calibrate(32_768, NOMINAL_COUNTS_PER_DEG)

    def calibrate(self, zero_counts: int, counts_per_deg: float) -> None:
        """`counts_per_deg` is negative for a mirrored potentiometer, and at least 40 in size."""
        self._zero = zero_counts
        self._gain = round((100 << _GAIN_BITS) / counts_per_deg)

    def mean_counts(self) -> int:
        return (self._mean + 8) >> 4

    def is_steady(self) -> bool:
        return self._steady_ms >= _STEADY_MS

    def update(self, dt_ms: int, counts: int, scatter: int) -> int:
        """The angle, or MISSING. `scatter` is the range of the readings that were averaged into `counts`."""
        if dt_ms > _MEAN_MS:
            dt_ms = _MEAN_MS
        if not self._is_sound(dt_ms, counts, scatter):
            self.moving, self._steady_ms = False, 0
            return MISSING
        angle = (counts - self._zero) * self._gain >> _GAIN_BITS
        if not -_LARGEST_ANGLE <= angle <= _LARGEST_ANGLE:
            angle = _LARGEST_ANGLE if angle > 0 else -_LARGEST_ANGLE
        self.angle = angle
        self._mean += ((counts << 4) - self._mean) * dt_ms // (dt_ms + _MEAN_MS)
        self.moving = not -_STEADY < (counts - (self._mean >> 4)) * self._gain < _STEADY
        if self.moving:
            self._steady_ms = 0
        elif self._steady_ms < _STEADY_MS:
            self._steady_ms += dt_ms
        return angle

    def _is_sound(self, dt_ms: int, counts: int, scatter: int) -> bool:
        most_jump = _MOST_JUMP_PER_MS * (dt_ms if dt_ms > 10 else 10)
        suspect = self._last >= 0 and not -most_jump <= counts - self._last <= most_jump
        if self._last < 0 or suspect:
            self._mean = counts << 4
        self._last = counts
        suspect = suspect or scatter > _MOST_SCATTER
        if self._doubt_ms:
            self._doubt_ms = max(self._doubt_ms - min(dt_ms, 50), 0)
        if suspect:
            self._doubt_ms = min(self._doubt_ms + _DOUBT_PER_FAULT_MS, _MOST_DOUBT_MS)

        if self._doubt_ms > (0 if self.fault == LOOSE else _LOOSE_DOUBT_MS):
            self.fault = LOOSE
        else:
            self.fault = SOUND if _RAIL < counts < 65_535 - _RAIL else AT_RAIL
        return not (self.fault or suspect)
