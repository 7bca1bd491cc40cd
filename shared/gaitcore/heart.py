"""Heart beats and rate from a hand-grip ECG at any rate from 50 Hz, with thresholds that follow the signal."""

from array import array

_GAP_MS = 250
_BASELINE_MS = 20  # A high-pass at 8 Hz, which leaves little but the QRS complex.
_ENVELOPE_MS = 25
_FLOOR_MS = 400
_QRS_MS = 140
_REFRACTORY_MS = 260
_FADE_AFTER_MS = 1800
_FADE_MS = 700
_HANDS_OFF_MS = 2200
_SCALE = 64  # Fixed point, so that slow filters still move. 2 x 32767 x 64 x 250 ms stays under 2^30.
_LEAST_BEAT = 8 * _SCALE
_INTERVALS = 6
_FEWEST_INTERVALS = 3


class HeartMonitor:
    """A beat is a burst of the signal's envelope; only a steady train of bursts well above the noise gives a rate."""

    def __init__(self) -> None:
        self.rate_dbpm = 0
        """In 0.1 beats a minute over the last six intervals, or 0 when the hands are off or the signal is poor."""
        self.beat_age_ms = 0
        """How long before this sample the beat just reported began."""
        self._intervals_ms = array("h", [0] * _INTERVALS)
        self._count = 0
        self._doubts = 0
        self._started = False
        self._baseline = 0
        self._envelope = 0
        self._floor = 0
        self._level = 0
        self._peak = 0
        self._since_burst_ms = _REFRACTORY_MS
        self._since_beat_ms = _HANDS_OFF_MS

    def update(self, dt_ms: int, microvolts: int) -> bool:
        """Takes one 16-bit sample and says whether a beat has just been confirmed."""
        if dt_ms > _GAP_MS or not self._started:
            self._started = True
            self._baseline = microvolts * _SCALE
            self._since_beat_ms = _HANDS_OFF_MS
            self._count = self.rate_dbpm = 0
            return False
        swing = microvolts * _SCALE - self._baseline
        self._baseline += swing * dt_ms // (_BASELINE_MS + dt_ms)
        if swing < 0:
            swing = -swing
        envelope = self._envelope
        self._envelope = envelope = envelope + (swing - envelope) * dt_ms // (_ENVELOPE_MS + dt_ms)
        if self._since_beat_ms < _HANDS_OFF_MS:
            self._since_beat_ms += dt_ms
        elif self._count:
            self._count = self.rate_dbpm = 0
        since_ms = self._since_burst_ms + dt_ms
        if since_ms > _FADE_AFTER_MS:
            since_ms = _FADE_AFTER_MS
            self._level -= self._level * dt_ms // _FADE_MS
        self._since_burst_ms = since_ms
        if self._peak:
            if 2 * self._peak < envelope:  # What came before was a P wave or noise: the burst starts here.
                self._since_burst_ms = since_ms = 0
            if envelope > self._peak:
                self._peak = envelope
            return since_ms >= _QRS_MS and self._end_burst()
        self._floor += (envelope - self._floor) * dt_ms // _FLOOR_MS
        if since_ms >= _REFRACTORY_MS and 5 * envelope > 3 * self._floor + 2 * self._level and envelope > _LEAST_BEAT:
            self._peak = envelope
            self._since_burst_ms = 0
        return False

    def _end_burst(self) -> bool:
        peak, self._peak = self._peak, 0
        if self._count:  # One jolt of the grips must not hide the next beats.
            self._level += (min(peak, 2 * self._level) - self._level) // 4
        else:
            self._level = (self._level + 3 * peak) // 4
        # Noise has its bursts too, but not far above its floor. A rhythm already found is given more benefit.
        if 2 * peak < (5 if self.rate_dbpm else 7) * self._floor:
            self._doubt()
            return False
        self.beat_age_ms = self._since_burst_ms
        if self._since_beat_ms < _HANDS_OFF_MS:
            self._add_interval(self._since_beat_ms - self.beat_age_ms)
        self._since_beat_ms = self.beat_age_ms
        return True

    def _add_interval(self, interval_ms: int) -> None:
        intervals_ms, count = self._intervals_ms, self._count
        total_ms = 0
        for index in range(count):
            total_ms += intervals_ms[index]
        # An interval far from the others is a beat missed, or one too many. A new rhythm must be steadier.
        slack_pct = 160 if self.rate_dbpm else 130
        if count and 100 * max(total_ms, count * interval_ms) > slack_pct * min(total_ms, count * interval_ms):
            self._doubt()
            return
        self._doubts = max(self._doubts - 1, 0)
        if count == _INTERVALS:
            total_ms -= intervals_ms[count - 1]
        else:
            self._count = count = count + 1
        for index in range(_INTERVALS - 1):
            intervals_ms[_INTERVALS - 1 - index] = intervals_ms[_INTERVALS - 2 - index]
        intervals_ms[0] = interval_ms
        if count >= _FEWEST_INTERVALS:
            self.rate_dbpm = 600_000 * count // (total_ms + interval_ms)

    def _doubt(self) -> None:
        self._doubts += 1
        if self._doubts > 3 or not self.rate_dbpm:
            self._doubts = self._count = self.rate_dbpm = 0
