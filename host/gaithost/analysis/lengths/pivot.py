"""Where the sensor sits from the ankle, which it turns about while the foot is flat.

Its velocity then is its rate of turn times that lever, so changes of the rate show the lever. A shank that turns at an
even rate shows nothing. What is known beforehand then counts for more, and the doubt stays large.
"""

from dataclasses import dataclass

import numpy as np

from gaithost.analysis.lengths.strapdown import FOOT_FLAT, Track, rotated, spatial_median, unit
from gaithost.arrays import Floats

_BESIDE_THE_SHANK_SD_M = 0.04
_SLIP_M_S = 0.03
"""Points that miss the fit by more, as when the skin wobbles, count for less."""
_SHARED_MISFIT_M_S = 0.002, 0.007
"""Skin and foot give way alike in every stride, so more strides do not average this much of the misfit away."""
_MID_STANCE = slice(2, 6)
"""Which of the foot-flat points are mid-stance: 40 to 55% of the stance."""
_HEEL_OFF_M_S = 0.1
_FORWARD_PER_RISE = 0.8
"""The foot turns about its ball, which lies ahead of the ankle and below it."""
_ROUNDS = 3
_CONTRADICTED_M = 0.1


@dataclass(frozen=True)
class Place:
    """A height above the ankle joint, with its standard deviation."""

    height_m: float
    sd_m: float


ANYWHERE_ON_THE_SHANK = Place(0.18, 0.12)
JUST_ABOVE_THE_ANKLE = Place(0.08, 0.015)
"""Where the project's own boards are worn."""


@dataclass(frozen=True, eq=False)
class Pivot:
    lever_m: Floats
    """From the ankle to the sensor, in the sensor's axes."""
    up: Floats
    """Along the shank, in the same axes."""
    height_sd_m: float
    misfit_m_s: float
    """How fast the ankle still seems to move while the foot is flat."""

    @property
    def height_m(self) -> float:
        return float(self.lever_m @ self.up)


def find_pivot(track: Track, expected: Place) -> Pivot:
    """An expected place with no uncertainty is taken as it is. One that the walk contradicts is given up."""
    up = shank_axis(track)
    if not expected.sd_m:
        return Pivot(expected.height_m * up, up, 0.0, 0.0)
    # Taking gravity out depends on the lever too, but in proportion, so one velocity for each axis gives them all.
    measured = track.without_gravity(np.zeros(3))[0]
    per_metre = np.array([track.about(axis) + measured - track.without_gravity(axis)[0] for axis in np.eye(3)])
    lift_m_s, flat = _heel_lift(track, expected.height_m * up)
    stance = measured[:, FOOT_FLAT] - lift_m_s, per_metre[:, :, FOOT_FLAT], flat
    free = _fitted(*stance, up, ANYWHERE_ON_THE_SHANK)
    return free if expected == ANYWHERE_ON_THE_SHANK or contradicts(free, expected) else _fitted(*stance, up, expected)


def contradicts(pivot: Pivot, expected: Place) -> bool:
    return abs(pivot.height_m - expected.height_m) > max(_CONTRADICTED_M, 2 * pivot.height_sd_m)


def shank_axis(track: Track) -> Floats:
    """Straight up in mid-stance, in the sensor's axes."""
    up = unit(track.without_gravity(np.zeros(3))[1])
    back = track.orientation[:, FOOT_FLAT.start] * np.array([[1], [-1], [-1], [-1]])
    return unit(spatial_median(rotated(back, up)))


def _heel_lift(track: Track, guess_m: Floats) -> tuple[Floats, Floats]:
    """The ankle's own velocity as the heel starts to lift, and how far each point still counts as flat.

    The shank speeds up just then, so that velocity would pass for a longer lever. But it is upwards too, which
    turning about the ankle is not.
    """
    velocity_m_s, gravity = track.without_gravity(guess_m)
    vertical, travel = unit(gravity), velocity_m_s.sum(axis=1)
    forward = unit(travel - (travel * vertical).sum(axis=0) * vertical)
    rising_m_s = ((velocity_m_s - track.about(guess_m))[:, FOOT_FLAT] * vertical[:, None]).sum(axis=0)
    rising_m_s = np.maximum(rising_m_s - rising_m_s[_MID_STANCE].mean(axis=0), 0)
    rising_m_s[: _MID_STANCE.start + 1] = 0
    direction = vertical + _FORWARD_PER_RISE * forward
    return rising_m_s * direction[:, None], 1 / (1 + (rising_m_s / _HEEL_OFF_M_S) ** 4)


def _fitted(measured: Floats, per_metre: Floats, flat: Floats, up: Floats, expected: Place) -> Pivot:
    """Weighted least squares with a prior. Each stance's mean velocity is unknown, so only its changes are fitted."""
    along = np.outer(up, up)
    known_before = along / expected.sd_m**2 + (np.eye(3) - along) / _BESIDE_THE_SHANK_SD_M**2
    weights, misfit_m_s = flat, np.inf
    for _ in range(_ROUNDS):
        y, x = (v - (v * weights).sum(axis=-2, keepdims=True) / weights.sum(axis=0) for v in (measured, per_metre))
        weighted = (x * weights).reshape(3, -1) / weights.sum() / np.clip(misfit_m_s, *_SHARED_MISFIT_M_S) ** 2
        covariance = np.linalg.inv(weighted @ x.reshape(3, -1).T + known_before)
        lever_m = covariance @ (weighted @ y.ravel() + known_before @ (expected.height_m * up))
        squared = ((y - np.tensordot(lever_m, x, 1)) ** 2).sum(axis=0)
        weights, misfit_m_s = flat / (1 + squared / _SLIP_M_S**2), float(np.sqrt(np.median(squared)))
    return Pivot(lever_m, up, float(np.sqrt(up @ covariance @ up)), misfit_m_s)
