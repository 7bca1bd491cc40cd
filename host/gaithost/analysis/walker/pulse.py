"""Runs the board's own beat detector over a recording's ECG."""

from dataclasses import dataclass

import numpy as np

from gaitcore.heart import HeartMonitor
from gaithost.analysis.walker.loads import intervals_ms
from gaithost.analysis.windows import blocks, sparse_step
from gaithost.arrays import Floats

_ENOUGH_HZ = 90
_CHUNK = 8192
_STALE_S = 2.0
_WIDEST_UV = 20_000


@dataclass(frozen=True, eq=False)
class Pulse:
    beats_s: Floats
    rate_bpm: Floats
    """The heart rate at each beat; NaN until the rhythm is clear."""

    def rate_at(self, time_s: Floats) -> Floats:
        """The latest rate, or NaN where the beats have stopped."""
        latest = np.searchsorted(self.beats_s, time_s, side="right")
        fresh = time_s - np.append(-np.inf, self.beats_s)[latest] < _STALE_S
        return np.where(fresh, np.append(np.nan, self.rate_bpm)[latest], np.nan)


def pulse_of(time_s: Floats, ecg_mv: Floats) -> Pulse:
    known = np.isfinite(ecg_mv)
    time_s, ecg_uv = time_s[known], 1000 * ecg_mv[known]
    if len(time_s) < 2:
        return Pulse(np.zeros(0), np.zeros(0))
    # The front end passes nothing above 24 Hz, so a fast signal loses nothing by averaging.
    group = max(int(1 / (np.median(np.diff(time_s[:2000])) * _ENOUGH_HZ)), 1)
    count = len(time_s) // group
    if not count:
        return Pulse(np.zeros(0), np.zeros(0))
    time_s, ecg_uv = (blocks(values, group).mean(axis=1) for values in (time_s, ecg_uv))
    ecg_uv -= np.median(ecg_uv[:: sparse_step(count)])
    if np.mean(np.abs(ecg_uv) > _WIDEST_UV) > 0.02:  # The amplifier's output, with its gain of 1000 still in it.
        ecg_uv /= 1000
    columns = intervals_ms(time_s), np.rint(ecg_uv.clip(-32767, 32767)).astype(np.intp)
    heart, beats = HeartMonitor(), []
    for first in range(0, count, _CHUNK):
        for sample, beat in enumerate(map(heart.update, *(c[first : first + _CHUNK].tolist() for c in columns)), first):
            if beat:
                beats.append((time_s[sample] - heart.beat_age_ms / 1000, heart.rate_dbpm / 10 or np.nan))
    beats_s, rate_bpm = np.array(beats).reshape(-1, 2).T
    return Pulse(beats_s, rate_bpm)
