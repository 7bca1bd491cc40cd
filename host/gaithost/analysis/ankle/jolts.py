"""The jolt of each landing: the sudden shaking that follows the smooth movement of a swing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaithost.analysis.windows import window_rows
from gaithost.arrays import Floats, ParallelArrays

_LEAST_RATE_HZ = 40.0  # Any slower, and the jolt falls between samples.
_STEP_S = 0.01
_SHAKING_S = 0.05
_CALM_S = 0.08
_LONGEST_SEARCH_S = 0.7
_NOISE_G = 0.02
_ONSET_SHARE = 0.3
_BATCH = 2000


@dataclass(frozen=True, eq=False)
class Jolts(ParallelArrays):
    onset_s: Floats
    clarity: Floats
    """How many times harder the sensor shakes just after the onset than just before it. 0 if it cannot be known."""


def find_jolts(time_s: Floats, channels: Sequence[Floats], rate_hz: float, from_s: Floats, to_s: Floats) -> Jolts:
    """The sharpest rise in shaking within each interval. The samples are taken as recorded: resampling blunts them."""
    if rate_hz < _LEAST_RATE_HZ or not len(from_s):
        return Jolts(from_s, np.zeros(len(from_s)))
    batches = (slice(first, first + _BATCH) for first in range(0, len(from_s), _BATCH))
    return Jolts.joined([_batch_jolts(time_s, channels, rate_hz, from_s[rows], to_s[rows]) for rows in batches])


def _batch_jolts(time_s: Floats, channels: Sequence[Floats], rate_hz: float, from_s: Floats, to_s: Floats) -> Jolts:
    step, calm, shaking = (max(1, round(span_s * rate_hz)) for span_s in (_STEP_S, _CALM_S, _SHAKING_S))
    searched = round(min(_LONGEST_SEARCH_S, (to_s - from_s).max()) * rate_hz) + 1
    rows = window_rows(
        np.searchsorted(time_s, from_s) - calm - 2 * step, 2 * step + calm + searched + shaking, len(time_s)
    )
    change = np.zeros((len(rows), rows.shape[1] - 2 * step))
    for channel in channels:
        values = channel[rows]
        change += np.abs(values[:, 2 * step :] - 2 * values[:, step:-step] + values[:, : -2 * step])
    change[np.isnan(change)] = 0
    sums = np.cumsum(np.pad(change, ((0, 0), (1, 0))), axis=1)
    at = sums[:, calm : calm + searched]
    before, after = (at - sums[:, :searched]) / calm, (sums[:, calm + shaking : -1] - at) / shaking
    at_s = time_s[rows[:, 2 * step + calm :]]
    each = np.arange(len(rows))
    best = np.where(at_s[:, :searched] <= to_s[:, None], after - 2 * before, -np.inf).argmax(axis=1)
    shake = change[each[:, None], calm + best[:, None] + np.arange(shaking)]
    onset = best + (shake >= _ONSET_SHARE * shake.max(axis=1, keepdims=True)).argmax(axis=1)
    return Jolts(at_s[each, onset] - step / rate_hz, after[each, best] / (before[each, best] + _NOISE_G))
