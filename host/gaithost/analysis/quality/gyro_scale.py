"""A gyroscope's unit and scale: from how gravity turns in the accelerometer, or without one from the stride's size."""

from collections.abc import Iterator
from math import degrees, log2

import numpy as np

from gaithost.analysis.quality import limits
from gaithost.analysis.quality.excerpts import lively_excerpts, smoothed
from gaithost.analysis.quality.figures import ALL, LENGTHS, ROTATIONS, either
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.quality.gravity import misfits, resting_size_g
from gaithost.analysis.quality.rhythm import is_smooth, period
from gaithost.analysis.quality.sensors import Sensor, gyroscopes
from gaithost.analysis.quality.stride_shape import stride_shape
from gaithost.arrays import Floats
from gaithost.names import imu_channels
from gaithost.recording import Recording

_RAD_S = degrees(1)
# What mends a wrong range setting, raw counts, thousandths, and radians taken for degrees or converted twice.
_FACTORS = np.array([1e-3, 1 / 256, 1 / 128, 1 / _RAD_S, *2.0 ** np.arange(-5, 5), _RAD_S])
# Gravity hardly tells a small scale from a smaller one. But a body turns about this fast for each g that shakes it,
# from the trunk to the foot, so a scale counts as worse the more doublings it lies from there.
_USUAL_DPS_PER_G = 410.0
_DOUBLINGS_WEIGHT = 0.4
# A leg never quite rests, which makes the fit best a little under the true scale.
_BEST_FIT_SHARE = 0.87
_MOST_GRAVITY_DOUBLINGS = 0.25
_LEAST_IN_PLANE = 0.5
_BRISK_DPS = 140.0
_LEAST_SHAKE_G = 0.08
_WILD_MISFIT = 0.3
_SLOWEST_WALK_DPS = 20.0
_FASTEST_USUAL_DPS = 1200.0
_FEW_STRIDES_S = 8.0
_SLOWEST_SWING_SD_RAD_S = 0.15
_WIDEST_WALKING_SWING_DEG = 110.0
_SIZES = either(ROTATIONS, LENGTHS)


def gyro_scale(recording: Recording) -> Iterator[Finding]:
    for sensor in gyroscopes(recording):
        gyro_names, acc_names = imu_channels(sensor.side)
        if recording.has(*gyro_names, *acc_names):
            excerpts = lively_excerpts(recording, gyro_names + acc_names, 3, length_s=4.0, most=8)
            if excerpts.size and _shake_g(excerpts[3:]) > _LEAST_SHAKE_G:
                yield from _against_gravity(recording, sensor, excerpts[:3], excerpts[3:])
                continue
            if excerpts.size and _top_dps(excerpts[:3]) < _FASTEST_USUAL_DPS:
                continue
        yield from _by_size(recording, sensor)


def _against_gravity(recording: Recording, sensor: Sensor, gyro_dps: Floats, acc_g: Floats) -> Iterator[Finding]:
    """Finds the factor that explains gravity best, and applies it only if it is clearly better than none."""
    if gyro_dps.shape[1] > 3:  # Over that many strides the leg ends as it began, and the bias is what is left.
        gyro_dps = gyro_dps - np.median(gyro_dps.mean(axis=2), axis=1)[:, None, None]
    top_dps = _top_dps(gyro_dps)
    if not top_dps:
        return
    if abs(log2(size_g := resting_size_g(gyro_dps, acc_g))) > _MOST_GRAVITY_DOUBLINGS:
        acc_g = acc_g / size_g
    doublings = np.log2(_FACTORS * top_dps / (_USUAL_DPS_PER_G * _shake_g(acc_g)))
    tried = (np.abs(doublings) < 2.2) | (_FACTORS == 1)
    factors, misfit = _FACTORS[tried], misfits(gyro_dps, acc_g, _BEST_FIT_SHARE * _FACTORS[tried])
    badness = np.log2(misfit) + _DOUBLINGS_WEIGHT * doublings[tried] ** 2
    best = np.argmin(badness)
    factor, as_it_is = float(factors[best]), float(misfit[factors == 1][0])
    gain = as_it_is / misfit[best]
    if factor < 1:
        # Real swings of this size could not fit gravity so badly.
        wild = as_it_is > _WILD_MISFIT and gain > (2 if factor == 0.5 else 1.5)
        wrong = wild or top_dps > _FASTEST_USUAL_DPS or (factor < 0.5 and gain > 2.4 and top_dps > 2 * _BRISK_DPS)
    elif factor == 1 or gain > 1.6:
        wrong = factor > 1
    else:
        # A back is shaken much and turns little, and a ride in a vehicle has no stride's rhythm.
        too_slow = top_dps < _BRISK_DPS and badness[factors == 1][0] - badness[best] > 1 and gain > 0.9
        if factor == _RAD_S:
            wrong = _has_rhythm(recording, sensor)
        else:
            wrong = (too_slow or top_dps < _SLOWEST_WALK_DPS) and _swings_in_a_plane(recording, sensor, factor)
    if wrong:
        yield _rescaled(recording, sensor, factor, "gravity turns in the accelerometer")
    elif top_dps > _FASTEST_USUAL_DPS:
        yield _too_fast(sensor, top_dps)


