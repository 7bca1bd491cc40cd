"""The ankle's path through each stride of one leg. On a treadmill the path is relative to the belt."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np

from gaithost.analysis.lengths.pivot import (
    ANYWHERE_ON_THE_SHANK,
    JUST_ABOVE_THE_ANKLE,
    Pivot,
    Place,
    contradicts,
    find_pivot,
    shank_axis,
)
from gaithost.analysis.lengths.strapdown import (
    Samples,
    Track,
    better_bias_rad_s,
    cross,
    follow,
    points_s,
    reach_the_next_stance,
    unit,
)
from gaithost.analysis.quality.figures import ROTATIONS
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.quality.limits import GRAVITY_G, LARGEST_OFFSET_G
from gaithost.analysis.signal import evenly_spaced
from gaithost.analysis.strides import Strides
from gaithost.arrays import Bools, Floats, Ints, ParallelArrays
from gaithost.events import Side
from gaithost.names import imu_channels
from gaithost.physics import GRAVITY_M_S2
from gaithost.recording import Recording
from gaithost.result import FEWEST_FOR_A_MEAN

_LEAST_RATE_HZ = 24.0
_LONGEST_BATCH_S = 900.0
"""Strides are worked out in batches, which bounds the memory and follows a gyro's bias as it wanders."""
_STRAPPED_ANEW_DEG = 40.0
_STRIDES_TO_FIT = 60
_RUN_OF_STRIDES = 6
_STRIDES_AT_ONCE = 300
_ODD_GRAVITY_SHARE = 0.3
_USUAL_MISFIT_M_S = 0.03
_LARGEST_MISFIT_M_S = 0.1
_KNEE_HEIGHT_M = 0.45
_POSSIBLE_HEIGHT_M = -0.08, 0.7
_ERROR_SHARE = 0.05
"""The error that is left where the sensor's place is known."""
_COARSE_RATE_HZ = 60.0
_COARSE_ERROR_SHARE = 0.1
"""At a lower rate part of each landing's jolt falls between the samples."""

_NO_FIT = Finding(
    "The signals do not fit a leg that turns about a resting ankle, so there are no lengths, and angles may be far "
    "off. Check that the sensor sits firmly on the lower leg, and its range settings and axes.",
    reason="the signals do not fit a resting ankle",
    doubts=ROTATIONS,
)
_NOT_IN_ITS_PLACE = Finding(
    "The sensor seems to sit well above the ankle, which makes lengths and speed less sure. Strap it on just above "
    "the ankle."
)


@dataclass(frozen=True, eq=False)
class Paths(ParallelArrays):
    """A value per stride. NaN where the samples do not give it."""

    length_m: Floats
    error_m: Floats
    """Half the 95% interval of the error that the walk's strides share, and that their mean therefore keeps."""
    place_error_m: Floats
    """The part of it that comes from not knowing where the sensor sits."""
    rise_m: Floats
    """Height gained, as on stairs or a slope."""
    lift_m: Floats
    sideways_m: Floats
    """The width of the path, which circumduction widens."""

    @classmethod
    def unknown(cls, count: int) -> "Paths":
        return cls(*np.full((len(fields(cls)), count), np.nan))

    def fill(self, rows: Ints, found: "Paths") -> None:
        for column in fields(self):
            getattr(self, column.name)[rows] = getattr(found, column.name)


def lack(recording: Recording, side: Side | None = None) -> str | None:
    """Why this sensor's samples cannot give lengths, if so. `side` is None in a recording of one leg."""
    gyro_names, acc_names = imu_channels(side)
    if not len(recording.time_s):
        return "it needs the sensor's raw signal, or the distance walked"
    if not recording.has(*gyro_names, *acc_names):
        return "it needs an accelerometer and all three gyro axes, or the distance walked"
    if (recording.rate_hz or 0) < _LEAST_RATE_HZ:
        return "it needs 25 samples a second, or the distance walked"
    return None


