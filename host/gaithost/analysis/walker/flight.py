"""Lift and length of each flight, by integrating the acceleration twice between two moments of rest."""

import numpy as np

from gaitcore.walker.steps import GAP_MS
from gaithost.analysis.walker.inertia import AFTER_S, BEFORE_S, Inertia
from gaithost.arrays import Floats, Ints
from gaithost.physics import GRAVITY_M_S2

_LONGEST_FLIGHT_S = 4.0
"""Beyond this the walker is being carried, and the integral drifts too far."""
_BLOW_S = 0.015
"""The accelerometer may feel the landing this long before the cells do."""


def lifts_and_lengths_mm(inertia: Inertia, lift_s: Floats, landing_s: Floats) -> tuple[Floats, Floats]:
    """NaN for a flight that the IMU did not see from end to end."""
    lift_mm, length_mm = np.full((2, len(lift_s)), np.nan)
    time_s = inertia.time_s
    if inertia.acc_g is None or len(time_s) < 2:
        return lift_mm, length_mm
    gaps = np.cumsum(np.diff(time_s, prepend=time_s[0]) > GAP_MS / 1000)
    first = np.searchsorted(time_s, lift_s - BEFORE_S)
    last = np.searchsorted(time_s, landing_s + AFTER_S, side="right") - 1
    airborne = np.searchsorted(time_s, landing_s - 1e-6) - 1
    seen = np.flatnonzero((airborne - first >= 4) & (last > airborne) & (landing_s - lift_s < _LONGEST_FLIGHT_S))
    seen = seen[(gaps[first[seen]] == gaps[last[seen]]) & (time_s[first[seen]] < lift_s[seen] - 1e-3)]
    # Flights of like length are worked on together, as the rows of one array.
    sizes = np.log2(last[seen] - first[seen]).astype(np.intp)
    for size in set(sizes.tolist()):
        group = seen[sizes == size]
        rows = np.minimum(first[group, None] + np.arange((last - first)[group].max() + 1), last[group, None])
        gyro_rad_s = None if inertia.gyro_rad_s is None else inertia.gyro_rad_s[:, rows]
        elapsed_s = time_s[rows] - time_s[rows[:, :1]]
        acc_mm_s2 = 1000 * GRAVITY_M_S2 * _without_gravity(elapsed_s, inertia.acc_g[:, rows], gyro_rad_s)
        touch = (airborne - first)[group]
        lift_mm[group] = _lifts_mm(elapsed_s, acc_mm_s2[2], touch)
        length_mm[group] = _lengths_mm(elapsed_s, acc_mm_s2[:2], touch)
    return lift_mm, length_mm


def _integral(elapsed_s: Floats, values: Floats) -> Floats:
    areas = (values[..., 1:] + values[..., :-1]) * (np.diff(elapsed_s) / 2)
    return np.concatenate([np.zeros((*areas.shape[:-1], 1)), np.cumsum(areas, axis=-1)], axis=-1)


def _without_gravity(elapsed_s: Floats, acc_g: Floats, gyro_rad_s: Floats | None) -> Floats:
    """Right, ahead and up as they were at lift-off, when the frame was level."""
    x, y, z = acc_g
    if gyro_rad_s is None:
        return np.array([x, y, z - 1])
    about_x, about_y, about_z = gyro_rad_s
    pitch, roll = _integral(elapsed_s, gyro_rad_s[:2])
    for _ in range(3):  # The angles' rates depend a little on the angles, so a few rounds settle them.
        sin_roll, cos_roll = np.sin(roll), np.cos(roll)
        upright = cos_roll * about_z - sin_roll * about_x
        pitch = _integral(elapsed_s, cos_roll * about_x + sin_roll * about_z)
        roll = _integral(elapsed_s, about_y - np.tan(pitch) * upright)
    yaw = _integral(elapsed_s, upright / np.cos(pitch))
    z, x = _turned(z, x, roll)
    y, z = _turned(y, z, pitch)
    x, y = _turned(x, y, yaw)
    return np.array([x, y, z - 1])


def _turned(first: Floats, second: Floats, angle: Floats) -> tuple[Floats, Floats]:
    sine, cosine = np.sin(angle), np.cos(angle)
    return cosine * first - sine * second, sine * first + cosine * second


def _lifts_mm(elapsed_s: Floats, up_mm_s2: Floats, touch: Ints) -> Floats:
    """The blow of landing is too short to sample, so the bias is what brings the frame back to the floor before it."""
    flight = np.arange(len(touch))
    speed_mm_s = _integral(elapsed_s, up_mm_s2)
    height_mm = _integral(elapsed_s, speed_mm_s)
    ahead_s = (elapsed_s[flight, touch + 1] - elapsed_s[flight, touch]) / 2
    floor_s = elapsed_s[flight, touch] + ahead_s
    floor_mm = height_mm[flight, touch] + speed_mm_s[flight, touch] * ahead_s
    height_mm -= floor_mm[:, None] * (elapsed_s / floor_s[:, None]) ** 2
    return np.asarray(np.where(elapsed_s < floor_s[:, None], height_mm, 0).max(axis=1))


def _lengths_mm(elapsed_s: Floats, level_mm_s2: Floats, touch: Ints) -> Floats:
    """The frame stops as it lands or just after. The slowest of those moments is taken for zero velocity."""
    flight = np.arange(len(touch))
    speed_mm_s = _integral(elapsed_s, level_mm_s2)
    place_mm = _integral(elapsed_s, speed_mm_s)
    just_before = np.sum(elapsed_s < elapsed_s[flight, touch, None] - _BLOW_S, axis=1) - 1
    moments = np.array([just_before, touch, np.full_like(touch, -1)])
    stop = moments[np.hypot(*speed_mm_s[:, flight, moments]).argmin(axis=0), flight]
    right_mm, ahead_mm = place_mm[:, flight, stop] - speed_mm_s[:, flight, stop] * elapsed_s[flight, stop] / 2
    return np.asarray(np.hypot(right_mm, ahead_mm) * np.where(ahead_mm < -np.abs(right_mm), -1, 1))