def _by_size(recording: Recording, sensor: Sensor) -> Iterator[Finding]:
    """Walking in rad/s is as small as swaying in deg/s, but has a stride's rhythm and its short, high swing."""
    excerpts = lively_excerpts(recording, sensor.names, len(sensor.names), length_s=10.0, most=6)
    if not excerpts.size or not (top_dps := _top_dps(excerpts - excerpts.mean(axis=2, keepdims=True))):
        return
    if top_dps > _FASTEST_USUAL_DPS:
        yield _too_fast(sensor, top_dps)
        return
    rate = max(excerpts.reshape(len(excerpts), -1), key=np.std)
    if np.std(rate) < _SLOWEST_SWING_SD_RAD_S or not is_smooth(rate, recording.rate_hz, 6.0):
        return
    enlarged = _USUAL_DPS_PER_G / top_dps
    shapes = [shape for one in excerpts.swapaxes(0, 1) if (shape := stride_shape(enlarged * one, np.zeros(0)))]
    swings_deg = [shape.swing_deg / enlarged for shape in shapes if shape.is_of_lower_leg]
    if 2 * len(swings_deg) > len(shapes) and not limits.SWING_DEG.hold(swing_deg := float(np.median(swings_deg))):
        if limits.SWING_DEG.low < swing_deg * _RAD_S < _WIDEST_WALKING_SWING_DEG:
            yield _rescaled(recording, sensor, _RAD_S, "far a leg swings")
        else:
            yield _unknown_scale(sensor, f"makes the leg swing by {swing_deg:.0f} degrees: its scale is wrong")
    elif top_dps < _SLOWEST_WALK_DPS / 2:
        skew = np.mean((rate - rate.mean()) ** 3) / np.std(rate) ** 3
        if any(shape.strides > 2 for shape in shapes) or (recording.duration_s < _FEW_STRIDES_S and skew**2 > 0.5):
            yield Finding(
                f"The {sensor.title} moves but reaches only {top_dps:.2g} deg/s: its unit may be rad/s. "
                "If so, read the file again with that unit.",
                reason=f"the {sensor.title}'s unit may be rad/s",
                hides_steps=True,
            )


def _rescaled(recording: Recording, sensor: Sensor, factor: float, witness: str) -> Finding:
    repairs = {name: recording.channels[name] * factor for name in sensor.names}
    if factor == _RAD_S:
        return Finding(
            f"The {sensor.title}'s unit is rad/s and not deg/s, by how {witness}. It was converted.", repairs
        )
    size = f"{factor:.0f} times too little" if factor > 1 else f"{1 / factor:.0f} times too much"
    # A wrong sample rate looks the same, and is seldom off by more than this.
    or_rate = abs(log2(factor)) == 1
    return Finding(
        f"The {sensor.title}'s scale is wrong: by how {witness}, it reads about {size}. It was scaled to fit, so "
        f"angles, turns and lengths are rough. Check its range setting{' and the sample rate' * or_rate}.",
        repairs,
        reason=f"the {sensor.title}'s scale was wrong",
        doubts=ALL if or_rate else _SIZES,
        side=sensor.side,
    )


def _too_fast(sensor: Sensor, top_dps: float) -> Finding:
    return _unknown_scale(sensor, f"reaches {top_dps:,.0f} deg/s, which no leg does: its unit may be raw counts")


def _unknown_scale(sensor: Sensor, fault: str) -> Finding:
    return Finding(
        f"The {sensor.title} {fault}. Check its unit and its range setting.",
        reason=f"the {sensor.title}'s scale is wrong",
        voids=_SIZES,
        hides_steps=True,
        side=sensor.side,
    )


def _has_rhythm(recording: Recording, sensor: Sensor) -> bool:
    """Whether the gyroscope follows a movement that repeats, in itself or in the accelerometer."""
    gyro_names, acc_names = imu_channels(sensor.side)
    return any(
        is_smooth(max(excerpt[:3], key=np.std), recording.rate_hz, 6.0)
        and any(period(smoothed(values, 6.0), longest_s=5.0, shortest_s=0.35) for values in (excerpt[:3], excerpt[3:]))
        for excerpt in lively_excerpts(recording, gyro_names + acc_names, 3, length_s=10.0, most=4).swapaxes(0, 1)
    )


def _swings_in_a_plane(recording: Recording, sensor: Sensor, factor: float) -> bool:
    gyro_names, acc_names = imu_channels(sensor.side)
    excerpts = lively_excerpts(recording, gyro_names + acc_names, 3, length_s=10.0, most=4).swapaxes(0, 1)
    shapes = (stride_shape(factor * excerpt[:3], excerpt[3:]) for excerpt in excerpts)
    return any(shape and shape.in_plane > _LEAST_IN_PLANE for shape in shapes)


def _top_dps(gyro_dps: Floats) -> float:
    return float(np.percentile(np.linalg.norm(gyro_dps, axis=0), 95))


def _shake_g(acc_g: Floats) -> float:
    return float(np.median(np.sqrt(acc_g.var(axis=2).sum(axis=0))))
