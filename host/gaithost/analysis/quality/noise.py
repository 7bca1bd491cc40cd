"""Readings that no movement gives: a bad contact's spikes, and the noise of a loose wire."""

from collections.abc import Iterator

import numpy as np

from gaithost.analysis.quality.figures import ALL, COUNTS
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.quality.ranges import extent, sample_of, usual_range
from gaithost.analysis.quality.sensors import step_sensors
from gaithost.analysis.signal import longest_bridge_s
from gaithost.analysis.spans import runs
from gaithost.analysis.windows import sparse_step
from gaithost.arrays import Floats, Ints
from gaithost.recording import Recording

# By a word of the channel's name: more than it can change from one sample to the next.
_LEAP = {"gyro_": 700.0, "acc_": 40.0, "_hip_": 35.0, "_force_n": 1000.0, "_sensor": 1000.0}
_LONGEST_SPIKE = 3
_LOUD_SD = {"gyro": 20.0, "hip": 5.0, "force": 60.0}
# At a lower rate a brisk movement looks like noise too.
_LOWEST_RATE_HZ = {"gyro": 40, "hip": 8, "force": 18}
_MOST_LIKENESS = 0.15
_LEAST_FLIP_DEG = 50.0
_FASTEST_HIP_DPS = 700.0
_WIDEST_HIP_DEG = 140.0
_MOST_FLIPPED_SHARE = 0.4


def spikes(recording: Recording) -> Iterator[Finding]:
    repairs, count, first = {}, 0, len(recording.time_s)
    for name, values in recording.channels.items():
        leap = next((leap for word, leap in _LEAP.items() if word in name), None)
        if leap and len(rows := _spike_rows(values, leap)):
            repairs[name] = values.copy()
            repairs[name][rows] = np.nan
            count, first = count + len(rows), min(first, int(rows[0]))
    if repairs:
        yield Finding(
            f"{count} reading(s) of {', '.join(repairs)} are spikes that no movement gives, the first at "
            f"{recording.time_s[first]:.1f} s. They were left out. Check the wiring.",
            repairs,
        )


def _spike_rows(values: Floats, leap: float) -> Ints:
    """A few samples that lie a leap outside the usual range, and a leap from the samples on both sides."""
    lowest, highest = extent(values)
    if not highest - lowest > leap:
        return np.zeros(0, np.intp)
    low, high = usual_range(values)
    leap = max(leap, high - low)
    firsts, stops = runs((values < low - leap) | (values > high + leap))
    jumps = np.abs(np.diff(values, prepend=np.nan, append=np.nan))
    spike = (stops - firsts <= _LONGEST_SPIKE) & ~(jumps[firsts] < leap) & ~(jumps[stops] < leap)
    rows = firsts[spike, None] + np.arange(_LONGEST_SPIKE)
    return np.asarray(rows[rows < stops[spike, None]])


def angle_flips(recording: Recording) -> Iterator[Finding]:
    """An angle that leaps away and back, as when markers are swapped or a potentiometer loses contact."""
    time_s = recording.time_s
    for sensor in step_sensors(recording):
        if sensor.kind != "hip":
            continue
        angle_deg = recording.channels[sensor.names[0]]
        # A whole turn is no leap: such angles run from 0 to 360.
        steps_deg = np.abs(_signed_deg(np.diff(angle_deg)))
        leaps = np.flatnonzero(steps_deg > np.maximum(_LEAST_FLIP_DEG, _FASTEST_HIP_DPS * np.diff(time_s))) + 1
        if not len(leaps):
            continue
        away_deg = np.abs(_signed_deg(angle_deg - np.median(sample_of(angle_deg))))
        firsts, stops = np.append(0, leaps), np.append(leaps, len(time_s))
        away = np.add.reduceat(away_deg > 0.8 * _LEAST_FLIP_DEG, firsts) > (stops - firsts) / 2
        flipped = np.repeat(away, stops - firsts)
        kept_deg = np.where(flipped, np.nan, angle_deg)
        # Raw counts and noise leap too, but leave no hip's angle when the leaps are taken out.
        if not 0 < flipped.mean() < _MOST_FLIPPED_SHARE or np.ptp(usual_range(_signed_deg(kept_deg))) > _WIDEST_HIP_DEG:
            continue
        spans = [(float(time_s[first]), float(time_s[stop - 1])) for first, stop in zip(*runs(flipped), strict=True)]
        lost = [span for span in spans if span[1] - span[0] > longest_bridge_s(recording.rate_hz or 1.0)]
        yield Finding(
            f"The {sensor.title} flips {len(spans)} time(s) by a leap that no hip makes, first at {spans[0][0]:.1f} s. "
            "Those readings were left out. Check the markers or the potentiometer.",
            {sensor.names[0]: kept_deg},
            reason=f"the {sensor.title} flips",
            doubts=COUNTS if lost else None,
            lost=lost,
        )


def _signed_deg(angle_deg: Floats) -> Floats:
    return np.asarray(angle_deg - 360 * np.rint(angle_deg / 360))


def only_noise(recording: Recording) -> Iterator[Finding]:
    """Loud noise passes for steps. In a movement each sample is like the one before; in noise it is not."""
    for sensor in step_sensors(recording):
        if (recording.rate_hz or 0) < _LOWEST_RATE_HZ[sensor.kind]:
            continue
        every = sparse_step(len(recording.time_s))
        pairs = np.hstack([_neighbours(recording.channels[name], every) for name in sensor.names])
        loud = pairs.shape[1] > 100 and pairs.std(axis=1).min() > _LOUD_SD[sensor.kind]
        if loud and abs(np.mean(pairs[0] * pairs[1])) < _MOST_LIKENESS * pairs.var():
            yield Finding(
                f"The {sensor.title} is only noise, as from a loose wire, so it was not used.",
                {name: np.full(len(recording.time_s), np.nan) for name in sensor.names},
                reason=f"the {sensor.title} is only noise",
                voids=ALL,
                side=sensor.side,
            )


def _neighbours(values: Floats, every: int) -> Floats:
    """Some samples and those that follow them, as two rows without their mean."""
    pairs = np.array([values[:-1:every], values[1::every]])
    pairs = pairs[:, np.isfinite(pairs).all(axis=0)]
    return pairs - pairs.mean() if pairs.size else pairs
