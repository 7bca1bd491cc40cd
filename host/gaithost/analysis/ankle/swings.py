"""Finds the swings in a sagittal rate: forward turns that are large enough, and that belong to a walk."""

from dataclasses import dataclass

import numpy as np

from gaithost.analysis.signal import lowpass
from gaithost.analysis.spans import runs
from gaithost.analysis.windows import running_median, window_rows
from gaithost.arrays import Bools, Floats, Ints, ParallelArrays

LONGEST_STRIDE_S = 5.0
_CUTOFF_HZ = 6.0
_FLOOR_DPS = 5.0
_DURATION_S = 0.12, 1.8
_LEAST_PEAK_DPS = 25.0
_LEAST_ANGLE_DEG = 4.5
_SPENT_SHARE = 0.2  # Of its peak.
# Hesitation turns the shank forward in stance too, but far less than the swings around, and slowly.
_LEAST_SHARE_OF_NEIGHBOURS = 0.2
_SURE_PEAK_DPS = 80.0
# So does climbing a step, straight after the landing.
_STANCE_HUMP_S = 0.35
_HUMP_SHARE = 0.4
# Bending and shifting a foot make lone, weak forward turns.
_BRISK_PEAK_DPS = 120.0
_BRISK_ANGLE_DEG = 30.0
_FAIR_PEAK_DPS = 45.0


@dataclass(frozen=True, eq=False)
class Swings(ParallelArrays):
    """Sample indices of each forward turn (`stop` is exclusive), with its size."""

    start: Ints
    peak: Ints
    stop: Ints
    peak_dps: Floats
    angle_deg: Floats


def find_swings(rate_dps: Floats, rate_hz: float, may_pedal: bool) -> tuple[Swings, Swings]:
    """The swings of walking, and the forward strokes of pedalling."""
    smooth_dps = lowpass(rate_dps, rate_hz, _CUTOFF_HZ)
    turns = _forward_turns(smooth_dps, rate_hz)
    duration_s = (turns.stop - turns.start) / rate_hz
    cut_off = (turns.start == 0) | (turns.stop == len(rate_dps))
    turns = turns[
        (turns.peak_dps >= _LEAST_PEAK_DPS)
        & ((duration_s >= _DURATION_S[0]) | cut_off)
        & (duration_s <= _DURATION_S[1])
    ]
    turns = turns[~_overshadowed(turns, rate_hz, len(rate_dps))]
    pedalling = _pedalling(turns, smooth_dps, rate_hz) & may_pedal
    swings = turns[~pedalling]
    return swings[_in_a_walk(swings, smooth_dps, rate_hz)], turns[pedalling]


def halts(strides_s: Floats) -> Bools:
    """Which of the times from one step to the next are too long for a stride of this walk."""
    return strides_s > np.clip(2.2 * running_median(strides_s, 3), 2.5, LONGEST_STRIDE_S)


def chain_numbers(swings: Swings, rate_hz: float) -> Ints:
    """The same number for swings that follow each other with no halt between."""
    return np.append(0, np.cumsum(halts(np.diff(swings.peak) / rate_hz)))[: len(swings)]


def _forward_turns(smooth_dps: Floats, rate_hz: float) -> Swings:
    start, stop = runs(smooth_dps > _FLOOR_DPS)
    angles_deg = np.concatenate([[0], np.cumsum(smooth_dps)]) / rate_hz
    large = (angles_deg[stop] - angles_deg[start] >= _LEAST_ANGLE_DEG) | (stop == len(smooth_dps))
    start, stop = start[large], stop[large]
    peak = np.array([a + smooth_dps[a:b].argmax() for a, b in zip(start.tolist(), stop.tolist(), strict=True)], np.intp)
    # Upstairs the shank goes on turning forward in stance, and a shuffler's creeps: the swing ends where it has slowed.
    lulls = np.flatnonzero((smooth_dps[:-2] > smooth_dps[1:-1]) & (smooth_dps[1:-1] <= smooth_dps[2:])) + 1
    turn = np.searchsorted(peak, lulls) - 1
    lulls, turn = lulls[turn >= 0], turn[turn >= 0]
    spent = smooth_dps[lulls] < _SPENT_SHARE * smooth_dps[peak[turn]]
    np.minimum.at(stop, turn[spent], lulls[spent])
    return Swings(start, peak, stop, smooth_dps[peak], angles_deg[stop] - angles_deg[start])


