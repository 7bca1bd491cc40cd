"""One sensor's signals in the leg's own frame, and its orientation by VQF (Laidig and Seel 2023).

The leg's frame is x forward, y left and z up. It comes from the walk itself, so the mounting does not matter.
"""

from dataclasses import dataclass

import numpy as np
from vqf import offlineVQF

from gaithost.analysis.ankle.leg import LegGait
from gaithost.analysis.lengths.strapdown import rotated
from gaithost.analysis.quality.limits import GRAVITY_G, LARGEST_OFFSET_G
from gaithost.analysis.signal import Stretch, evenly_spaced, lowpass, midpoint_sums, sampled, stretches
from gaithost.analysis.spans import inside, total_s
from gaithost.analysis.windows import moving_mean, sparse_step
from gaithost.arrays import Bools, Floats
from gaithost.events import Side
from gaithost.names import imu_channels
from gaithost.physics import GRAVITY_M_S2
from gaithost.recording import Recording

_DRIFT_WINDOW_S = 6.0
_LARGEST_MISMATCH = 0.25
_RESTING_STANCE_SHARE = 0.25, 0.6


@dataclass(frozen=True, eq=False)
class Motion:
    """Vectors have a row per axis. What needs an accelerometer is None without one."""

    time_s: Floats
    rate_hz: float
    frame: Floats
    """Its rows are the leg's axes, written in the sensor's axes."""
    gyro_dps: Floats
    pitch_deg: Floats
    """Positive with the foot forward, from the leg's mean posture in walking."""
    acc_g: Floats | None = None
    orientation: Floats | None = None
    """Quaternions from the leg's frame to one with z straight up and any heading."""


def leg_motion(recording: Recording, side: Side, gait: LegGait) -> Motion | None:
    """None where the leg did not walk, since nothing then shows which way is forward."""
    gyro_names, acc_names = imu_channels(side)
    if not gait.bouts:
        return None
    parts = stretches(recording, gyro_names + acc_names) if recording.has(*gyro_names, *acc_names) else []
    return _with_gravity(parts, gait) or _from_gyro_alone(gait)


def _with_gravity(parts: list[Stretch], gait: LegGait) -> Motion | None:
    if not parts:
        return None
    time_s = np.concatenate([part.time_s for part in parts])
    values = np.hstack([part.values for part in parts]) if len(parts) > 1 else parts[0].values
    walking = inside(time_s, gait.bouts)
    # An accelerometer that was out for much of the walk would leave those strides without a signal.
    if walking.sum() / parts[0].rate_hz < 0.8 * total_s(gait.bouts):
        return None
    up = values[3:] @ walking / walking.sum()
    forward = np.cross(-gait.axis, up)
    if not GRAVITY_G.hold(float(np.linalg.norm(forward))):
        return None
    forward /= np.linalg.norm(forward)
    frame = np.array([forward, -gait.axis, np.cross(forward, -gait.axis)])
    gyro_dps, acc_g = frame @ values[:3], frame @ values[3:]
    orientation, first = np.empty((4, len(time_s))), 0
    for part in parts:
        rows = slice(first, first + part.values.shape[1])
        fused = offlineVQF(*fusion_inputs(gyro_dps[:, rows], acc_g[:, rows]), None, 1 / part.rate_hz)
        orientation[:, rows], first = fused["quat6D"].T, rows.stop
        for axis_dps, bias_rad_s in zip(gyro_dps, fused["bias"].T, strict=True):
            axis_dps[rows] -= np.degrees(1) * bias_rad_s
    every = np.flatnonzero(walking)[:: sparse_step(walking.sum())]
    acc_g /= _accelerometer_scale(rotated(orientation[:, every], acc_g[:, every]))
    return Motion(time_s, parts[0].rate_hz, frame, gyro_dps, pitch_deg(orientation), acc_g, orientation)


def _accelerometer_scale(world_g: Floats) -> float:
    """Over a walk the leg's own accelerations cancel and leave 1 g upwards."""
    gravity_g = float(world_g[2].mean())
    astray = gravity_g < 1 < np.linalg.norm(world_g, axis=0).mean()  # There is enough of it, but it does not point up.
    return 1.0 if astray or abs(gravity_g - 1) <= LARGEST_OFFSET_G else gravity_g


def _from_gyro_alone(gait: LegGait) -> Motion:
    """The sagittal rate, and its integral less the drift."""
    known = np.isfinite(gait.rate_dps)
    time_s, rate_dps = gait.time_s[known], gait.rate_dps[known]
    rate_hz = 1 / float(np.median(np.diff(time_s)))
    angle_deg = midpoint_sums(rate_dps) / rate_hz
    width = round(_DRIFT_WINDOW_S * rate_hz)
    angle_deg -= moving_mean(moving_mean(angle_deg, width), width // 2)
    unknown = np.full(len(time_s), np.nan)
    frame = np.array([np.full(3, np.nan), -gait.axis, np.full(3, np.nan)])
    return Motion(time_s, rate_hz, frame, np.array([unknown, -rate_dps, unknown]), angle_deg)


def mid_stances_s(motion: Motion, strike_s: Floats, stance_s: Floats) -> Floats:
    """When the leg turns least in the middle of each stance."""
    early, late = _RESTING_STANCE_SHARE
    at_s = evenly_spaced(strike_s + early * stance_s, strike_s + late * stance_s, 15)
    turning = lowpass(np.nansum(motion.gyro_dps**2, axis=0), motion.rate_hz, 3.0)
    return np.asarray(at_s[np.arange(len(at_s)), sampled(motion.time_s, turning, at_s).argmin(axis=1)])


def follows(motion: Motion, gait: LegGait, start_s: Floats, end_s: Floats) -> Bools:
    """For each stride, whether the motion has the swing that its events came from.

    It has not while the accelerometer was out, nor after the sensor was strapped on another way.
    """
    at_s = evenly_spaced(start_s, end_s, 32)
    swing_dps = sampled(gait.time_s, gait.rate_dps, at_s)
    mismatch_dps = swing_dps + sampled(motion.time_s, motion.gyro_dps[1], at_s)
    return np.asarray(mismatch_dps.std(axis=1) <= _LARGEST_MISMATCH * swing_dps.std(axis=1))


def fusion_inputs(gyro_dps: Floats, acc_g: Floats) -> tuple[Floats, Floats]:
    """As VQF takes them: SI units, a row per sample, and the mean rate since the sample before.

    The sample's own rate would put the orientation half an interval ahead, which at 25 Hz tilts it by degrees.
    """
    since_rad_s = np.column_stack([axis + np.append(axis[:1], axis[:-1]) for axis in gyro_dps])
    since_rad_s *= np.radians(0.5)
    return since_rad_s, np.column_stack([GRAVITY_M_S2 * axis for axis in acc_g])


def pitch_deg(orientation: Floats, frame: Floats | None = None) -> Floats:
    """`frame` is needed where the orientation is the sensor's and not yet the leg's."""
    w, x, y, z = orientation
    vertical = np.array([2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)])
    forward, _, up = vertical if frame is None else frame @ vertical
    return np.asarray(np.degrees(np.arctan2(forward, up)))
