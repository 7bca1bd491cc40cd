"""A rigid shank on an ankle that rests in mid-stance, and what an ideal IMU on it reads.

The shank's axes are x forward, y left and z up, so a forward swing is negative about y.
"""

from dataclasses import dataclass

import numpy as np

from gaithost.arrays import Floats
from gaithost.events import Side
from gaithost.physics import GRAVITY_M_S2
from gaithost.simulation.legs.gaits import LegStyle
from gaithost.simulation.legs.schedule import Swings
from gaithost.simulation.walk import least_jerk

# Where real recordings have the rate's two minima.
_TROUGH_BEFORE_TOE_OFF_S = 0.048
_DIP_AFTER_STRIKE_S = 0.006
_UPRIGHT_AT_STANCE_SHARE = 0.45
_MID_SWING_SHARE = 0.56
_CLIMBING_STANCE_SHARES = np.array([0.02, 0.2, 0.15])  # Of the push-off rate, at landing, rebound and mid-stance.
_IMPACT_HZ = 22.0
# How late each piece of the rate curve bends: upright, trough, swing peak, dip, rebound, upright, (rest).
_LATENESS = np.array([1.6, 1.0, 1.6, 0.8, 1.0, 1.0])


@dataclass(frozen=True, eq=False)
class ShankMotion:
    gyro_dps: Floats
    acc_g: Floats
    angle_deg: Floats
    """From upright, positive with the foot ahead of the knee."""


def mid_swings_s(swings: Swings) -> Floats:
    return swings.toe_off_s + _MID_SWING_SHARE * (swings.strike_s - swings.toe_off_s)


def move_shank(time_s: Floats, swings: Swings, style: LegStyle, side: Side, sensor_height_m: float) -> ShankMotion:
    """`time_s` is even and fine enough to differentiate."""
    if not len(swings.strike_s):
        still = np.zeros((3, len(time_s)))
        return ShankMotion(still, still + np.array([[0.0], [0.0], [1.0]]), still[0])
    step_s, outward = time_s[1] - time_s[0], 1.0 if side == "left" else -1.0
    rate_dps, angle_deg = _sagittal(time_s, swings, style)
    lift_s = swings.toe_off_s - 0.4 * swings.stance_before_s
    land_s = swings.strike_s + 0.12 * swings.stance_after_s
    index = np.maximum(np.searchsorted(lift_s, time_s) - 1, 0)
    phase = np.clip((time_s - lift_s[index]) / (land_s - lift_s)[index], 0, 1)
    progress = least_jerk(phase)
    arch = 64 * (phase * (1 - phase)) ** 3 * swings.vigour[index]

    def accumulated(per_swing: Floats) -> Floats:
        return np.asarray((np.cumsum(per_swing) - per_swing)[index] + per_swing[index] * progress)

    course = np.radians(np.cumsum(swings.turn_deg) - swings.turn_deg / 2)
    yaw = np.radians(accumulated(swings.turn_deg) + outward * style.twist_deg * arch * np.sin(2 * np.pi * phase))
    roll = np.radians(outward * style.circumduction_deg * arch)
    pitch = -np.radians(angle_deg)
    sway_m = 0.6 * roll
    ankle_m = np.array(
        [
            accumulated(swings.length_m * np.cos(course)) - sway_m * np.sin(yaw),
            accumulated(swings.length_m * np.sin(course)) + sway_m * np.cos(yaw),
            style.lift_m * arch * (1.5 - phase) + accumulated(swings.rise_m),
        ]
    )
    zero = np.zeros(len(time_s))
    sensor_m = ankle_m + turned(
        turned(turned(np.array([zero, zero, zero + sensor_height_m]), 1, pitch), 0, roll), 2, yaw
    )
    sensor_m[2] += _impact_m(time_s, swings, style)
    force_g = np.pad(np.diff(sensor_m, 2), ((0, 0), (1, 1))) / step_s**2 / GRAVITY_M_S2
    force_g[2] += 1
    spin = turned(np.array([np.gradient(roll, step_s), zero, np.gradient(yaw, step_s)]), 0, -roll)
    gyro_dps = np.degrees(turned(spin, 1, -pitch))
    gyro_dps[1] -= rate_dps
    return ShankMotion(gyro_dps, turned(turned(turned(force_g, 2, -yaw), 0, -roll), 1, -pitch), angle_deg)


