"""Even sampling and zero-phase filters in numpy alone: scipy.signal takes ten times as long to import."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaithost.analysis.windows import moving_mean
from gaithost.arrays import Floats, Ints, Span
from gaithost.recording import Recording

_SHORTEST_GAP_S = 0.25
_SHORTEST_GAP_SAMPLES = 4.5


def longest_bridge_s(rate_hz: float) -> float:
    """Lost samples are interpolated up to this length; anything longer is a gap."""
    return max(_SHORTEST_GAP_S, _SHORTEST_GAP_SAMPLES / rate_hz)


@dataclass(frozen=True, eq=False)
class Stretch:
    """Evenly spaced samples with no gap. `values` has a row per channel."""

    start_s: float
    rate_hz: float
    values: Floats

    @property
    def time_s(self) -> Floats:
        return self.start_s + np.arange(self.values.shape[1]) / self.rate_hz

    @property
    def span(self) -> Span:
        return self.start_s, self.start_s + (self.values.shape[1] - 1) / self.rate_hz


def stretches(
    recording: Recording, names: Sequence[str], rate_hz: float | None = None, shortest_s: float = 0.5
) -> list[Stretch]:
    """The named channels between gaps, resampled linearly to `rate_hz` (by default the recording's own)."""
    own_rate_hz = recording.rate_hz
    if own_rate_hz is None:
        return []
    rate_hz = rate_hz or own_rate_hz
    time_s, columns = recording.time_s, [recording.channels[name] for name in names]
    known = np.logical_and.reduce([np.isfinite(column) for column in columns])
    if not known.all():
        time_s, columns = time_s[known], [column[known] for column in columns]
    breaks = np.flatnonzero(np.diff(time_s) > longest_bridge_s(own_rate_hz)) + 1
    found = []
    for first, stop in zip([0, *breaks], [*breaks, len(time_s)], strict=True):
        if stop - first < 2 or time_s[stop - 1] - time_s[first] < shortest_s:
            continue
        count = int((time_s[stop - 1] - time_s[first]) * rate_hz + 1e-6) + 1
        even_s = time_s[first] + np.arange(count) / rate_hz
        values = np.empty((len(columns), count))
        for row, column in zip(values, columns, strict=True):
            row[:] = np.interp(even_s, time_s[first:stop], column[first:stop])
        found.append(Stretch(float(time_s[first]), rate_hz, values))
    return found


def sampled(time_s: Floats, values: Floats, at_s: Floats) -> Floats:
    """Signals along the last axis, at an array of times of any shape."""
    if values.ndim > 1:
        return np.array([sampled(time_s, row, at_s) for row in values])
    return np.asarray(np.interp(at_s, time_s, values))


def nearest(time_s: Floats, at_s: Floats) -> Ints:
    """For each of `at_s`, the index of the closest time."""
    return np.asarray(np.rint(np.interp(at_s, time_s, np.arange(len(time_s)))), dtype=np.intp)


def evenly_spaced(start_s: Floats, end_s: Floats, points: int) -> Floats:
    """Evenly spaced times, a row per interval."""
    return np.asarray(start_s[:, None] + (end_s - start_s)[:, None] * np.linspace(0, 1, points))


def midpoint_sums(values: Floats) -> Floats:
    """The integral along the last axis up to each sample, in units of the sample interval."""
    return np.cumsum(values, axis=-1) - values / 2


def lowpass(values: Floats, rate_hz: float, cutoff_hz: float) -> Floats:
    """Gaussian smoothing along the last axis, 3 dB down at the cutoff. It neither delays nor rings."""
    sigma = 0.1325 * rate_hz / cutoff_hz
    reach = int(3.5 * sigma + 0.5)
    if reach < 1 or values.shape[-1] == 0:
        return values
    if values.ndim > 1:
        return np.array([lowpass(row, rate_hz, cutoff_hz) for row in values])
    if reach > 64:  # Three boxes come close to a Gaussian, at a cost that does not grow with its width.
        width = round(float(np.sqrt(4 * sigma**2 + 1)))
        return moving_mean(moving_mean(moving_mean(values, width), width), width)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    return np.convolve(np.pad(values, reach, mode="edge"), kernel / kernel.sum(), mode="valid")


def refined_peaks(values: Floats, peaks: Ints) -> Floats:
    """Positions of maxima or minima between samples, from the parabola through their neighbours."""
    middle = np.clip(peaks, 1, len(values) - 2)
    before, at, after = values[middle - 1], values[middle], values[middle + 1]
    bend = before - 2 * at + after
    shift = np.divide(before - after, 2 * bend, out=np.zeros(len(peaks)), where=bend != 0)
    return peaks.astype(np.float64) + np.where(middle == peaks, np.clip(shift, -0.5, 0.5), 0.0)


def turning_points(values: Floats, least_swing: Floats | float) -> Ints:
    """Alternating minima and maxima that differ by at least `least_swing`, the ends included."""
    rising = np.diff(values) > 0
    candidates = np.concatenate([[0], np.flatnonzero(rising[:-1] != rising[1:]) + 1, [len(values) - 1]])
    heights = values[candidates].tolist()
    swings = np.broadcast_to(least_swing, values.shape)[candidates].tolist()
    found: list[int] = []
    low = high = direction = 0
    for index, (height, swing) in enumerate(zip(heights, swings, strict=True)):
        low = index if height < heights[low] else low
        high = index if height > heights[high] else high
        if direction <= 0 and height - heights[low] >= swing:
            found.append(low)
            high, direction = index, 1
        elif direction >= 0 and heights[high] - height >= swing:
            found.append(high)
            low, direction = index, -1
    return candidates[[*found, high if direction > 0 else low] if found else []]
