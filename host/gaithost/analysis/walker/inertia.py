"""The IMU's signals in the frame's level axes, less what they read while the walker stands."""

from dataclasses import dataclass

import numpy as np

from gaithost.analysis.quality.figures import LENGTHS
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.quality.ranges import extent
from gaithost.analysis.spans import inside
from gaithost.analysis.walker.loads import channel
from gaithost.arrays import Bools, Floats
from gaithost.recording import Recording

# How long the frame may move before it lifts and after it lands.
BEFORE_S = 0.15
AFTER_S = 0.2
_BIAS_BLOCK_S = 20.0
_BIAS_SAMPLES = 300
_LEAST_TURNING_DPS = 3.0
_BIAS_TILT = 0.023
"""An accelerometer's bias can pass for a tilt this large (in radians); twice as much is surely real."""


@dataclass(frozen=True, eq=False)
class Inertia:
    time_s: Floats
    acc_g: Floats | None
    """Reads (0, 0, 1) on the floor."""
    gyro_rad_s: Floats | None
    levelling: Floats
    """The rotation from the sensor's axes to level ones."""
    knows_tilt: bool = False
    """Whether the gyro recorded the frame's pitch."""
    findings: tuple[Finding, ...] = ()


def triad(recording: Recording, pattern: str, needed: str) -> Floats | None:
    """The x, y and z channels as rows, if the `needed` axes carry something. An axis that was not recorded is zero."""
    values = np.array([channel(recording, pattern.format(axis)) for axis in "xyz"])
    recorded = np.isfinite(values).any(axis=1)
    if not all(recorded["xyz".index(axis)] for axis in needed):
        return None
    values[~recorded] = 0
    return values if np.any(np.abs(values) > 0) else None


def inertia_of(recording: Recording, lift_s: Floats, landing_s: Floats) -> Inertia:
    acc_g, gyro_dps = triad(recording, "acc_{}_g", "yz"), triad(recording, "gyro_{}_dps", "z")
    knows_tilt = recording.has("gyro_x_dps")
    findings: tuple[Finding, ...] = ()
    if acc_g is not None and len(lift_s) and any(_is_flat(axis) for axis in acc_g[1:]):
        acc_g, findings = (
            None,
            (Finding("The accelerometer is flat while the walker flies, so it was not used. Check it."),),
        )
    if gyro_dps is not None and all(_is_flat(axis) for axis in gyro_dps):
        gyro_dps = None
    known = np.ones(len(recording.time_s), bool)
    for values in (acc_g, gyro_dps):
        if values is not None:
            known &= np.isfinite(values).all(axis=0)
    time_s = recording.time_s[known]
    standing = ~inside(time_s, zip(lift_s - BEFORE_S, landing_s + AFTER_S, strict=True))
    levelling = np.eye(3)
    if not standing.any():
        return Inertia(time_s, None, None, levelling, findings=findings)
    if acc_g is not None:
        acc_g = acc_g.compress(known, axis=1)
        gravity_g = _standing_level(time_s, acc_g, standing)
        up_g = np.median(gravity_g[:, :: len(time_s) // 200 + 1], axis=1)
        if 0.5 < np.linalg.norm(up_g) < 1.5:
            levelling = _levelling(up_g)
            acc_g = levelling @ (acc_g - gravity_g) + np.array([[0.0], [0.0], [1.0]])
        else:
            acc_g = None
    if gyro_dps is None:
        return Inertia(time_s, acc_g, None, levelling, findings=findings)
    gyro_dps = gyro_dps.compress(known, axis=1)
    turning_dps = levelling @ (gyro_dps - _standing_level(time_s, gyro_dps, standing))
    if _may_be_radians(turning_dps, standing):
        findings += (
            Finding(
                f"The gyroscope moves with the walker but stays under {_LEAST_TURNING_DPS:g} deg/s: "
                "its unit may be rad/s, "
                "which would make its turns far too small. If so, read the file again with that unit.",
                reason="the gyroscope's unit may be rad/s",
                doubts=LENGTHS,
            ),
        )
    return Inertia(time_s, acc_g, np.radians(turning_dps), levelling, knows_tilt, findings)


def _is_flat(values: Floats) -> bool:
    low, high = extent(values)
    return not high > low


def _may_be_radians(turning_dps: Floats, standing: Bools) -> bool:
    """Whether the gyro reads so little that it may be in rad/s: no hand lifts a frame that steadily."""
    sizes_dps = np.abs(turning_dps).max(axis=0)
    if standing.all() or sizes_dps.max() > _LEAST_TURNING_DPS:
        return False
    return bool(sizes_dps[~standing].mean() > max(3 * sizes_dps[standing].mean(), 0.01))


def _standing_level(time_s: Floats, values: Floats, standing: Bools) -> Floats:
    """What each row reads while the walker stands, followed slowly so that drift goes too."""
    rows = np.flatnonzero(standing)
    blocks = max(min(int((time_s[-1] - time_s[0]) / _BIAS_BLOCK_S), len(rows)), 1)
    picked = rows[np.linspace(0, len(rows) - 1, blocks * _BIAS_SAMPLES).astype(np.intp)].reshape(blocks, -1)
    middles_s = time_s[picked[:, _BIAS_SAMPLES // 2]]
    return np.array([np.interp(time_s, middles_s, levels) for levels in np.median(values[:, picked], axis=2)])


def _levelling(up_g: Floats) -> Floats:
    """A walker stands level, so a slight tilt is put down to bias and a clear one to the mounting or the floor."""
    up = up_g / np.linalg.norm(up_g)
    up[:2] *= np.clip(np.abs(up[:2]) / _BIAS_TILT - 1, 0, 1)
    up /= np.linalg.norm(up)
    ahead = np.array([0.0, 1.0, 0.0]) - up[1] * up
    if np.linalg.norm(ahead) < 0.1:
        ahead = np.array([0.0, 0.0, -up[1]]) + up[1] * up[2] * up
    ahead /= np.linalg.norm(ahead)
    return np.array([np.cross(ahead, up), ahead, up])