def turned(vectors: Floats, axis: int, angle_rad: Floats | float) -> Floats:
    """Vectors (a row per component) rotated about one axis by the right-hand rule."""
    a, b = (axis + 1) % 3, (axis + 2) % 3
    cos, sin, result = np.cos(angle_rad), np.sin(angle_rad), vectors.copy()
    result[a], result[b] = cos * vectors[a] - sin * vectors[b], sin * vectors[a] + cos * vectors[b]
    return result


def _sagittal(time_s: Floats, swings: Swings, style: LegStyle) -> tuple[Floats, Floats]:
    """Rate and angle: eased between the rate's turning points, with the swing that brings the shank upright again."""
    knots_s = np.column_stack(
        [
            swings.toe_off_s - (1 - _UPRIGHT_AT_STANCE_SHARE) * swings.stance_before_s,
            swings.toe_off_s - _TROUGH_BEFORE_TOE_OFF_S,
            mid_swings_s(swings),
            swings.strike_s + _DIP_AFTER_STRIKE_S,
            swings.strike_s + _DIP_AFTER_STRIKE_S + np.minimum(0.07, 0.2 * swings.stance_after_s),
            swings.strike_s + _UPRIGHT_AT_STANCE_SHARE * swings.stance_after_s,
        ]
    )
    rebound_dps = (style.strike_dps + style.plateau_dps) / 2.2
    rates_dps = -np.outer(swings.vigour, [0, style.push_dps, 0, style.strike_dps, rebound_dps, 0])
    rates_dps[:, 0], rates_dps[:, 5] = -style.plateau_dps * ~swings.first, -style.plateau_dps * ~swings.last
    # A foot put on the step above lands flat, and the knee then straightens, which turns the shank forward in stance.
    up = swings.rise_m > 0
    rates_dps[up, 3:] = style.push_dps * _CLIMBING_STANCE_SHARES
    after_up = np.roll(up, 1) & ~swings.first
    rates_dps[up & swings.last, 5], rates_dps[after_up, 0] = 0, style.push_dps * _CLIMBING_STANCE_SHARES[-1]
    mean_ease = _ease(np.linspace(0, 1, 2001)[:, None], _LATENESS[:5]).mean(axis=0)
    widths_s = np.diff(knots_s)
    weights_s = np.pad(widths_s * (1 - mean_ease), ((0, 0), (0, 1))) + np.pad(widths_s * mean_ease, ((0, 0), (1, 0)))
    rates_dps[:, 2] = -(weights_s * rates_dps).sum(axis=1) / weights_s[:, 2]

    at_s, values_dps = np.maximum.accumulate(knots_s.ravel()), rates_dps.ravel()
    position = np.interp(time_s, at_s, np.arange(len(at_s)))
    piece = np.minimum(position.astype(np.intp), len(at_s) - 2)
    rate_dps = values_dps[piece] + np.diff(values_dps)[piece] * _ease(position - piece, _LATENESS[piece % 6])
    angle_deg = (np.cumsum(rate_dps) - rate_dps / 2) * (time_s[1] - time_s[0])
    upright_s = at_s[::6]
    return rate_dps, angle_deg - np.interp(time_s, upright_s, np.interp(upright_s, time_s, angle_deg))


def _ease(phase: Floats, lateness: Floats) -> Floats:
    return np.asarray((1 - np.cos(np.pi * phase**lateness)) / 2)


def _impact_m(time_s: Floats, swings: Swings, style: LegStyle) -> Floats:
    """The heel's jolt as a displacement that dies away, so that it leaves no velocity behind."""
    index = np.maximum(np.searchsorted(swings.strike_s, time_s) - 1, 0)
    angular_hz = 2 * np.pi * _IMPACT_HZ
    angle = angular_hz * np.clip(time_s - swings.strike_s[index], 0, 0.4)
    size_m = style.impact_g * swings.vigour[index] * GRAVITY_M_S2 / angular_hz**2
    return np.asarray(-0.6 * size_m * angle**2 * np.exp(-0.55 * angle) * np.sin(angle) * (1 - np.exp(-angle)))
