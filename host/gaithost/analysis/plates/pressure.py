"""Where the load acts (Spelitz 2020, 5.4). Positions are (sideways, forward) in mm; right and forward are positive."""

import numpy as np

from gaithost.arrays import Floats

_NO_LOAD_N = 5.0


def pressure_point(sensors_n: Floats, positions_mm: Floats) -> Floats:
    """One plate's pressure point from the sensors that are pressed, or its centre when none is."""
    pressed_n = np.maximum(sensors_n, 0)
    total_n = pressed_n.sum(axis=0)
    point_mm: Floats = positions_mm.T @ pressed_n / np.maximum(total_n, _NO_LOAD_N)
    return np.where(total_n >= _NO_LOAD_N, point_mm, positions_mm.mean(axis=0)[:, None])


def share_of(force_n: Floats, other_n: Floats) -> Floats:
    """One foot's weight in the centre of pressure, from 0 to 1.

    Only pressing counts. With no load the feet count equally; where both pull, the one that pulls less counts more.
    """
    pressing = (force_n > 0) | (other_n > 0)
    own = np.where(pressing, np.maximum(force_n, 0), -other_n)
    total = own + np.where(pressing, np.maximum(other_n, 0), -force_n)
    share: Floats = np.divide(own, total, out=np.full(own.shape, 0.5), where=total > 0)
    return share


def centre_of_pressure(force_n: Floats, points_mm: Floats) -> Floats:
    """The point between the two feet's pressure points at which their forces balance."""
    right = share_of(force_n[1], force_n[0])
    centre_mm: Floats = points_mm[0] + right * (points_mm[1] - points_mm[0])
    return centre_mm
