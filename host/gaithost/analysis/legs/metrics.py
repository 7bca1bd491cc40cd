"""Stride length, speed and distance: from the IMUs, unless the distance or the treadmill's speed is given."""

from dataclasses import replace

import numpy as np

from gaithost.analysis.legs.walk import Walk
from gaithost.analysis.parameters import (
    NO_WALKING,
    all_unknown,
    distance_metrics,
    sided_metrics,
    speed_over_strides,
    variability_metrics,
)
from gaithost.analysis.spans import total_s
from gaithost.arrays import Floats
from gaithost.events import SIDES
from gaithost.options import Options
from gaithost.result import Metric

_NO_HEIGHT_M = 0.03
_IMPOSSIBLE_HEIGHT_M = -0.05
_THIGH_MID_STANCE_SHARE = 0.2
_SURE_THIGH_MID_STANCE_SHARE = 0.35
"""A shank turns that fast in mid-stance only in running."""
_WALKING_STRIDE_S = 1.0
_SHORTEST_REACH_M = 0.33
"""Stride length for each radian of swing; a shank has about 1 m."""


def length_metrics(walk: Walk, options: Options) -> tuple[dict[str, Metric], Floats]:
    """The metrics, and a length for each stride that agrees with them."""
    obstacle = _obstacle(walk, options.settings["sensor_height_m"] is not None)
    lengths_m = np.full(len(walk.strides), np.nan) if obstacle else walk.measures.stride_length_m
    metrics = _from_sensors(walk, lengths_m)
    given = {}
    if options.distance_m or options.speed_m_s:
        given = distance_metrics(options, total_s(walk.bouts), walk.strides)
        sensed_m, given_m = metrics["stride_length_m"].value, given["stride_length_m"].value
        lengths_m = lengths_m * (given_m / sensed_m if sensed_m and given_m else np.nan)
        metrics = _from_sensors(walk, lengths_m)
    return (all_unknown(metrics, obstacle) if obstacle else metrics) | given, lengths_m


def _obstacle(walk: Walk, height_is_given: bool) -> str | None:
    moving = [leg for leg in walk.legs.values() if leg.motion]
    if not moving:
        return NO_WALKING
    if all(np.isnan(leg.sensor_height_m) for leg in moving):
        return "it needs an accelerometer, or the distance walked"
    if not height_is_given and seems_above_the_knee(walk):
        return "the sensors do not turn about a resting ankle, as on a thigh; give the distance or sensor_height_m"
    return None


def seems_above_the_knee(walk: Walk) -> bool:
    """A thigh keeps turning through mid-stance, and not about the ankle, so the travel in that time goes unseen."""
    legs = [leg for leg in walk.legs.values() if np.isfinite(leg.sensor_height_m)]
    rows = walk.strides.counted & np.isfinite(walk.measures.stride_length_m)
    if not rows.any():
        return False
    heights_m = np.array([leg.sensor_height_m for leg in legs])
    turning = min(leg.mid_stance_share for leg in legs)
    if turning > _SURE_THIGH_MID_STANCE_SHARE and np.median(walk.strides.stride_time_s[rows]) > _WALKING_STRIDE_S:
        return True
    if len(legs) == len(SIDES) and heights_m.max() < _IMPOSSIBLE_HEIGHT_M:
        return True
    if heights_m.clip(0).mean() > _NO_HEIGHT_M:
        return False
    reach_m = np.median(walk.measures.stride_length_m[rows] / np.radians(walk.measures.shank_range_deg[rows]))
    neither_pivots = heights_m.max() < _NO_HEIGHT_M / 3
    return bool(turning > _THIGH_MID_STANCE_SHARE or reach_m < _SHORTEST_REACH_M * (2 if neither_pivots else 1))


def _from_sensors(walk: Walk, lengths_m: Floats) -> dict[str, Metric]:
    strides = walk.strides
    metrics = sided_metrics("stride_length_m", lengths_m, strides, "estimated")
    metrics |= variability_metrics("stride_length", lengths_m, strides, "estimated")
    # Sensors on the legs do not see how far apart the feet are, so a step is half a stride.
    metrics["step_length_m"] = replace(Metric.mean(lengths_m[strides.counted] / 2, "m", "estimated"), sd=None)
    speed = speed_over_strides(lengths_m, strides, "estimated")
    if speed.value is None:
        return {"speed_m_s": speed, "distance_m": replace(speed, unit="m"), **metrics}
    # Each swing carries its foot a stride, the first of a bout and those of turns too. Lost samples only shorten it.
    distances_m = [
        np.nanmean(lengths_m[own]) * len(walk.events.times("HS", side))
        for side in SIDES
        if np.isfinite(lengths_m[own := strides.side == side]).any()
    ]
    return {"speed_m_s": speed, "distance_m": Metric(float(max(distances_m)), "m", "estimated"), **metrics}
