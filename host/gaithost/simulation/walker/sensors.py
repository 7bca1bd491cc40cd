"""What cheap sensors make of the frame's motion and the user's heart."""

import numpy as np

from gaithost.arrays import Floats
from gaithost.physics import GRAVITY_M_S2
from gaithost.simulation.walker.frame import Motion

_EARTH_FIELD_UT = np.array([[0.0], [24.0], [-38.0]])
_ACC_BIAS_G = 0.02
_CELL_DRIFT_N_PER_MIN = 0.05


def load_cells(motion: Motion, offset_n: float, noise_n: float, random: np.random.Generator) -> dict[str, Floats]:
    minutes = np.arange(len(motion.held)) / motion.rate_hz / 60
    return {
        f"leg{leg}_force_n": force_n * random.normal(1, 0.005)
        + offset_n * random.normal()
        + _CELL_DRIFT_N_PER_MIN * random.normal() * minutes
        + random.normal(0, noise_n, len(minutes))
        for leg, force_n in enumerate(motion.forces_n, 1)
    }


def imu(motion: Motion, random: np.random.Generator) -> dict[str, Floats]:
    sines, cosines = np.sin(motion.angles_rad), np.cos(motion.angles_rad)

    def in_frame_axes(vector: Floats) -> list[Floats]:
        east, north, up = vector
        right, ahead = cosines[2] * east + sines[2] * north, cosines[2] * north - sines[2] * east
        ahead, up = cosines[0] * ahead + sines[0] * up, cosines[0] * up - sines[0] * ahead
        return [cosines[1] * right - sines[1] * up, ahead, cosines[1] * up + sines[1] * right]

    felt_g = np.diff(np.pad(motion.position_m, ((0, 0), (1, 1)), "edge"), 2) * motion.rate_hz**2 / GRAVITY_M_S2
    felt_g[2] += 1
    pitching, rolling, yawing = np.degrees(np.gradient(motion.angles_rad, axis=1)) * motion.rate_hz
    turning_dps = [
        cosines[1] * pitching - sines[1] * cosines[0] * yawing,
        rolling + sines[0] * yawing,
        sines[1] * pitching + cosines[1] * cosines[0] * yawing,
    ]
    parts = (
        ("acc_{}_g", in_frame_axes(felt_g), _ACC_BIAS_G * random.choice([-1, 1], 3), 0.006),
        ("gyro_{}_dps", turning_dps, random.normal(0, 1.0, 3), 0.2),
        ("mag_{}_ut", in_frame_axes(_EARTH_FIELD_UT), random.normal(0, 0.3, 3), 0.6),
    )
    return {
        name.format(axis): values * random.normal(1, 0.005) + bias + random.normal(0, noise, len(values))
        for name, rows, biases, noise in parts
        for axis, values, bias in zip("xyz", rows, biases, strict=True)
    }


def heart_beats(duration_s: float, rate_bpm: float, random: np.random.Generator) -> Floats:
    """The rate climbs a little with the effort and swings with the breath."""
    beat = np.arange(int(duration_s * rate_bpm / 50) + 2)
    rates_bpm = rate_bpm - 8 * np.exp(-beat / 60) + 2 * np.sin(1.4 * beat) + random.normal(0, 0.7, len(beat))
    beats_s = np.cumsum(60 / rates_bpm)
    return beats_s[beats_s < duration_s]


def grip_ecg(motion: Motion, beats_s: Floats, random: np.random.Generator) -> Floats:
    """After a narrow band-pass, a beat is a short ripple. With the hands off there is only noise."""
    time_s = np.arange(len(motion.held)) / motion.rate_hz
    ecg_mv = random.normal(0, 0.015, len(time_s))
    if len(beats_s):
        since_s = time_s - beats_s[np.searchsorted((beats_s[1:] + beats_s[:-1]) / 2, time_s)]
        ripple = np.exp(-0.5 * (since_s / 0.022) ** 2) * np.cos(2 * np.pi * 14 * since_s + 0.6)
        ecg_mv += motion.held * ripple * (0.45 + 0.12 * np.sin(0.3 * time_s))
    return ecg_mv