def _overshadowed(turns: Swings, rate_hz: float, length: int) -> Bools:
    """Forward turns that are small beside the ones before and after, or that lie too close to a larger one."""
    angle_deg = turns.angle_deg
    apart_s = np.diff(turns.peak, prepend=-np.inf, append=np.inf) / rate_hz
    before_deg, after_deg = np.append(0, angle_deg)[:-1], np.append(angle_deg, 0)[1:]
    near_deg = np.maximum(before_deg * (apart_s[:-1] < 2.5), after_deg * (apart_s[1:] < 2.5))
    whole = (turns.start > 0) & (turns.stop < length)
    small: Bools = whole & (angle_deg < _LEAST_SHARE_OF_NEIGHBOURS * near_deg) & (turns.peak_dps < _SURE_PEAK_DPS)
    # The pause between two swings is a stance, which outlasts half a swing even in running.
    swing = turns.stop - turns.start
    pause = turns.start[1:] - turns.stop[:-1]
    crowded = pause < np.maximum(0.5 * np.maximum(swing[1:], swing[:-1]), 0.15 * rate_hz)
    rising = np.diff(angle_deg * turns.peak_dps) > 0  # Upstairs a stance may turn further than its swing, but slowly.
    small[:-1] |= crowded & rising
    small[1:] |= crowded & ~rising
    small[1:] |= (pause < _STANCE_HUMP_S * rate_hz) & (turns.peak_dps[1:] < _HUMP_SHARE * turns.peak_dps[:-1])
    return small


def _pedalling(turns: Swings, smooth_dps: Floats, rate_hz: float) -> Bools:
    """Between pedal strokes the shank turns back in one hump; a stance is slowest in its middle."""
    if len(turns) < 5:
        return np.zeros(len(turns), dtype=bool)
    back = turns.start[1:] - turns.stop[:-1]
    shape_dps = -smooth_dps[turns.stop[:-1, None] + (back[:, None] * np.linspace(0.1, 0.9, 9)).astype(np.intp)]
    middle_dps = shape_dps[:, 3:6].min(axis=1)
    one_hump = (middle_dps > 0.6 * shape_dps.max(axis=1)) & (middle_dps > 0.55 * turns.peak_dps[1:])
    even = back < 1.5 * (turns.stop - turns.start)[1:]
    # Coasting says nothing either way, so each stroke follows the vote of the cycles around it.
    votes = np.where(one_hump & even, 1.0, np.where(back < 1.2 * rate_hz, -1.0, 0.0))
    reach = 4
    around = window_rows(np.arange(len(turns)) - reach, 2 * reach, len(votes))
    ballots = votes[around] * (np.abs(turns.peak[around] - turns.peak[:, None]) < 30 * rate_hz)
    pedalling: Bools = ballots.sum(axis=1) >= 2
    return pedalling


def _in_a_walk(swings: Swings, smooth_dps: Floats, rate_hz: float) -> Bools:
    """Three swings in a row are a walk. Two must be brisk, unless the recording is too short to hold three."""
    chain = chain_numbers(swings, rate_hz)
    count = np.bincount(chain)
    brisk = (swings.peak_dps >= _BRISK_PEAK_DPS) & (swings.angle_deg >= _BRISK_ANGLE_DEG)
    fair = (swings.peak_dps >= _FAIR_PEAK_DPS) & (swings.stop - swings.start < 1.2 * rate_hz)
    needed = 3 if len(smooth_dps) > 2 * LONGEST_STRIDE_S * rate_hz else 1
    walks: Bools = (np.bincount(chain, brisk) >= 2) | (np.bincount(chain, fair) >= needed) | (count >= 6)
    return walks[chain]
