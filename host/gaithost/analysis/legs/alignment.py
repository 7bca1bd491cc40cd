"""Notices two sensors whose clocks disagree, from what two legs of one person must have in common."""

from collections.abc import Mapping

import numpy as np

from gaithost.analysis.ankle.leg import LegGait
from gaithost.analysis.ankle.sagittal import swing_lead
from gaithost.analysis.signal import nearest
from gaithost.analysis.spans import inside
from gaithost.analysis.strides import Strides
from gaithost.analysis.windows import moving_mean
from gaithost.arrays import Floats
from gaithost.events import SIDES, Side, other_side

_FEWEST_STRIDES = 4
_ALTERNATION = 0.28, 0.72
"""Where in one leg's cycle the other's mid-swing lies, even in a severe limp."""
_MOST_STRAYS = 0.25
_WALKING_STANCE_SHARE = 0.57
_MOST_FLIGHT_S = 0.02
_FEWEST_FOR_RHYTHM = 16
_FURTHEST_STEPS = 40
_FURTHEST_DRIFT = 0.12
_TOGETHER = 0.25
_DOUBTFUL_LEAD = 0.15
"""A shank or a foot has 0.5 or more."""


def turned_backwards(gaits: Mapping[Side, LegGait]) -> Side | None:
    """The leg whose swing was taken the wrong way round, if any.

    A running thigh turns forward much as it turns back, so its own signal hardly tells. But legs swing in turn.
    """
    left, right = (gaits[side] for side in SIDES)
    if not left.bouts or not right.bouts:
        return None
    right_dps = np.interp(left.time_s, right.time_s, right.rate_dps, left=0, right=0)
    if left.rate_dps @ right_dps <= _TOGETHER * np.linalg.norm(left.rate_dps) * np.linalg.norm(right_dps):
        return None
    leads = {side: swing_lead(gaits[side].rate_dps, 1 / np.median(np.diff(gaits[side].time_s))) for side in SIDES}
    weaker = min(SIDES, key=leads.__getitem__)
    return weaker if leads[weaker] < _DOUBTFUL_LEAD else None


def misalignment(gaits: Mapping[Side, LegGait], strides: Strides) -> str | None:
    """The sign that the clocks disagree, or None. A small fixed offset cannot be told from a limp."""
    if min(strides.of_side(side).sum() for side in SIDES) < _FEWEST_STRIDES:
        return None
    swings_s = {side: gaits[side].events.times("MS") for side in SIDES}
    # One sensor may have lost samples, so only the leg that fares better counts.
    alone = [~inside(swings_s[side], _widened(gaits[other_side(side)])) for side in SIDES]
    if min(share.mean() for share in alone) > 0.05 and min(share.sum() for share in alone) >= 2:
        return "each leg walks at times when the other does not"
    phase = _phases(swings_s["left"], swings_s["right"])
    if len(phase) < _FEWEST_STRIDES or np.mean((phase < _ALTERNATION[0]) | (phase > _ALTERNATION[1])) > _MOST_STRAYS:
        return "the legs do not take turns"
    if _drifts(phase):
        return "one leg's steps drift against the other's"
    if _leaves_the_ground(gaits, strides):
        return "one foot seems to lift before the other lands"
    if _rhythm_is_shifted(strides):
        return "one leg's changes of pace come strides after the other's"
    return None


def _widened(gait: LegGait) -> list[tuple[float, float]]:
    return [(start_s - 1.0, end_s + 1.0) for start_s, end_s in gait.bouts]


def _phases(own_s: Floats, other_s: Floats) -> Floats:
    """Where each of the other leg's times lies within an ordinary cycle of this one, from 0 to 1."""
    cycle_s = np.diff(own_s)
    index = np.searchsorted(own_s, other_s) - 1
    within = (index >= 0) & (index < len(cycle_s))
    index, other_s = index[within], other_s[within]
    ordinary = cycle_s[index] < 1.5 * np.median(cycle_s)
    return np.asarray(((other_s - own_s[index]) / cycle_s[index])[ordinary])


def _drifts(phase: Floats) -> bool:
    """A clock that runs fast moves the phase along a straight line; a change of gait does not."""
    if len(phase) < 30:
        return False
    changes = np.diff([np.median(part) for part in np.array_split(phase, 5)])
    total = changes.sum()
    return bool(abs(total) > 0.8 * _FURTHEST_DRIFT and np.all(changes / total > 0.12))


def _leaves_the_ground(gaits: Mapping[Side, LegGait], strides: Strides) -> bool:
    """Whoever spends this long in stance walks, and a walker always has a foot down."""
    if np.median((strides.stance_time_s / strides.stride_time_s)[strides.counted]) < _WALKING_STANCE_SHARE:
        return False
    for side in SIDES:
        toe_off_s = (strides.start_s + strides.stance_time_s)[strides.of_side(side)]
        strikes_s = gaits[other_side(side)].events.times("HS")
        if np.median(strikes_s[nearest(strikes_s, toe_off_s)] - toe_off_s) > _MOST_FLIGHT_S:
            return True
    return False


def _rhythm_is_shifted(strides: Strides) -> bool:
    """Overlapping strides share a step, so their times vary together. An offset of whole strides moves that match."""
    rows = [strides.of_side(side) for side in SIDES]
    if min(chosen.sum() for chosen in rows) < _FEWEST_FOR_RHYTHM:
        return False
    middle_s = (strides.start_s + strides.end_s) / 2
    step_s = float(np.median(strides.stride_time_s[strides.counted])) / 2
    left, right = (_wobble(strides.stride_time_s[chosen]) for chosen in rows)
    lags = np.arange(-_FURTHEST_STEPS, _FURTHEST_STEPS + 1)
    at_s = middle_s[rows[0]] + step_s * lags[:, None]
    shifted = np.interp(at_s, middle_s[rows[1]], right, left=0, right=0)
    match = shifted @ left / np.maximum(np.linalg.norm(shifted, axis=1) * np.linalg.norm(left), 1e-12)
    evidence = np.arctanh(np.clip(match, -0.99, 0.99)) * np.sqrt(np.count_nonzero(shifted, axis=1))
    near = evidence[abs(lags) <= 1].max()
    return bool(evidence[abs(lags) > 1].max() > max(4.5, near + 2.5))


def _wobble(stride_time_s: Floats) -> Floats:
    """Stride times less their trend, with the effect of single odd strides limited."""
    wobble = stride_time_s - moving_mean(stride_time_s, 9)
    limit = 3 * np.median(abs(wobble))
    return np.asarray(np.clip(wobble, -limit, limit))
