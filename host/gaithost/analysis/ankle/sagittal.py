"""The gyro's bias and the swing axis, found from the signal whichever way the sensor was strapped on."""

import numpy as np

from gaithost.analysis.signal import lowpass
from gaithost.analysis.windows import blocks
from gaithost.arrays import Floats

_CUTOFF_HZ = 5.0
_STILL_SD_DPS = 2.0
_LARGEST_BIAS_DPS = 30.0
_LEAST_STILL_S = 2
_PUSH_OFF_TO_SWING_S = 0.22
_LEAST_WALK_FOR_BIAS_S = 20.0


def gyro_bias_dps(gyro_dps: Floats, rate_hz: float) -> Floats:
    """The reading at rest; with no rest, the mean of a long walk, in which the leg ends as it began."""
    seconds = blocks(gyro_dps, max(2, round(rate_hz)))
    means_dps = seconds.mean(axis=2)
    wobble_dps = np.array([axis.std(axis=1) for axis in seconds])
    still = ((wobble_dps < _STILL_SD_DPS) & (np.abs(means_dps) < _LARGEST_BIAS_DPS)).all(axis=0)
    if still.sum() >= _LEAST_STILL_S:
        return np.asarray(np.median(means_dps[:, still], axis=1))
    if len(still) >= _LEAST_WALK_FOR_BIAS_S:
        return np.asarray(np.clip(means_dps.mean(axis=1), -_LARGEST_BIAS_DPS, _LARGEST_BIAS_DPS))
    return np.zeros(len(gyro_dps))


def swing_axis(gyro_dps: Floats, rate_hz: float, up: Floats | None = None) -> Floats:
    """The unit vector about which the leg turns most, pointed so that the swing is positive.

    `up` is the mean acceleration, if known. Turning about it is pivoting, which can outweigh a weak swing.
    """
    every = max(1, int(rate_hz / 25))
    smooth_dps = np.array([lowpass(axis, rate_hz, _CUTOFF_HZ)[::every] for axis in gyro_dps])
    if up is not None:
        smooth_dps -= np.outer(up, up @ smooth_dps) / (up @ up)
    axis: Floats = np.linalg.eigh(smooth_dps @ smooth_dps.T)[1][:, -1]
    return axis if swing_lead(axis @ gyro_dps, rate_hz) >= 0 else -axis


def swing_lead(rate_dps: Floats, rate_hz: float) -> float:
    """Above zero if the swings are positive. No one sign holds for every gait and placement, so four vote."""
    smooth_dps = lowpass(rate_dps, rate_hz, _CUTOFF_HZ)
    energy = float(smooth_dps @ smooth_dps)
    if energy == 0:
        return 0.0
    faster = float(smooth_dps @ np.abs(smooth_dps)) / energy

    typical_dps = np.sqrt(np.sum(np.square(smooth_dps**2)) / energy)
    shorter = sum(_forward_is_shorter(smooth_dps, share * typical_dps) for share in (0.2, 0.35))

    # The landing shakes the sensor just after the swing; the swing itself is smooth.
    shaking = np.abs(rate_dps - lowpass(rate_dps, rate_hz, 2 * _CUTOFF_HZ))
    landing = np.sign(np.roll(smooth_dps, -round(0.04 * rate_hz)))
    smoother = -float(shaking**2 @ landing / max(shaking @ shaking, 1e-12))

    # A push-off runs straight into its swing. On stairs, and on a foot, little else tells the two apart.
    lag = max(1, round(_PUSH_OFF_TO_SWING_S * rate_hz))
    earlier_dps, later_dps = smooth_dps[:-lag], smooth_dps[lag:]
    second = float(later_dps @ np.abs(earlier_dps) - earlier_dps @ np.abs(later_dps)) / energy
    return faster + 0.75 * shorter + smoother**3 + 5 * second**3  # Cubed, as these tell only where they are one-sided.


def _forward_is_shorter(smooth_dps: Floats, least_dps: float) -> float:
    """From -1 to 1. Stance outlasts swing, and quiet time counts with what follows, as it ends in a push-off."""
    marked = np.flatnonzero(np.abs(smooth_dps) > least_dps)
    signs = np.sign(smooth_dps[marked])
    ends = np.flatnonzero(np.diff(signs))
    held, forward = np.diff(marked[ends]), signs[ends[1:]] > 0
    if len(held) < 2:
        return 0.0
    forward_samples, back_samples = np.median(held[forward]), np.median(held[~forward])
    return float((back_samples - forward_samples) / (back_samples + forward_samples))
