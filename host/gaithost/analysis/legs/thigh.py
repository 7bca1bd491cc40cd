"""A sign of a sensor on the thigh: it does not turn about a point below it."""

import numpy as np

from gaithost.analysis.legs.motion import Motion, to_world
from gaithost.analysis.signal import evenly_spaced, midpoint_sums, sampled
from gaithost.arrays import Floats
from gaithost.physics import GRAVITY_M_S2

_PIVOT_STANCE_SHARE = 0.15, 0.55
_IMPACT_S = 0.08
_TALLEST_M = 0.9
_UP = np.array([[0.0], [0.0], [1.0]])


def pivot_distance_m(motion: Motion, start_s: Floats, stance_s: Floats) -> float:
    if motion.acc_g is None or motion.orientation is None:
        return np.nan
    velocity = midpoint_sums(GRAVITY_M_S2 * (to_world(motion.orientation, motion.acc_g) - _UP)) / motion.rate_hz
    per_metre = to_world(motion.orientation, np.cross(np.radians(motion.gyro_dps), _UP, axis=0))
    return _pivot_distance_m(motion.time_s, velocity, per_metre, start_s, stance_s)


def _pivot_distance_m(time_s: Floats, velocity: Floats, per_metre: Floats, strike_s: Floats, stance_s: Floats) -> float:
    """Least squares while the foot is flat, less each stance's straight line, which holds the drift."""
    early, late = _PIVOT_STANCE_SHARE
    settled_s = np.clip(_IMPACT_S, early * stance_s, 2 * early * stance_s)
    at_s = evenly_spaced(strike_s + settled_s, strike_s + late * stance_s, 16)
    line = np.linalg.qr(np.vander(np.arange(16.0), 2))[0]
    measured, expected = (sampled(time_s, v, at_s) @ (np.eye(16) - line @ line.T) for v in (velocity, per_metre))
    slope = np.sum(measured * expected) / max(float(np.sum(expected**2)), 1e-9)
    return min(float(slope), _TALLEST_M)
