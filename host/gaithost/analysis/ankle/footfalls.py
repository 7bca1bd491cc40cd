"""How the leg turned and moved from each footfall to the next. Turns and stairs are read from that.

The leg stands the same way in every mid-stance, and nearly still. So the rotation left over after a stride is a change
of heading, the mean force over it is gravity, and what remains of the force carries the leg.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gaithost.analysis.lengths.strapdown import cross
from gaithost.analysis.signal import evenly_spaced, midpoint_sums
from gaithost.analysis.spans import inside, overlapping
from gaithost.analysis.windows import running_median
from gaithost.arrays import Floats, ParallelArrays, Span
from gaithost.events import Events
from gaithost.physics import GRAVITY_M_S2

_MID_STANCE_SHARE = 0.45
# A stance this much longer than those around it is standing. The leg may pivot in it, so it is looked at every second.
_STANDING_RATIO = 1.8
_STANDING_FROM_S = 1.5, 3.5
_STANDING_WATCHED_S = 4
_SETTLED_S = 0.7  # From a landing, and before a push-off.
_LONGEST_MOVE_S = 5.0
_GRAVITY_WITHIN_G = 0.25
_STEPS = 32
_BATCH = 2000


@dataclass(frozen=True, eq=False)
class Moves(ParallelArrays):
    start_s: Floats
    end_s: Floats
    rotation_deg: Floats
    """A rotation vector a row, in the sensor's axes."""
    up: Floats
    """A unit vector a row. This and the next two are NaN with no accelerometer."""
    rise_m: Floats
    run_m: Floats


def find_moves(
    events: Events,
    sampled: Sequence[Span],
    time_s: Floats,
    gyro: Sequence[Floats],
    acc: Sequence[Floats],
    bias_dps: Floats,
) -> Moves:
    """`gyro` holds three channels in deg/s and `acc` three in g, or none. `sampled` is when they have no gap."""
    at_s = _footfalls_s(events)
    at_s = at_s[inside(at_s, sampled)]
    gaps = [(before[1], after[0]) for before, after in pairwise(sampled)]
    whole = (np.diff(at_s) < _LONGEST_MOVE_S) & ~overlapping(at_s[:-1], at_s[1:], gaps)
    start_s, end_s = at_s[:-1][whole], at_s[1:][whole]
    parts = []
    for first in range(0, max(len(start_s), 1), _BATCH):
        edges_s = evenly_spaced(start_s[first : first + _BATCH], end_s[first : first + _BATCH], _STEPS + 1)
        gyro_dps = _step_means(time_s, gyro, edges_s) - bias_dps[:, None, None]
        acc_g = _step_means(time_s, acc, edges_s) if acc else np.zeros_like(gyro_dps)
        parts.append(_integrated(edges_s[:, 0], edges_s[:, -1], gyro_dps, acc_g))
    return Moves.joined(parts)


def _footfalls_s(events: Events) -> Floats:
    """Mid-stances, and moments of the standing just before and after a walk."""
    strikes_s, lifts_s = np.append(-np.inf, events.times("HS")), np.append(events.times("TO"), np.inf)
    lifts_s = lifts_s[np.searchsorted(lifts_s, strikes_s)]
    stances_s = lifts_s - strikes_s
    brief = stances_s < np.clip(_STANDING_RATIO * running_median(stances_s, 4), *_STANDING_FROM_S)
    middles_s = strikes_s[brief] + _MID_STANCE_SHARE * stances_s[brief]
    offsets_s = _SETTLED_S + np.arange(_STANDING_WATCHED_S)
    after_s, before_s = strikes_s[~brief, None] + offsets_s, lifts_s[~brief, None] - offsets_s
    apart = after_s + _SETTLED_S < before_s
    return np.unique(np.concatenate([middles_s, after_s[apart], before_s[apart]]))


def _step_means(time_s: Floats, channels: Sequence[Floats], edges_s: Floats) -> Floats:
    """Means between the edges, by channel, step and move. Picking samples would miss most of a landing's jolt."""
    if not len(edges_s):
        return np.zeros((len(channels), _STEPS, 0))
    first, stop = np.searchsorted(time_s, (edges_s[0, 0], edges_s[-1, -1]))
    rows = slice(max(first - 1, 0), stop + 1)
    half_steps_s = np.diff(time_s[rows]) / 2
    position = np.interp(edges_s, time_s[rows], np.arange(len(half_steps_s) + 1)).T
    index = np.minimum(position.astype(np.intp), len(half_steps_s) - 1)
    means = []
    for channel in channels:
        values, known = channel[rows], np.isfinite(channel[rows])
        if not known.all():
            values = np.interp(time_s[rows], time_s[rows][known], values[known]) if known.any() else known * 0.0
        areas = (values[1:] + values[:-1]) * half_steps_s
        integral = np.cumsum(areas)[index] + (position - index - 1) * areas[index]
        means.append(np.diff(integral, axis=0) / (edges_s[:, 1] - edges_s[:, 0]))
    return np.array(means)


def _integrated(start_s: Floats, end_s: Floats, gyro_dps: Floats, acc_g: Floats) -> Moves:
    """Rotations do not add up axis by axis, so they are composed as quaternions, half a step at a time."""
    step_s = (end_s - start_s) / _STEPS
    scalar, vector = np.ones(len(start_s)), np.zeros((3, len(start_s)))
    force_g = np.empty_like(acc_g)
    for half_step in range(2 * _STEPS):
        step, middle = divmod(half_step, 2)
        if middle:
            twice = 2 * cross(vector, acc_g[:, step]) / (scalar**2 + (vector**2).sum(axis=0))
            force_g[:, step] = acc_g[:, step] + scalar * twice + cross(vector, twice)
        turn = np.radians(gyro_dps[:, step]) * step_s / 4
        scalar, vector = scalar - (vector * turn).sum(axis=0), vector + scalar * turn + cross(vector, turn)
    size = np.maximum(np.linalg.norm(vector, axis=0), 1e-12)
    rotation_deg = vector / size * 2 * np.degrees(np.arctan2(size, scalar))

    gravity_g = force_g.mean(axis=1)
    size_g = np.linalg.norm(gravity_g, axis=0)
    up = gravity_g / np.where(np.abs(size_g - 1) < _GRAVITY_WITHIN_G, size_g, np.nan)
    travel_m = GRAVITY_M_S2 * midpoint_sums((force_g - gravity_g[:, None]).swapaxes(1, 2)).sum(axis=2) * step_s**2
    rise_m = (travel_m * up).sum(axis=0)
    return Moves(start_s, end_s, rotation_deg.T, up.T, rise_m, np.linalg.norm(travel_m - rise_m * up, axis=0))
