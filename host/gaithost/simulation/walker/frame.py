"""The frame as a rigid body: where it is, how it is tilted, and what each leg carries."""

from dataclasses import dataclass

import numpy as np

from gaithost.arrays import Bools, Floats
from gaithost.physics import GRAVITY_M_S2
from gaithost.simulation.walk import least_jerk
from gaithost.simulation.walker.script import Flight, Push, Step

_MASS_KG = 2.5
_LEGS_M = np.array([[0.255, 0.225], [-0.255, 0.225], [-0.265, -0.225], [0.265, -0.225]])
# Four equal springs share a force and its two moments in the way that stores least energy.
_SHARES = np.linalg.pinv(np.vstack([np.ones(4), _LEGS_M.T]))
_OWN_WEIGHT_N = _MASS_KG * GRAVITY_M_S2 * (_SHARES @ [1.0, 0.0, 0.02])
_TAKE_UP_S = 0.12
_ARC_PEAK = 0.1728
_BOUNCE_S = 0.35
_BOUNCE_RAD_S = 2 * np.pi * 13
_BOUNCE_DECAY_S = 0.05


@dataclass(frozen=True, eq=False)
class Motion:
    rate_hz: float
    position_m: Floats
    """Rows east, north and up."""
    angles_rad: Floats
    """Rows pitch (about x), roll (about y) and yaw (anticlockwise from north)."""
    forces_n: Floats
    held: Bools
    """Whether the hands are on the grips."""


def acted(steps: tuple[Step, ...], count: int, rate_hz: float) -> Motion:
    forces_n = np.repeat(_OWN_WEIGHT_N[:, None], count, axis=1)
    motion = Motion(rate_hz, np.zeros((3, count)), np.zeros((3, count)), forces_n, np.zeros(count, bool))
    flights = [flight for step in steps for flight in step.flights]
    if not flights:
        return motion
    motion.angles_rad[2] = -np.radians(flights[0].from_deg)
    motion.held[max(int((flights[0].start_s - 1) * rate_hz), 0) : int((steps[-1].end_s + 0.5) * rate_hz)] = True
    place_m = np.zeros(2)
    for flight, until_s in zip(flights, [*(later.start_s for later in flights[1:]), count / rate_hz], strict=True):
        place_m = _fly(motion, flight, place_m, until_s)
    for step in steps:
        for push in step.pushes:
            _push(motion, push)
    np.maximum(forces_n, 0, out=forces_n)  # A leg cannot pull on the floor.
    return motion


def _during(motion: Motion, start_s: float, end_s: float) -> tuple[slice, Floats]:
    first, stop = (min(max(int(np.ceil(t * motion.rate_hz)), 0), len(motion.held)) for t in (start_s, end_s))
    return slice(first, stop), np.arange(first, stop) / motion.rate_hz - start_s


def _fly(motion: Motion, flight: Flight, place_m: Floats, until_s: float) -> Floats:
    rows, time_s = _during(motion, flight.start_s, until_s)
    progress = least_jerk(time_s / flight.duration_s)
    course_rad = np.radians((flight.from_deg + flight.to_deg) / 2)
    move_m = flight.length_m * np.array([np.sin(course_rad), np.cos(course_rad)])
    motion.position_m[:2, rows] = place_m[:, None] + move_m[:, None] * progress
    motion.angles_rad[2, rows] = -np.radians(flight.from_deg + (flight.to_deg - flight.from_deg) * progress)

    rows, time_s = _during(motion, flight.start_s - _TAKE_UP_S, flight.start_s)
    motion.forces_n[:, rows] -= _OWN_WEIGHT_N[:, None] * least_jerk(time_s / _TAKE_UP_S)
    rows, time_s = _during(motion, flight.start_s, flight.end_s)
    share = time_s / flight.duration_s
    motion.forces_n[:, rows] = 0
    # It leaves the floor at rest and meets it while still falling. The arc peaks at 60% of the flight.
    motion.position_m[2, rows] = flight.lift_m * share**2 * (1 - share) * (1.8 - share) / _ARC_PEAK
    arch = np.sin(np.pi * share) ** 2
    motion.angles_rad[0, rows] = np.radians(flight.pitch_deg) * arch * (1.4 - 0.8 * share)
    motion.angles_rad[1, rows] = np.radians(flight.roll_deg) * arch * np.cos(np.pi * share)

    # The rubber tips take the fall as a damped spring, one side harder than the other.
    falling_m_s = flight.lift_m * 0.8 / _ARC_PEAK / flight.duration_s
    rows, time_s = _during(motion, flight.end_s, flight.end_s + _BOUNCE_S)
    sunk_m = falling_m_s / _BOUNCE_RAD_S * np.exp(-time_s / _BOUNCE_DECAY_S) * np.sin(_BOUNCE_RAD_S * time_s)
    motion.position_m[2, rows] = -sunk_m
    shares = _SHARES @ [1.0, 0.15 * np.tanh(flight.roll_deg), -0.1 * np.tanh(flight.pitch_deg)]
    motion.forces_n[:, rows] += shares[:, None] * _MASS_KG * _BOUNCE_RAD_S**2 * sunk_m
    return np.asarray(place_m + move_m)


def _push(motion: Motion, push: Push) -> None:
    rows, time_s = _during(motion, push.start_s, push.start_s + push.duration_s)
    force_n = push.force_n * least_jerk(np.minimum(time_s, push.duration_s - time_s) / push.ramp_s)
    motion.forces_n[:, rows] += (_SHARES @ [1.0, push.x_m, push.y_m])[:, None] * force_n
