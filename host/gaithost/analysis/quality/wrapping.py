"""A gyroscope that overflows: past the end of its range, the reading comes back in at the other end."""

from collections.abc import Iterator

import numpy as np

from gaithost.analysis.quality.excerpts import lively_excerpts
from gaithost.analysis.quality.figures import ALL, LENGTHS, PHASES, ROTATIONS, either
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.quality.gravity import misfits
from gaithost.analysis.quality.ranges import extent
from gaithost.analysis.quality.sensors import Sensor, gyroscopes
from gaithost.analysis.spans import runs
from gaithost.arrays import Floats
from gaithost.names import imu_channels
from gaithost.recording import Recording

_LEAP_OF_RANGE = 0.7
_SMOOTH_OF_RANGE = 0.25
_FEWEST_LEAPS = 2
_FEWEST_CLIPPED = 5
_FEWEST_AT_A_STOP = 4
_STOPPED_SHARE = 0.3
_LAPS = np.arange(-3, 4)
_BLOCK = 1000
_STRIDE_HZ = 1.0
_ROUGH_OF_RANGE = 0.6
_MOST_ROUGH_SHARE = 0.05
_HOPELESS_SHARE = 0.25
_LOWEST_RATE_HZ = 18
_SMOOTH_RATE_HZ = 40


def wrap_around(recording: Recording) -> Iterator[Finding]:
    rate_hz = recording.rate_hz or 0.0
    for sensor in gyroscopes(recording) if rate_hz >= _LOWEST_RATE_HZ else ():
        ends = {name: extent(recording.channels[name]) for name in sensor.names}
        full_scale = max(max(-low, high) for low, high in ends.values())
        # Two axes do not reach just as far both ways by chance. Unless they dwell there, they wrap, however roughly.
        boxed = (
            sum(
                min(-low, high) > 0.98 * full_scale and not _dwells(recording.channels[name], low, high)
                for name, (low, high) in ends.items()
            )
            > 1
        )
        leaps = {
            name: count
            for name, (low, high) in ends.items()
            if min(-low, high) > 0.9 * full_scale > 0 and (count := _leaps(recording.channels[name], full_scale, boxed))
        }
        if sum(leaps.values()) < _FEWEST_LEAPS or _clips(
            [recording.channels[name] for name in sensor.names], full_scale
        ):
            continue
        restored = {name: _unwrapped(recording.channels[name], 2 * full_scale, rate_hz) for name in leaps}
        if not boxed and _explains_gravity_worse(recording, sensor, restored):
            continue
        fault = f"The {sensor.title} wraps around at the end of its range: a fast turn reads as one the other way."
        rough = sum(
            np.sum(np.abs(np.diff(values, 2)) > 2 * full_scale * _ROUGH_OF_RANGE) for values in restored.values()
        )
        if rough <= _MOST_ROUGH_SHARE * sum(leaps.values()):
            yield Finding(f"{fault} The peaks were restored. Choose a wider range.", restored)
        else:
            yield Finding(
                f"{fault} Not every peak could be restored. Choose a wider range.",
                restored,
                reason=f"the {sensor.title} wraps around",
                voids=either(ROTATIONS, LENGTHS, PHASES) if rough < _HOPELESS_SHARE * sum(leaps.values()) else ALL,
                hides_steps=True,
                side=sensor.side,
            )


def _clips(axes: list[Floats], full_scale: float) -> bool:
    """Whether several peaks stop at one very value. A gyroscope that stops at the end of its range does not wrap.

    Each end is judged alone, as the two are seldom quite alike. At a low rate, clipped jolts leap just as a wrap does.
    """
    values = np.concatenate(axes)
    for outward in values, -values:
        near_end = outward[outward > 0.9 * full_scale]
        if not len(near_end):
            continue
        levels, counts = np.unique(near_end, return_counts=True)
        level, count = levels[counts.argmax()], counts.max()
        piled_up = count >= max(_FEWEST_AT_A_STOP, _STOPPED_SHARE * len(near_end))
        if piled_up and level > 0.995 * levels[-1] and len(runs(outward == level)[0]) > 1:
            return True
    return False


def _dwells(values: Floats, low: float, high: float) -> bool:
    return bool(np.count_nonzero((values == low) | (values == high)) >= _FEWEST_CLIPPED)


def _leaps(values: Floats, full_scale: float, boxed: bool) -> int:
    """From near one end of the range to near the other, in a signal that runs on smoothly.

    Noise and jolts leap on at once, and clipped peaks leap from the very end.
    """
    steps = np.abs(np.diff(values, prepend=values[0], append=values[-1]))
    rows = np.flatnonzero(steps > 2 * full_scale * _LEAP_OF_RANGE)
    if not len(rows):
        return 0
    smooth = np.minimum(steps[rows - 1], steps[rows + 1]) < 2 * full_scale * _SMOOTH_OF_RANGE
    at_end = np.maximum(np.abs(values[rows - 1]), np.abs(values[rows])) > 0.9998 * full_scale
    return len(rows) if boxed or (smooth.mean() > 0.6 and at_end.sum() <= 1 + 0.3 * len(rows)) else 0


def _unwrapped(values: Floats, span: float, rate_hz: float) -> Floats:
    """Adds whole ranges so that the signal is smoothest and stays near zero, by Viterbi's method on blocks at once.

    Counting the leaps would not do: one jolt taken for a leap would shift all that follows.
    """
    padded = np.pad(np.nan_to_num(values / span), (0, -len(values) % _BLOCK), mode="edge").reshape(-1, _BLOCK)
    pull = (2 * np.pi * _STRIDE_HZ / rate_hz) ** 2
    lap_change = _LAPS[:, None] - _LAPS
    cost = np.zeros((len(padded), len(_LAPS)))
    came_from = np.zeros((_BLOCK, *cost.shape), np.int8)
    for index, step in enumerate(np.diff(padded, prepend=padded[:, :1]).T):
        ways = cost[:, None, :] + (step[:, None, None] + lap_change) ** 2
        came_from[index] = ways.argmin(axis=2)
        cost = ways.min(axis=2) + pull * (padded[:, index, None] + _LAPS) ** 2
    lap, blocks = cost.argmin(axis=1), np.arange(len(padded))
    for index in reversed(range(_BLOCK)):
        padded[:, index], lap = _LAPS[lap], came_from[index, blocks, lap]
    return np.asarray(values + span * padded.ravel()[: len(values)])


def _explains_gravity_worse(recording: Recording, sensor: Sensor, restored: dict[str, Floats]) -> bool:
    """If so, the leaps were real jolts. Each version is judged at its best scale, as the unit is not yet known."""
    gyro_names, acc_names = imu_channels(sensor.side)
    if not recording.has(*gyro_names, *acc_names):
        return False
    channels = {
        **recording.channels,
        **{f"restored_{name}": restored.get(name, recording.channels[name]) for name in gyro_names},
    }
    names = [*gyro_names, *acc_names, *(f"restored_{name}" for name in gyro_names)]
    excerpts = lively_excerpts(Recording(recording.instrument, recording.time_s, channels), names, 3, 4.0, most=8)
    if not excerpts.size:
        return False
    factors = 2.0 ** np.arange(-1.5, 1.6, 0.5) * 250 / np.abs(excerpts[:3]).max()
    before, after = (misfits(gyro, excerpts[3:6], factors).min() for gyro in (excerpts[:3], excerpts[6:]))
    # At a low rate real jolts leap too, so gravity has to speak for the repair.
    return bool(after > before * (1.5 if (recording.rate_hz or 0) >= _SMOOTH_RATE_HZ else 0.8))
