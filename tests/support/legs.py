"""Legs that the simulator's gaits do not cover."""

import numpy as np

from gaithost.recording import Recording
from gaithost.simulation.legs.gaits import Gait, LegStyle

_SHUFFLE = LegStyle(0.24, strike_dps=3, plateau_dps=4, push_dps=60, lift_m=0.01, twist_deg=3, impact_g=0)
SHUFFLING = Gait(1.1, 0.18, 0.04, 0.5, _SHUFFLE, _SHUFFLE)


def lobe(peak, samples):
    return peak * np.sin(np.linspace(0, np.pi, samples, endpoint=False))


def stiff_walk(strides=16):
    """A swing of two humps at 100 Hz, which lands on the second. Every third dips backward between them.

    Returns the recording and the times of its landings.
    """
    ringing = np.exp(-np.arange(20) / 4) * np.cos(np.arange(20) * 1.9)
    rate_dps, jolt_g, strikes_s = [], [], []
    for number in range(strides):
        lull = lobe(-45 if number % 3 == 2 else 3, 6)
        before = np.concatenate([lobe(-12, 70), lobe(-90, 35), lobe(180, 30), lull, lobe(55, 24)[:19]])
        before = np.convolve(np.pad(before, 5, "edge"), np.hanning(11) / 5, "valid")  # A corner would be a jolt.
        strikes_s.append((len(rate_dps) + len(before)) / 100)
        rate_dps += [*before, *(-25 * ringing)]
        jolt_g += [*np.zeros(len(before)), *(0.6 * ringing)]
    rate_dps, jolt_g = np.pad(rate_dps, (0, 100)), np.pad(jolt_g, (0, 100))
    channels = {"gyro_y_dps": -rate_dps, "acc_x_g": 0 * jolt_g, "acc_y_g": 0 * jolt_g, "acc_z_g": 1 + jolt_g}
    return Recording("ankle", np.arange(len(rate_dps)) / 100, channels), np.array(strikes_s)
