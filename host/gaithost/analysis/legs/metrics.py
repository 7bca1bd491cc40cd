"""The two legs' lengths, unless something keeps the sensors from giving them."""

import numpy as np

from gaithost.analysis.legs.walk import Walk
from gaithost.analysis.lengths.metrics import Lengths, length_metrics
from gaithost.analysis.lengths.paths import lack
from gaithost.analysis.parameters import NO_WALKING
from gaithost.analysis.spans import total_s
from gaithost.events import SIDES
from gaithost.options import Options
from gaithost.recording import Recording

_NO_HEIGHT_M = 0.03
_IMPOSSIBLE_HEIGHT_M = -0.05
_THIGH_MID_STANCE_SHARE = 0.2
_SURE_THIGH_MID_STANCE_SHARE = 0.35
"""A shank turns that fast in mid-stance only in running."""
_WALKING_STRIDE_S = 1.0
_SHORTEST_REACH_M = 0.33
"""Stride length for each radian of swing; a shank has about 1 m."""


def walk_lengths(walk: Walk, recording: Recording, options: Options) -> Lengths:
    obstacle = _obstacle(walk, recording, options.settings["sensor_height_m"] is not None)
    walking_s = total_s(walk.bouts)
    return length_metrics(walk.measures.paths, walk.strides, walk.events, walking_s, options, obstacle, sided=True)


def _obstacle(walk: Walk, recording: Recording, height_is_given: bool) -> str | None:
    lacks = [lack(recording, side) for side in SIDES if walk.legs[side].motion]
    if all(lacks):
        return lacks[0] if lacks else NO_WALKING
    if not height_is_given and seems_above_the_knee(walk):
        return "the sensors do not turn about a resting ankle, as on a thigh; give the distance or sensor_height_m"
    return None


def seems_above_the_knee(walk: Walk) -> bool:
    """A thigh keeps turning through mid-stance, and not about the ankle, so the travel in that time goes unseen."""
    legs = [leg for leg in walk.legs.values() if np.isfinite(leg.sensor_height_m)]
    rows = walk.strides.counted & np.isfinite(walk.measures.shank_range_deg)
    if not rows.any() or not legs:
        return False
    heights_m = np.array([leg.sensor_height_m for leg in legs])
    turning = min(leg.mid_stance_share for leg in legs)
    if turning > _SURE_THIGH_MID_STANCE_SHARE and np.median(walk.strides.stride_time_s[rows]) > _WALKING_STRIDE_S:
        return True
    if len(legs) == len(SIDES) and heights_m.max() < _IMPOSSIBLE_HEIGHT_M:
        return True
    if heights_m.clip(0).mean() > _NO_HEIGHT_M:
        return False
    lengths_m = np.nan_to_num(walk.measures.paths.length_m)
    reach_m = np.median(lengths_m[rows] / np.radians(walk.measures.shank_range_deg[rows]))
    neither_pivots = heights_m.max() < _NO_HEIGHT_M / 3
    return bool(turning > _THIGH_MID_STANCE_SHARE or reach_m < _SHORTEST_REACH_M * (2 if neither_pivots else 1))