def stride_paths(
    recording: Recording, side: Side | None, strides: Strides, place: Place
) -> tuple[Paths, list[Finding]]:
    """Takes the strides of one leg."""
    paths, rate_hz = Paths.unknown(len(strides)), recording.rate_hz or 0
    if lack(recording, side):
        return paths, []
    columns = [recording.channels[name] for names in imu_channels(side) for name in names]
    next_stance_s = _next_stances_s(strides)
    findings: list[Finding] = []
    for rows in _batches(recording.time_s, columns[3:], strides):
        at_s = points_s(strides.start_s[rows], strides.stance_time_s[rows], strides.end_s[rows], next_stance_s[rows])
        samples = _samples_for(recording.time_s, columns, at_s, rate_hz)
        if samples and (whole := reach_the_next_stance(samples, at_s)).any():
            found, faults = _batch_paths(samples, at_s[:, whole], ~strides.stairs[rows[whole]], place)
            paths.fill(rows[whole], found)
            findings += faults
    return paths, findings


def _next_stances_s(strides: Strides) -> Floats:
    """The last stride of a bout ends in a stance of unknown length, which is taken to be like its own."""
    following_s = np.append(strides.stance_time_s[1:], np.nan)
    joined = np.append(strides.start_s[1:] == strides.end_s[:-1], False) & np.isfinite(following_s)
    return np.where(joined, following_s, strides.stance_time_s)


