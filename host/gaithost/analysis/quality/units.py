"""Values in another unit than their column's name says. They are converted only where that is certain."""

from collections.abc import Iterator
from math import degrees

import numpy as np

from gaithost.analysis.quality.finding import Finding, Sensor, accelerometers, extent, sample_of, scaled, step_sensors
from gaithost.analysis.signal import lowpass, moving_mean, stretches
from gaithost.arrays import Floats
from gaithost.recording import Recording

_GRAVITY_M_S2 = 9.80665
# The usual size of the acceleration in each unit, the unit, and the factor to g.
_ACCELERATION_UNITS = ((4.5, 30.0, "m/s2", 1 / _GRAVITY_M_S2), (450.0, 2000.0, "mg", 1e-3))
_FASTEST_LEG_RAD_S = 20.0
_SLOWEST_SWING_RAD_S = 0.5
_FASTEST_GYROSCOPE_DPS = 4100.0
_WIDEST_HIP_RANGE_RAD = 2.2
_WINDOW_S = 12.0


def acceleration_unit(recording: Recording) -> Iterator[Finding]:
    for sensor in accelerometers(recording):
        stride = len(recording.time_s) // 20_000 + 1
        sizes = np.sqrt(sum(recording.channels[name][::stride] ** 2 for name in sensor.names))
        size = float(np.median(sample_of(sizes)))
        fitting = [(unit, factor) for low, high, unit, factor in _ACCELERATION_UNITS if low < size < high]
        if fitting:
            unit, factor = fitting[0]
            yield Finding(
                f"The {sensor.title}'s unit is {unit} and not g: gravity reads {size:.4g}. It was converted.",
                scaled(recording, sensor.names, factor),
            )
        elif size > 4.5 or (np.mean(sample_of(sizes)) < 0.6 and len(sensor.names) == 3):
            cause = "is flat at zero" if size == 0 else f"reads {size:.3g} where gravity is 1 g"
            yield Finding(
                f"The {sensor.title} {cause}, so it was not used. Check its unit, and that it includes gravity.",
                dict.fromkeys(sensor.names),
            )


def turn_rate_unit(recording: Recording) -> Iterator[Finding]:
    for sensor in step_sensors(recording):
        if sensor.kind != "gyro":
            continue
        peak = max(max(map(abs, extent(recording.channels[name]))) for name in sensor.names)
        if peak > _FASTEST_GYROSCOPE_DPS:
            usual = max(np.percentile(np.abs(sample_of(recording.channels[name])), 99) for name in sensor.names)
            if usual > _FASTEST_GYROSCOPE_DPS / 2:
                yield Finding(
                    f"The {sensor.title} reaches {peak:,.0f} deg/s, which no leg does: its unit may be raw counts. "
                    "Give the scale, as in --columns gyro_y_dps=HEADING*0.061.",
                    hides_steps=f"the {sensor.title}'s unit is wrong",
                )
        elif _SLOWEST_SWING_RAD_S < peak < _FASTEST_LEG_RAD_S:
            yield from _radians_per_second(recording, sensor, peak)


def _radians_per_second(recording: Recording, sensor: Sensor, peak: float) -> Iterator[Finding]:
    """Walking in rad/s is as small as swaying in deg/s. Only walking has a rhythm and shakes the accelerometer."""
    accelerometer = [name for name in sensor.witnesses if "acc_" in name]
    window = _liveliest(recording, [*sensor.names, *accelerometer], len(sensor.names))
    if window is None:
        return
    rate_hz, values = window
    rate = max(values[: len(sensor.names)], key=np.std)
    if np.std(rate) < _SLOWEST_SWING_RAD_S / 3:
        return
    rhythmic = _is_rhythmic(lowpass(rate, rate_hz, 6.0), rate_hz, longest_s=5.0)
    if not (rhythmic and accelerometer) and not _is_smooth(rate, rate_hz, 6.0):
        return
    if accelerometer:
        shaken = np.sqrt(np.sum(values[len(sensor.names) :].var(axis=1))) > 0.1
        certain, possible = shaken and np.std(rate) > 0.3, shaken
    else:  # A swing is a short, high peak; swaying goes both ways alike.
        skew = np.mean((rate - rate.mean()) ** 3) / np.std(rate) ** 3
        certain, possible = rhythmic and abs(skew) > 0.35, rhythmic or (skew**2 > 0.5 and np.std(rate) > 0.5)
    if certain:
        yield Finding(
            f"The {sensor.title}'s unit is rad/s and not deg/s: the leg moves, yet it peaks at {peak:.2g}. "
            "It was converted.",
            scaled(recording, sensor.names, degrees(1)),
        )
    elif possible:
        yield Finding(
            f"The {sensor.title} moves but peaks at only {peak:.2g} deg/s: its unit may be rad/s. "
            "If so, end its columns' names in _rad_s.",
            hides_steps=f"the {sensor.title}'s unit may be rad/s",
        )


