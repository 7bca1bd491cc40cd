"""How well a gyroscope explains the way gravity turns in the accelerometer beside it.

Turned back by the gyroscope, the accelerations of a few seconds average to 1 g, as the patient neither rises nor
speeds away, and at the calmest moments they point along that average. Both hold only at the gyroscope's true scale.
"""

import numpy as np

from gaithost.analysis.quality.excerpts import RATE_HZ, smoothed
from gaithost.arrays import Floats

_CALM_PCT = 25
_LEAST_OF_USUAL_SIZE = 0.7
_LEAST_MISFIT = 0.02
"""The misfit that the best sensors reach. An accelerometer's own scale is off by as much."""


def misfits(gyro_dps: Floats, acc_g: Floats, factors: Floats) -> Floats:
    """About the angle in radians that is left unexplained, with the gyroscope multiplied by each factor.

    The signals are excerpts, as [axis, excerpt, sample].
    """
    upright_g = _turned_back(gyro_dps, acc_g, factors)
    taper = np.hanning(upright_g.shape[-1])
    mean_g = upright_g @ (taper / taper.sum())
    weights = _calm(gyro_dps, acc_g)[:, ::2][:, : len(taper)] * taper + 1e-12
    apart = _directions(smoothed(upright_g, 3.0, RATE_HZ / 2)) - _directions(mean_g)[..., None]
    tilt = np.sqrt(((apart**2).sum(axis=0) * weights).sum(axis=-1) / weights.sum(axis=-1))
    size = np.abs(np.median(np.linalg.norm(mean_g, axis=0), axis=1) - 1)
    return np.asarray(
        np.sqrt(np.median(tilt, axis=1) ** 2 + np.maximum(size - _LEAST_MISFIT, 0) ** 2 + _LEAST_MISFIT**2)
    )


def resting_size_g(gyro_dps: Floats, acc_g: Floats) -> float:
    """What the accelerometer takes for gravity, which is 1 unless its own range is set wrongly."""
    size_g = np.linalg.norm(smoothed(acc_g, 6.0), axis=0)
    resting_g = float(np.median(size_g[_calm(gyro_dps, acc_g, size_weight=0.0) > 0]))
    # The calmest moments may be a runner's flight, or zeros that stand for lost samples.
    return resting_g if resting_g > _LEAST_OF_USUAL_SIZE * np.median(size_g) else 1.0


def _calm(gyro_dps: Floats, acc_g: Floats, size_weight: float = 1.0) -> Floats:
    """1 where the sensor moves least, as in mid-stance, and else 0."""
    slow_g, rate_dps = smoothed(acc_g, 6.0), np.linalg.norm(smoothed(gyro_dps, 4.0), axis=0)
    jerk_g_s = np.linalg.norm(np.gradient(slow_g, axis=-1), axis=0) * RATE_HZ
    turning = rate_dps / (rate_dps.max(axis=1, keepdims=True) + 1e-12)
    unrest = smoothed(size_weight * np.abs(np.linalg.norm(slow_g, axis=0) - 1) + 0.05 * jerk_g_s + 0.3 * turning, 2.0)
    return np.asarray(unrest <= np.percentile(unrest, _CALM_PCT, axis=1, keepdims=True), dtype=np.float64)


def _turned_back(gyro_dps: Floats, acc_g: Floats, factors: Floats) -> Floats:
    """The accelerations in the axes that the sensor started with, as [axis, factor, excerpt, every second sample]."""
    step_rad = np.radians(smoothed(gyro_dps, 12.0)[..., 1::2]) * 2 / RATE_HZ
    step_rad = np.roll(step_rad, 1, axis=-1)
    size_rad = np.linalg.norm(step_rad, axis=0) + 1e-12
    half_rad = factors[:, None, None] * size_rad / 2
    share = np.sin(half_rad) / size_rad
    # A quaternion as two complex numbers. Each pass doubles the number of steps that it holds.
    first, second = np.cos(half_rad) + 1j * share * step_rad[0], share * (step_rad[1] + 1j * step_rad[2])
    for passed in range((first.shape[-1] - 1).bit_length()):
        early, late = np.s_[..., : -(1 << passed)], np.s_[..., 1 << passed :]
        first[late], second[late] = (
            first[early] * first[late] - second[early] * second[late].conj(),
            first[early] * second[late] + second[early] * first[late].conj(),
        )
    axis, vectors_g = np.array([first.imag, second.real, second.imag]), smoothed(acc_g, 8.0)[:, None, :, :-1:2]
    twice = 2 * np.cross(axis, vectors_g, axis=0)
    return np.asarray(vectors_g + first.real * twice + np.cross(axis, twice, axis=0))


def _directions(vectors: Floats) -> Floats:
    return np.asarray(vectors / (np.linalg.norm(vectors, axis=0) + 1e-12))
