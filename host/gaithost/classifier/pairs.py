"""The unit that is classified: a left stride with the right stride that starts during it."""

import numpy as np

from gaithost.analysis.legs.walk import Walk
from gaithost.analysis.signal import nearest
from gaithost.analysis.windows import running_median
from gaithost.arrays import Ints
from gaithost.events import SIDES, Side

_USUAL_RANGE = 0.7, 1.3
_USUAL_REACH = 10
_FEWEST_FOR_A_USUAL = 4


def paired_strides(walk: Walk) -> tuple[Ints, Ints]:
    """Rows of the walk's strides, without outliers. Sensors that are not in step pair with the nearest."""
    strides = walk.strides
    left, right = (_ordinary(walk, side) for side in SIDES)
    if not len(left) or not len(right):
        return left[:0], right[:0]
    middle_s = (strides.start_s[left] + strides.end_s[left]) / 2
    partner = right[nearest(strides.start_s[right], middle_s)]
    overlap = (strides.start_s[partner] < strides.end_s[left]) & (strides.end_s[partner] > strides.start_s[left])
    kept = overlap | bool(walk.not_in_step)
    return left[kept], partner[kept]


def _ordinary(walk: Walk, side: Side) -> Ints:
    rows = np.flatnonzero((walk.strides.side == side) & np.isfinite(walk.measures.shank_range_deg))
    if len(rows) < _FEWEST_FOR_A_USUAL:
        return rows
    durations_s = walk.strides.stride_time_s[rows]
    share = durations_s / running_median(durations_s, _USUAL_REACH)
    return rows[(share >= _USUAL_RANGE[0]) & (share <= _USUAL_RANGE[1])]