def _batches(time_s: Floats, acc_g: list[Floats], strides: Strides) -> Iterator[Ints]:
    """Rows of strides that lie close in time, with the sensor strapped on the same way up."""
    has_samples = np.searchsorted(time_s, strides.end_s) > np.searchsorted(time_s, strides.start_s)
    rows = np.flatnonzero(has_samples & np.isfinite(strides.stance_time_s))
    start_s, stance_s, bout = strides.start_s[rows], strides.stance_time_s[rows], strides.bout[rows]
    if not len(rows):
        return
    mid_stance = np.searchsorted(time_s, evenly_spaced(start_s + 0.3 * stance_s, start_s + 0.6 * stance_s, 4))
    up = np.nan_to_num([axis[mid_stance.clip(max=len(time_s) - 1)].mean(axis=1) for axis in acc_g])
    firsts = np.flatnonzero(np.diff(bout, prepend=-1))
    bout_up = unit(np.add.reduceat(up, firsts, axis=1))
    turned = (bout_up[:, 1:] * bout_up[:, :-1]).sum(axis=0) < np.cos(np.radians(_STRAPPED_ANEW_DEG))
    rested = np.flatnonzero(np.diff(start_s) > _LONGEST_BATCH_S) + 1
    for wearing in np.split(rows, np.union1d(firsts[1:][turned], rested)):
        since_s = strides.start_s[wearing] - strides.start_s[wearing[0]]
        parts = np.linspace(0, since_s[-1], int(since_s[-1] // _LONGEST_BATCH_S) + 2)[1:-1]
        yield from (batch for batch in np.split(wearing, np.searchsorted(since_s, parts)) if len(batch))


def _samples_for(time_s: Floats, columns: list[Floats], at_s: Floats, rate_hz: float) -> Samples | None:
    first, stop = np.searchsorted(time_s, (at_s[0, 0] - 1, at_s[-1, -1] + 1))
    time_s, values = time_s[first:stop], np.array([column[first:stop] for column in columns])
    known = np.isfinite(values).all(axis=0)
    if not known.all():
        time_s, values = time_s[known], values[:, known]
    return Samples.of(time_s, values[:3], values[3:], rate_hz) if len(time_s) > 1 else None


def _batch_paths(samples: Samples, at_s: Floats, level: Bools, place: Place) -> tuple[Paths, list[Finding]]:
    count, coarse, findings = at_s.shape[1], samples.rate_hz < _COARSE_RATE_HZ, []
    # The gyro's bias and the lever need only a few runs of strides. On stairs the foot may never lie flat.
    is_level = level.sum() >= FEWEST_FOR_A_MEAN
    some = np.flatnonzero(level | (not is_level))
    some_s = at_s[:, some[np.arange(len(some)) // _RUN_OF_STRIDES % (len(some) // _STRIDES_TO_FIT + 1) == 0]]
    bias_rad_s = np.zeros(3)
    track = follow(samples, some_s, bias_rad_s)
    guess_m = place.height_m * shank_axis(track)
    for _ in range(2):
        bias_rad_s = better_bias_rad_s(track, guess_m, bias_rad_s)
        track = follow(samples, some_s, bias_rad_s)

    gravity_g = float(np.median(np.linalg.norm(track.without_gravity(guess_m)[1], axis=0))) / GRAVITY_M_S2
    at_rest_g = float(np.median(track.felt_at_rest_m_s2)) / GRAVITY_M_S2
    if not GRAVITY_G.hold(at_rest_g):
        return Paths.unknown(count), []
    # Gravity is too far from 1 g, and the gyro is not to blame, as the sensor feels the same at rest.
    if abs(gravity_g - 1) > LARGEST_OFFSET_G > abs(gravity_g / at_rest_g - 1):
        samples = replace(samples, gained_m_s=samples.gained_m_s / gravity_g)
        track = replace(track, gained_m_s=track.gained_m_s / gravity_g)
        findings.append(
            Finding(
                f"The accelerometer reads gravity as {gravity_g:.1f} g, and was scaled to match. "
                "Check its range setting and calibration."
            )
        )
    pivot = find_pivot(track, place)
    fitted = pivot if place.sd_m else find_pivot(track, ANYWHERE_ON_THE_SHANK)
    if 0 < place.height_m <= _KNEE_HEIGHT_M:
        if _another_gyro_fits(fitted, samples, some_s):
            return Paths.unknown(count), [_NO_FIT]
        if not _is_a_resting_ankle(fitted, coarse):
            return Paths.unknown(count), [_NO_FIT] if is_level else []
    if place == JUST_ABOVE_THE_ANKLE and pivot.height_m > place.height_m and contradicts(pivot, place):
        findings.append(_NOT_IN_ITS_PLACE)
    parts_s = np.array_split(at_s, count // _STRIDES_AT_ONCE + 1, axis=1)
    tracks = [track] if some_s.shape == at_s.shape else (follow(samples, part_s, bias_rad_s) for part_s in parts_s)
    error_share = _COARSE_ERROR_SHARE if coarse else _ERROR_SHARE
    return Paths.joined([_measured(one, pivot, error_share) for one in tracks]), findings


def _is_a_resting_ankle(pivot: Pivot, coarse: bool) -> bool:
    fits = pivot.misfit_m_s <= _LARGEST_MISFIT_M_S * (2 if coarse else 1)
    return fits and _POSSIBLE_HEIGHT_M[0] < pivot.height_m < _POSSIBLE_HEIGHT_M[1]


def _another_gyro_fits(pivot: Pivot, samples: Samples, at_s: Floats) -> bool:
    """Whether a gyro of another range or sign explains the signals far better."""
    if pivot.misfit_m_s < _USUAL_MISFIT_M_S:
        return False
    rescaled = (
        replace(samples, rate_rad_s=factor * samples.rate_rad_s, turned_rad=factor * samples.turned_rad)
        for factor in (0.5, 2, -1)
    )
    others = (find_pivot(follow(other, at_s, np.zeros(3)), ANYWHERE_ON_THE_SHANK) for other in rescaled)
    return any(other.misfit_m_s < pivot.misfit_m_s / 2 for other in others)


def _measured(track: Track, pivot: Pivot, error_share: float) -> Paths:
    path_m, gravity = track.path_m(pivot.lever_m)
    up, end_m = unit(gravity), track.at_rests(path_m)[1]
    rise_m = (end_m * up).sum(axis=0)
    level_m = end_m - rise_m * up
    length_m, left = np.linalg.norm(level_m, axis=0), unit(cross(up, level_m))
    rests_s = track.at_rests(track.at_s)
    stride_s = rests_s[1] - rests_s[0]
    # A sensor that sits higher moved faster at both rests, and that speed lasts through the stride.
    per_metre = (track.at_rests(track.about(pivot.up)).mean(axis=0) * unit(level_m)).sum(axis=0) * stride_s
    place_error_m = 2 * pivot.height_sd_m * abs(per_metre)
    found = np.array(
        [
            length_m,
            np.hypot(np.hypot(error_share * length_m, pivot.misfit_m_s * stride_s), place_error_m),
            place_error_m,
            rise_m,
            ((path_m * up[:, None]).sum(axis=0) - rise_m * (track.at_s - rests_s[0]) / stride_s).max(axis=0),
            np.ptp((path_m * left[:, None]).sum(axis=0), axis=0),
        ]
    )
    # An accelerometer that stuck or dropped out gives a gravity that cannot be.
    found[:, abs(np.linalg.norm(gravity, axis=0) / GRAVITY_M_S2 - 1) > _ODD_GRAVITY_SHARE] = np.nan
    return Paths(*found)
