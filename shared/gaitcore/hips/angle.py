"""Turns a potentiometer's counts (0 to 65535) into a hip angle, and notices when they cannot be trusted."""

SOUND, AT_RAIL, LOOSE = 0, 1, 2
NOMINAL_COUNTS_PER_DEG = 65_535 / 270

_RAIL = 400
_LARGEST_ANGLE = 18_000
# A connected wiper is a low impedance. An open one picks up hum, which shows within a burst or from one to the next.
_MOST_SCATTER = 4000
_MOST_JUMP_PER_MS = 300
_DOUBT_PER_FAULT_MS, _LOOSE_DOUBT_MS, _MOST_DOUBT_MS = 200, 500, 1000
_MEAN_MS = 300
_STEADY = 200
_STEADY_MS = 700
_GAIN_BITS = 12


class HipAngle:
    """After `update`, `angle` is in 0.01 degree with flexion positive."""

    def __init__(self) -> None:
        self.angle = 0
        self.fault = SOUND
        self.steady_ms = 0
        """For how long the hip has been held still."""
        self._last = -1
        self._mean = self._doubt_ms = 0
        self.calibrate(32_768, NOMINAL_COUNTS_PER_DEG)

    def calibrate(self, zero_counts: int, counts_per_deg: float) -> None:
        """`counts_per_deg` is negative for a mirrored potentiometer, and at least 40 in size."""
        self._zero = zero_counts
        self._gain = round((100 << _GAIN_BITS) / counts_per_deg)

    @property
    def mean_counts(self) -> int:
        return (self._mean + 8) >> 4

    @property
    def steady(self) -> bool:
        return self.steady_ms >= _STEADY_MS

    def update(self, dt_ms: int, counts: int, scatter: int) -> bool:
        """`scatter` is the range of the readings that were averaged. False if this sample is not to be used."""
        dt_ms = min(dt_ms, _MEAN_MS)
        jumped = self._last >= 0 and abs(counts - self._last) > _MOST_JUMP_PER_MS * max(dt_ms, 10)
        if self._last < 0 or jumped:
            self._mean = counts << 4
        self._last = counts
        suspect = jumped or scatter > _MOST_SCATTER
        self._doubt_ms = max(self._doubt_ms - min(dt_ms, 50), 0)
        if suspect:
            self._doubt_ms = min(self._doubt_ms + _DOUBT_PER_FAULT_MS, _MOST_DOUBT_MS)

        if self._doubt_ms > (0 if self.fault == LOOSE else _LOOSE_DOUBT_MS):
            self.fault = LOOSE
        else:
            self.fault = SOUND if _RAIL < counts < 65_535 - _RAIL else AT_RAIL
        if self.fault or suspect:
            self.steady_ms = 0
            return False

        self.angle = max(-_LARGEST_ANGLE, min((counts - self._zero) * self._gain >> _GAIN_BITS, _LARGEST_ANGLE))
        self._mean += ((counts << 4) - self._mean) * dt_ms // (dt_ms + _MEAN_MS)
        away = abs((counts - self.mean_counts) * self._gain) >> _GAIN_BITS
        self.steady_ms = min(self.steady_ms + dt_ms, 600_000) if away < _STEADY else 0
        return True