def angle_unit(recording: Recording) -> Iterator[Finding]:
    names = ["left_hip_deg", "right_hip_deg"]
    if recording.instrument != "hips" or not recording.has(*names):
        return
    widest = max(float(np.ptp(np.percentile(sample_of(recording.channels[name]), [1, 99]))) for name in names)
    if widest > 180:
        yield Finding(
            f"The hip angles range over {widest:.0f} degrees, which no hip does: their unit may be raw counts. "
            "Calibrate the potentiometers.",
            hides_steps="the hip angles' unit is wrong",
        )
    elif 0.08 < widest < _WIDEST_HIP_RANGE_RAD and (window := _liveliest(recording, names, 2)):
        rate_hz, (left, right) = window
        # In walking the hips move against each other, in swaying together.
        opposed = np.std(left - right) > 1.5 * np.std(left + right)
        if opposed and _is_smooth(left - right, rate_hz, 2.0) and _is_rhythmic(left - right, rate_hz, longest_s=8.0):
            yield Finding(
                f"The hip angles' unit is radians and not degrees: they alternate, yet range over {widest:.2g}. "
                "They were converted.",
                scaled(recording, names, degrees(1)),
            )


def force_unit(recording: Recording) -> Iterator[Finding]:
    if recording.instrument == "walker":
        names, least_n = [name for name in recording.channels if name.endswith("_force_n")], 45.0
    elif recording.instrument == "plates":
        names, least_n = [name for sensor in step_sensors(recording) for name in sensor.names], 150.0
    else:
        return
    if not names:
        return
    total = sample_of(np.sum([recording.channels[name][:: len(recording.time_s) // 20_000 + 1] for name in names], 0))
    usual, peak = np.percentile(total, [30, 98])
    # A walker at rest weighs little too, and an empty plate reads about zero.
    loaded = peak > 2.5 * max(usual, 2.0) if recording.instrument == "walker" else usual > max(peak / 3, 10.0)
    if loaded and peak < least_n:
        yield Finding(
            f"The total force reaches only {peak:.0f} N: its unit may be kilograms. "
            "If so, end its columns' names in _kg.",
            hides_steps="the forces may be in kilograms",
        )


def _liveliest(recording: Recording, names: list[str], judged: int) -> tuple[float, Floats] | None:
    """The rate and the few seconds of the channels in which the first `judged` of them vary most."""
    best, most = None, 0.0
    for stretch in stretches(recording, names, min(recording.rate_hz or 1.0, 50.0), shortest_s=1.5):
        values = stretch.values
        width = min(int(_WINDOW_S * stretch.rate_hz), values.shape[1])
        spread = sum(moving_mean(row**2, width) - moving_mean(row, width) ** 2 for row in values[:judged])
        first = int(np.clip(np.argmax(spread) - width // 2, 0, values.shape[1] - width))
        if np.max(spread) > most:
            best, most = (stretch.rate_hz, values[:, first : first + width]), float(np.max(spread))
    return best


def _is_smooth(values: Floats, rate_hz: float, cutoff_hz: float) -> bool:
    """Unlike noise and tremor."""
    slow = lowpass(values, rate_hz, min(cutoff_hz, rate_hz / 8))
    return bool(np.var(slow) > 0.42 * np.var(values))  # Of white noise, 0.27 at most is left.


def _is_rhythmic(values: Floats, rate_hz: float, longest_s: float) -> bool:
    """Whether it turns against itself and then repeats, within the time of a stride."""
    centred = values - values.mean()
    lags = min(int(longest_s * rate_hz), int(0.7 * len(values)))
    likeness = np.correlate(centred, centred, "full")[len(values) - 1 :][:lags] / (len(values) - np.arange(lags))
    opposite = np.flatnonzero(likeness < -0.15 * likeness[0])
    if not len(opposite):
        return False
    period = opposite[0] + np.argmax(likeness[opposite[0] :])
    return bool(likeness[period] > 0.55 * likeness[0] and period > 0.55 * rate_hz)
