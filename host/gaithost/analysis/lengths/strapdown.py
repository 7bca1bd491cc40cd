"""Follows a sensor from one stance to the next with its gyro and accelerometer, for many strides at once.

Each stride is followed on its own, in the sensor's axes as they lay at its start, so that no error outlasts a stride.
Arrays are indexed by axis, point of the stride and stride. Units are SI.
"""

from dataclasses import dataclass

import numpy as np

from gaithost.analysis.signal import evenly_spaced, longest_bridge_s, lowpass, sampled
from gaithost.arrays import Bools, Floats
from gaithost.physics import GRAVITY_M_S2

# A stride is followed from 25% of its stance, when the landing has died down, to 55% of the next.
_STANCE_SHARES = np.linspace(0.25, 0.75, 11)
_REST_POINTS = 7
_SWING_POINTS = 36
FOOT_FLAT = slice(1, len(_STANCE_SHARES))
"""The points of the first stance that show what the sensor turns about."""
_SKIN_WOBBLE_HZ = 15.0
_USUAL_BIAS_RAD_S = np.radians(2.0)


@dataclass(frozen=True, eq=False)
class Samples:
    """One sensor's signals with their running integrals, which can be read at any time without missing a jolt."""

    time_s: Floats
    rate_hz: float
    rate_rad_s: Floats
    turned_rad: Floats
    gained_m_s: Floats
    gap_ends_s: Floats

    @classmethod
    def of(cls, time_s: Floats, gyro_dps: Floats, acc_g: Floats, rate_hz: float) -> "Samples":
        intervals_s, rate_rad_s = np.diff(time_s), np.radians(gyro_dps)
        return cls(
            time_s,
            rate_hz,
            lowpass(rate_rad_s, rate_hz, _SKIN_WOBBLE_HZ),
            _integral(rate_rad_s, intervals_s),
            _integral(acc_g, GRAVITY_M_S2 * intervals_s),
            time_s[1:][intervals_s > longest_bridge_s(rate_hz)],
        )

    def cover(self, at_s: Floats) -> Bools:
        """Which points have samples all the way from their stride's first point."""
        gap = np.searchsorted(self.gap_ends_s, at_s[0], side="right")
        last_s = np.append(self.time_s[np.searchsorted(self.time_s, self.gap_ends_s) - 1], self.time_s[-1])[gap]
        return np.asarray((at_s <= last_s) & (at_s[0] >= self.time_s[0]))


def points_s(start_s: Floats, stance_s: Floats, end_s: Floats, next_stance_s: Floats) -> Floats:
    """The times at which each stride is followed."""
    first_s = start_s + np.outer(_STANCE_SHARES, stance_s)
    second_s = end_s + np.outer(_STANCE_SHARES[:_REST_POINTS], next_stance_s)
    return np.vstack([first_s, evenly_spaced(first_s[-1], second_s[0], _SWING_POINTS + 2).T[1:-1], second_s])


def reach_the_next_stance(samples: Samples, at_s: Floats) -> Bools:
    return np.asarray(samples.cover(at_s)[-_REST_POINTS])


@dataclass(frozen=True, eq=False)
class Track:
    at_s: Floats
    rate_rad_s: Floats
    """In the sensor's own axes."""
    orientation: Floats
    """Quaternions from the sensor's axes to those at the stride's start."""
    gained_m_s: Floats
    """The integral of the accelerometer, gravity included."""
    rests: Floats
    """Weights that take the mean over the first rest, and over as much of the second as was recorded."""

    @property
    def felt_at_rest_m_s2(self) -> Floats:
        """The size of the acceleration in the first rest, which is near gravity whatever the gyro says."""
        last = _REST_POINTS - 1
        return np.asarray(np.linalg.norm(self.gained_m_s[:, last], axis=0) / (self.at_s[last] - self.at_s[0]))

    def about(self, pivot_m: Floats) -> Floats:
        """The velocity of a sensor that sits at `pivot_m` from a point at rest, and turns about it."""
        return rotated(self.orientation, cross(self.rate_rad_s, pivot_m))

    def at_rests(self, values: Floats) -> Floats:
        return np.asarray(np.einsum("rps,...ps->r...s", self.rests, values))

    def without_gravity(self, pivot_m: Floats) -> tuple[Floats, Floats]:
        """The sensor's velocity, and gravity in m/s². The pivot is still at both rests, so all it gained is gravity."""
        first_m_s, second_m_s = self.at_rests(self.gained_m_s - self.about(pivot_m))
        first_s, second_s = self.at_rests(self.at_s)
        gravity = (second_m_s - first_m_s) / (second_s - first_s)
        return self.gained_m_s - first_m_s[:, None] - gravity[:, None] * (self.at_s - first_s), gravity

    def path_m(self, pivot_m: Floats) -> tuple[Floats, Floats]:
        """The pivot's place from where it first rested, and gravity."""
        velocity_m_s, gravity = self.without_gravity(pivot_m)
        steps_m = (velocity_m_s[:, 1:] + velocity_m_s[:, :-1]) * (np.diff(self.at_s, axis=0) / 2)
        place_m = _running_sums(steps_m) - rotated(self.orientation, pivot_m)
        return place_m - self.at_rests(place_m)[0][:, None], gravity


