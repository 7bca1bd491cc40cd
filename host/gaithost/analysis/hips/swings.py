"""Finds the walking: runs of swings in which the hips take turns, one flexing while the other extends.

It works on left minus right, in which the sag into the harness and any other shared movement cancel.
"""

from dataclasses import dataclass

import numpy as np

from gaithost.analysis.signal import Stretch, lowpass, turning_points
from gaithost.analysis.spans import inside, runs
from gaithost.analysis.windows import running_median, running_range
from gaithost.arrays import Bools, Floats, Ints, ParallelArrays, Span

_STEP_BAND_HZ = 2.0  # Tremor starts at about twice this.
_POSTURE_BAND_HZ = 1.0
_STILL_DEG = 3.0
_STILL_S = 2.0
_SMALLEST_SWING_DEG = 4.0
_WOBBLE_SHARE = 0.22
_WOBBLE_CONTEXT_S = 5.0
_LEAST_PART_DEG = 1.5
_LEAST_PART_SHARE = 0.06
_QUICKEST_STEP_S = 0.27
_SLOWEST_STEP_S = 10.0
_PAUSE_STEPS = 2.5
_SMALLEST_BOUT_DEG = 36.0
_LEAST_FIRST_SHARE = 0.33  # A first step from standing is about half as large as the rest.
_FIDGET_SHARE = 0.35
_LONGEST_FIDGET = 8


@dataclass(frozen=True, eq=False)
class Swings(ParallelArrays):
    """A row per forward swing of a leg, in time order."""

    leg: Ints
    """0 is left and 1 right, as the rows of the angles."""
    middle_s: Floats
    rise_s: Floats
    """How long the middle 60% of the swing took."""
    size_deg: Floats
    """The change in the angle between the thighs."""
    opposed: Bools
    """Whether this hip flexed and the other extended. Moving one leg, or sitting down, does only one of the two."""


def find_bouts(hips: Stretch, ignored: tuple[Span, ...] = ()) -> list[Swings]:
    """The swings of each bout of walking. `hips` has the left and right angles, flexion positive."""
    swings = _swings(hips)
    swings = swings[~inside(swings.middle_s, ignored)]
    bouts = [bout for run in _in_rhythm(swings) if _is_walking(bout := _trimmed(run))]
    if not bouts:
        return []
    usual_deg = np.median(np.concatenate([bout.size_deg for bout in bouts]))
    return [b for b in bouts if len(b) > _LONGEST_FIDGET or np.median(b.size_deg) > _FIDGET_SHARE * usual_deg]


def _swings(hips: Stretch) -> Swings:
    angles = lowpass(hips.values, hips.rate_hz, _STEP_BAND_HZ)
    spread = angles[0] - angles[1]
    context_deg = _local_range(spread, _WOBBLE_CONTEXT_S * hips.rate_hz)
    least_deg = np.maximum(_SMALLEST_SWING_DEG, _WOBBLE_SHARE * context_deg)
    # Cutting at standstills keeps a last step and the next first step of the same leg apart.
    moving = _local_range(lowpass(spread, hips.rate_hz, _POSTURE_BAND_HZ), _STILL_S * hips.rate_hz) > _STILL_DEG
    turns = [a + turning_points(spread[a:b], least_deg[a:b]) for a, b in zip(*runs(moving), strict=True)]
    none = np.zeros(0, np.intp)
    first, last = np.concatenate([none, *(t[:-1] for t in turns)]), np.concatenate([none, *(t[1:] for t in turns)])

    change = angles[:, last] - angles[:, first]
    leg = (change[1] > change[0]).astype(np.intp)
    size_deg = np.abs(change[0] - change[1])
    lesser_part_deg = np.minimum(change.max(axis=0), -change.min(axis=0))
    early, middle, late = _samples_below(spread, first, last, (0.2, 0.5, 0.8)) / hips.rate_hz
    opposed = lesser_part_deg > np.maximum(_LEAST_PART_DEG, _LEAST_PART_SHARE * size_deg)
    return Swings(leg, hips.start_s + first / hips.rate_hz + middle, late - early, size_deg, opposed)


def _local_range(values: Floats, width: float) -> Floats:
    """Greatest minus least value within about `width` samples, worked out in eleven blocks for speed."""
    return running_range(values, max(round(width / 11), 1), before=5, after=5)


def _samples_below(values: Floats, first: Ints, last: Ints, shares: tuple[float, ...]) -> Floats:
    """How long each swing stays under each share of its way. Unlike a first crossing, a wobble hardly moves it."""
    lengths = last - first
    swing = np.repeat(np.arange(len(first)), lengths)
    sample = np.arange(len(swing)) + (first - np.cumsum(lengths) + lengths)[swing]
    progress = (values[sample] - values[first][swing]) / (values[last] - values[first])[swing]
    return np.array([np.bincount(swing, progress < share, len(first)) for share in shares], dtype=np.float64)


def _in_rhythm(swings: Swings) -> list[Swings]:
    """Cut where the same leg swings twice, or the next swing is overdue."""
    if len(swings) < 2:
        return []
    steps_s = np.diff(swings.middle_s)
    # Of five steps in a row three belong to the middle one's leg, so a limp is not taken for a pause.
    usual_s = np.maximum(running_median(steps_s, 2), running_median(steps_s, 3))
    pause = (steps_s > _PAUSE_STEPS * usual_s) | (steps_s > _SLOWEST_STEP_S) | (np.diff(swings.leg) == 0)
    edges = [0, *(np.flatnonzero(pause) + 1), len(swings)]
    return [swings[edges[run] : edges[run + 1]] for run in range(len(edges) - 1) if edges[run + 1] - edges[run] > 1]


def _trimmed(run: Swings) -> Swings:
    """The swings without the small movements that come just before the walk or just after it."""
    share = np.where(run.opposed, run.size_deg / np.median(run.size_deg), 0)
    opening, closing = np.flatnonzero(share > _LEAST_FIRST_SHARE), np.flatnonzero(share > _WOBBLE_SHARE)
    return run[opening[0] : closing[-1] + 1] if len(opening) else run[:0]


def _is_walking(run: Swings) -> bool:
    return bool(
        len(run) > 1
        and run.opposed.mean() > 0.6
        and run.size_deg.sum() > _SMALLEST_BOUT_DEG
        and np.ptp(run.middle_s) / (len(run) - 1) > _QUICKEST_STEP_S
    )
