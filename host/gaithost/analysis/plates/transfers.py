"""Finds the weight transfers in the difference between the two forces, whatever level each force rests at."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gaithost.analysis.plates.clock import Clock
from gaithost.analysis.plates.loads import Loads
from gaithost.analysis.plates.search import last_crossings
from gaithost.analysis.signal import lowpass, turning_points
from gaithost.analysis.windows import moving_mean, running_median, running_range
from gaithost.arrays import Bools, Floats, Ints

_LEAST_SWING_N = 20.0
_LEAST_SWING_NOISES = 6.0
_LEAST_SWING_OF_LOAD = 0.35
"""A smaller transfer is swaying on the spot, unless a machine is moving the legs."""
_LEAST_SWING_OF_RANGE = 0.25
_FULL_SWING_OF_RANGE = 0.7
_SMOOTHING_CYCLES = 0.12
_PAUSE_CYCLES = 1.4
_PACE_REACH = 3
_SLOWEST_STEP_S = 3.0
_FEWEST_IN_A_BOUT = 3


@dataclass(frozen=True, eq=False)
class Transfers:
    """Weight transfers in time order. Each starts with a heel strike and ends with the other foot's toe off."""

    onto: Ints
    """The foot that takes the weight: 0 is left."""
    before: Ints
    """A sample of the single support before it."""
    after: Ints
    middle_s: Floats
    cycle_s: float

    @classmethod
    def none(cls) -> "Transfers":
        empty = np.zeros(0, np.intp)
        return cls(empty, empty, empty, np.zeros(0), np.nan)

    @cached_property
    def pause_s(self) -> Floats:
        """How long a wait before each is a pause. Where the walk slows down, it follows the steps around."""
        steps_s = np.pad(np.diff(self.middle_s), (_PACE_REACH + 1, _PACE_REACH))
        paces_s = running_median(steps_s, _PACE_REACH)[_PACE_REACH:][: len(self)]
        return np.asarray(_PAUSE_CYCLES * np.maximum(self.cycle_s, 2 * np.minimum(paces_s, _SLOWEST_STEP_S)))

    @cached_property
    def bout(self) -> Ints:
        """A number that rises after each pause."""
        return np.cumsum(np.diff(self.middle_s, prepend=-np.inf) > self.pause_s)

    def __getitem__(self, rows: Bools | Ints) -> "Transfers":
        return Transfers(self.onto[rows], self.before[rows], self.after[rows], self.middle_s[rows], self.cycle_s)

    def __len__(self) -> int:
        return len(self.onto)


def noise_n(force_n: Floats) -> float:
    """The SD of a force's noise, from the quieter of its third differences, which walking hardly moves."""
    roughness = np.abs(np.diff(force_n[:: 1 + len(force_n) // 2_000_000], 3))
    return float(np.percentile(roughness, 25)) / (0.319 * 20**0.5) if len(roughness) else 0.0


def find_transfers(loads: Loads, machine: Clock | None) -> Transfers:
    difference_n = loads.force_n[1] - loads.force_n[0]
    least_n = max(_LEAST_SWING_N, _LEAST_SWING_NOISES * min(noise_n(difference_n), 0.1 * float(difference_n.std()) + 5))
    if machine is None:
        least_n = max(least_n, _LEAST_SWING_OF_LOAD * float(np.abs(loads.force_n).sum(axis=0).mean()))
    cycle_s = machine.cycle_s if machine else _cycle_s(difference_n, loads.rate_hz, least_n)
    if cycle_s is None:
        return Transfers.none()
    cycle = cycle_s * loads.rate_hz
    smooth_n = moving_mean(difference_n, min(round(_SMOOTHING_CYCLES * cycle), len(difference_n) - 2))
    # Over about the cycle before each sample and half a cycle after it.
    range_n = running_range(smooth_n, max(1, round(cycle / 4)), before=4, after=2)
    ends = turning_points(smooth_n, np.maximum(least_n, _LEAST_SWING_OF_RANGE * range_n))
    if len(ends) <= _FEWEST_IN_A_BOUT:
        return Transfers.none()
    ends = _without_half_steps(smooth_n, ends, cycle)
    onto = (np.diff(smooth_n[ends]) > 0).astype(np.intp)
    middle_s = loads.time_s[0] + _middles(difference_n, smooth_n, ends) / loads.rate_hz
    found = Transfers(onto, ends[:-1], ends[1:], middle_s, cycle_s)
    return found[np.bincount(found.bout)[found.bout] >= _FEWEST_IN_A_BOUT]


def _cycle_s(difference_n: Floats, rate_hz: float, least_n: float) -> float | None:
    """The usual time between full transfers onto the same foot."""
    smooth_n = lowpass(difference_n, rate_hz, 3.0)
    low_n, high_n = np.percentile(smooth_n[:: max(1, int(rate_hz / 20))], [2, 98])
    for share in (_FULL_SWING_OF_RANGE, _LEAST_SWING_OF_RANGE):
        ends = turning_points(smooth_n, max(least_n, share * (high_n - low_n)))
        if len(ends) > _FEWEST_IN_A_BOUT:
            middles = _middles(smooth_n, smooth_n, ends)
            return float(np.median(middles[2:] - middles[:-2])) / rate_hz
    return None


def _middles(difference_n: Floats, smooth_n: Floats, ends: Ints) -> Floats:
    """The last crossing of the level halfway between each two turning points."""
    before_n, after_n = smooth_n[ends[:-1]], smooth_n[ends[1:]]
    return last_crossings(difference_n, ends[:-1], ends[1:], (before_n + after_n) / 2, np.sign(after_n - before_n))


def _without_half_steps(smooth_n: Floats, ends: Ints, cycle: float) -> Ints:
    """Drops a small swing out and back that leaves no time for a step; one that does is an incomplete transfer."""
    while len(ends) >= 5:
        sizes, middles = np.abs(np.diff(smooth_n[ends])), _middles(smooth_n, smooth_n, ends)
        small = np.maximum(sizes[1:-2], sizes[2:-1]) < _FULL_SWING_OF_RANGE * np.maximum(sizes[:-3], sizes[3:])
        out = np.flatnonzero(small & (middles[3:] - middles[:-3] < cycle)) + 1
        if not len(out):
            break
        out = out[np.diff(out, prepend=-3) > 2]
        # The smaller of the two swings goes, so that the deeper turning point stays.
        smaller = out + (sizes[out + 1] < sizes[out])
        ends = np.delete(ends, np.concatenate([smaller, smaller + 1]))
    return ends