def follow(samples: Samples, at_s: Floats, bias_rad_s: Floats) -> Track:
    def read(values: Floats) -> Floats:  # In time order, which is several times faster.
        return np.ascontiguousarray(sampled(samples.time_s, values, at_s.T).swapaxes(1, 2))

    bias_rad_s = bias_rad_s[:, None, None]
    turns_rad = np.diff(read(samples.turned_rad), axis=1) - bias_rad_s * np.diff(at_s, axis=0)
    gains_m_s = np.diff(read(samples.gained_m_s), axis=1)
    orientation = _composed(turns_rad)
    gains_m_s = rotated(orientation[:, :-1], gains_m_s + cross(turns_rad, gains_m_s) / 2)  # As it lay halfway.
    rests = np.zeros((2, *at_s.shape))
    rests[0, :_REST_POINTS] = rests[1, -_REST_POINTS:] = samples.cover(at_s)[-_REST_POINTS:]
    rests /= rests.sum(axis=1, keepdims=True)
    return Track(at_s, read(samples.rate_rad_s) - bias_rad_s, orientation, _running_sums(gains_m_s), rests)


def better_bias_rad_s(track: Track, pivot_m: Floats, bias_rad_s: Floats) -> Floats:
    """Gravity does not turn. So where it seems to, from a stride to the one that follows, the gyro is off.

    `bias_rad_s` is what the track was followed with. A few strides that disagree give little correction.
    """
    joined = np.flatnonzero(np.isclose(track.at_s[-_REST_POINTS, :-1], track.at_s[0, 1:], rtol=0, atol=1e-6))
    if len(joined) < 2:
        return bias_rad_s
    up = unit(track.without_gravity(pivot_m)[1])
    back = track.orientation[:, -_REST_POINTS] * np.array([[1], [-1], [-1], [-1]])
    turned_rad = cross(rotated(back, up)[:, joined], up[:, joined + 1])
    middle_s = track.at_rests(track.at_s).mean(axis=0)
    seen_rad_s = turned_rad / np.diff(middle_s)[joined]
    typical_rad_s = spatial_median(seen_rad_s)
    doubt_rad_s = np.linalg.norm(seen_rad_s - typical_rad_s[:, None], axis=0).mean() / np.sqrt(len(joined) - 1)
    return np.asarray((bias_rad_s + typical_rad_s) / (1 + (doubt_rad_s / _USUAL_BIAS_RAD_S) ** 2))


def cross(a: Floats, b: Floats) -> Floats:
    """The cross product along the first axis, at a third of the cost of `numpy.cross`."""
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def rotated(quaternions: Floats, vectors: Floats) -> Floats:
    twice = 2 * cross(quaternions[1:], vectors)
    turned: Floats = quaternions[0] * twice + cross(quaternions[1:], twice)
    return turned + (vectors if vectors.ndim > 1 else vectors.reshape(3, *[1] * (turned.ndim - 1)))


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=0), 1e-12))


def spatial_median(vectors: Floats) -> Floats:
    """By Weiszfeld's method. A median of each axis would depend on how the sensor is strapped on."""
    middle: Floats = vectors.mean(axis=1)
    for _ in range(8):
        middle = np.average(vectors, axis=1, weights=1 / (np.linalg.norm(vectors - middle[:, None], axis=0) + 1e-6))
    return middle


def _composed(turns_rad: Floats) -> Floats:
    """The quaternion after each of a series of small turns."""
    squared = (turns_rad**2).sum(axis=0)
    x, y, z = turns_rad * (0.5 - squared / 48)
    w = 1 - squared / 8 + squared**2 / 384
    # As two complex numbers, a quaternion takes four products to multiply instead of sixteen.
    step_a, step_b = w + 1j * x, y + 1j * z
    a, b = np.zeros((2, len(w) + 1, w.shape[1]), complex)
    a[0] = 1
    for point in range(len(w)):
        a[point + 1] = a[point] * step_a[point] - b[point] * step_b[point].conj()
        b[point + 1] = a[point] * step_b[point] + b[point] * step_a[point].conj()
    return unit(np.array([a.real, a.imag, b.real, b.imag]))


def _integral(values: Floats, intervals_s: Floats) -> Floats:
    return _running_sums((values[:, 1:] + values[:, :-1]) * (intervals_s / 2))


def _running_sums(steps: Floats) -> Floats:
    """Cumulative sums along the second axis, starting from zero."""
    sums = np.zeros((steps.shape[0], steps.shape[1] + 1, *steps.shape[2:]))
    np.cumsum(steps, axis=1, out=sums[:, 1:])
    return sums
