"""The ankle's path through each stride, by integrating the acceleration from one mid-stance to the next.

In mid-stance the ankle rests and the shank turns about it, so the sensor's velocity is its rate of turn times its
height above the ankle. That height is fitted to the walk. On a treadmill the path is relative to the belt.
"""

from dataclasses import dataclass

import numpy as np

from gaithost.analysis.legs.motion import Motion, to_world
from gaithost.analysis.signal import evenly_spaced, lowpass, midpoint_sums, sampled
from gaithost.arrays import Floats
from gaithost.physics import GRAVITY_M_S2

_RESTING_STANCE_SHARE = 0.25, 0.6
_PIVOT_STANCE_SHARE = 0.15, 0.55
_IMPACT_S = 0.08
_POINTS = 48
_TALLEST_M = 0.9
_UP = np.array([[0.0], [0.0], [1.0]])


@dataclass(frozen=True, eq=False)
class Paths:
    """A value per stride."""

    length_m: Floats
    rise_m: Floats
    """Height gained, as on stairs or a slope."""
    lift_m: Floats
    sideways_m: Floats
    """The width of the path, which circumduction widens."""
    sensor_height_m: float
    """A fit well below zero means that the sensor does not turn about the ankle."""


def mid_stances_s(motion: Motion, strike_s: Floats, stance_s: Floats) -> Floats:
    """When the leg turns least in the middle of each stance."""
    early, late = _RESTING_STANCE_SHARE
    at_s = evenly_spaced(strike_s + early * stance_s, strike_s + late * stance_s, 15)
    turning = lowpass(np.nansum(motion.gyro_dps**2, axis=0), motion.rate_hz, 3.0)
    return np.asarray(at_s[np.arange(len(at_s)), sampled(motion.time_s, turning, at_s).argmin(axis=1)])


def stride_paths(
    motion: Motion, start_s: Floats, end_s: Floats, stance_s: Floats, sensor_height_m: float | None = None
) -> Paths:
    if motion.acc_g is None or motion.orientation is None or not len(start_s):
        unknown = np.full(len(start_s), np.nan)
        return Paths(unknown, unknown, unknown, unknown, np.nan)
    acceleration = GRAVITY_M_S2 * (to_world(motion.orientation, motion.acc_g) - _UP)
    velocity = midpoint_sums(acceleration) / motion.rate_hz
    per_metre = to_world(motion.orientation, np.cross(np.radians(motion.gyro_dps), _UP, axis=0))
    if sensor_height_m is None:
        sensor_height_m = _pivot_distance_m(motion.time_s, velocity, per_metre, start_s, stance_s)

    from_s, to_s = mid_stances_s(motion, start_s, stance_s), mid_stances_s(motion, end_s, stance_s)
    ankle = sampled(motion.time_s, velocity - max(sensor_height_m, 0) * per_metre, evenly_spaced(from_s, to_s, _POINTS))
    ramp = np.linspace(0, 1, _POINTS)
    ankle -= ankle[..., :1] * (1 - ramp) + ankle[..., -1:] * ramp
    x, y, z = midpoint_sums(ankle) * ((to_s - from_s) / (_POINTS - 1))[:, None]
    length_m = np.hypot(x[:, -1], y[:, -1])
    across_m = (y * x[:, -1:] - x * y[:, -1:]) / np.maximum(length_m, 1e-6)[:, None]
    found = np.array([length_m, z[:, -1], (z - z[:, -1:] * ramp).max(axis=1), np.ptp(across_m, axis=1)])
    samples = np.searchsorted(motion.time_s, to_s) - np.searchsorted(motion.time_s, from_s)
    found[:, samples < (to_s - from_s) * motion.rate_hz - 2] = np.nan  # A gap, or the recording's end.
    return Paths(found[0], found[1], found[2], found[3], sensor_height_m)


def _pivot_distance_m(time_s: Floats, velocity: Floats, per_metre: Floats, strike_s: Floats, stance_s: Floats) -> float:
    """Least squares while the foot is flat, less each stance's straight line, which holds the drift."""
    early, late = _PIVOT_STANCE_SHARE
    settled_s = np.clip(_IMPACT_S, early * stance_s, 2 * early * stance_s)
    at_s = evenly_spaced(strike_s + settled_s, strike_s + late * stance_s, 16)
    line = np.linalg.qr(np.vander(np.arange(16.0), 2))[0]
    measured, expected = (sampled(time_s, v, at_s) @ (np.eye(16) - line @ line.T) for v in (velocity, per_metre))
    slope = np.sum(measured * expected) / max(float(np.sum(expected**2)), 1e-9)
    return min(float(slope), _TALLEST_M)
