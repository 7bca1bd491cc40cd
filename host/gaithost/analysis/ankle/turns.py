"""Turns: runs of strides over which the leg's heading changes."""

import numpy as np

from gaithost.analysis.spans import runs
from gaithost.arrays import Floats, Span

_TURNING_DEG_PER_STRIDE = 20.0
_LEAST_TURN_DEG = 45.0
_STEPS_PER_STRIDE = 32


def find_turns(gyro_dps: Floats, axis: Floats, rate_hz: float, start_s: Floats, end_s: Floats) -> list[Span]:
    """Takes the three gyro axes, the swing axis, and each stride's ends in seconds from the first sample.

    The leg stands the same way at every heel strike, so the rotation left after a stride is a change of heading.
    The usual remainder, which comes from the gyro's errors, is taken off.
    """
    if len(start_s) < 3 or len(gyro_dps) < 3:
        return []
    change_deg = _rotations_deg(gyro_dps, rate_hz, start_s, end_s)
    change_deg -= np.outer(change_deg @ axis, axis)
    change_deg -= np.median(change_deg, axis=0)
    first, stop = runs(np.linalg.norm(change_deg, axis=1) > _TURNING_DEG_PER_STRIDE)
    return [
        (float(start_s[a]), float(end_s[b - 1]))
        for a, b in zip(first, stop, strict=True)
        if np.linalg.norm(change_deg[a:b].cumsum(axis=0), axis=1).max() >= _LEAST_TURN_DEG
    ]


def _rotations_deg(gyro_dps: Floats, rate_hz: float, start_s: Floats, end_s: Floats) -> Floats:
    """Each stride's net rotation vector. Rotations do not add up axis by axis, so they are composed as quaternions."""
    samples = np.rint(np.linspace(start_s, end_s, _STEPS_PER_STRIDE + 1) * rate_hz).astype(np.intp)
    samples = np.minimum(samples, gyro_dps.shape[1] - 1)
    half_steps = (
        np.diff(np.stack([np.cumsum(rate)[samples] for rate in gyro_dps], axis=2), axis=0) * np.pi / 360 / rate_hz
    )
    scalar, vector = np.ones((len(start_s), 1)), np.zeros((len(start_s), 3))
    for step in half_steps:
        scalar, vector = (
            scalar - (vector * step).sum(axis=1, keepdims=True),
            vector + scalar * step + np.cross(vector, step),
        )
    size = np.maximum(np.linalg.norm(vector, axis=1, keepdims=True), 1e-12)
    return np.asarray(vector / size * 2 * np.degrees(np.arctan2(size, scalar)))
