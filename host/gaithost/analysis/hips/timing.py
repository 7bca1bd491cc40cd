"""Places the toe off and heel strike of each swing.

Hip angles do not show the foot touch the floor. Each event is therefore the mean of two landmarks that err in
different people, and every length of time is a share of the swing's own, so that no speed is favoured.
"""

from dataclasses import dataclass

import numpy as np

from gaithost.analysis.hips.swings import Swings
from gaithost.analysis.signal import Stretch
from gaithost.analysis.windows import running_median
from gaithost.arrays import Floats, Span
from gaithost.events import SIDES, Events

_POINTS = 65
_REACH_RISES = 2.2
_BLUR_POINTS = 2.6
# The knee bends before the toe leaves, which flexes the hip by about this much whatever the step's length.
_PRE_SWING_DEG = 9.0
_MOST_PRE_SWING_SHARE = 0.65
_REACHED_SHARE = 0.9
_LONGEST_LANDING_RISES = 1.6
_EDGE_STEPS = 0.1


@dataclass(frozen=True, eq=False)
class Bout:
    span: Span
    events: Events


@dataclass(frozen=True, eq=False)
class _Landmarks:
    """Times in each swing."""

    lifted_s: Floats
    """The hip has flexed by what it does before toe off."""
    fastest_s: Floats
    reached_s: Floats
    """The thigh is all but fully forward."""


def time_bout(hips: Stretch, swings: Swings) -> Bout:
    start_s, end_s = hips.span
    step_s = float(np.median(np.diff(swings.middle_s) if len(swings) < 3 else _two_steps(swings.middle_s) / 2))
    rise_s = np.maximum(running_median(swings.rise_s, 2), 2 / hips.rate_hz)
    marks = _landmarks(hips, swings, rise_s)
    toe_off_s = np.minimum((marks.lifted_s + marks.fastest_s) / 2, marks.reached_s)

    # The heel lands midway between the thigh's arrival and the other hip's fastest flexion, unless the patient waits.
    landing_s = np.clip((marks.fastest_s[1:] - marks.reached_s[:-1]) / 2, 0, _LONGEST_LANDING_RISES * rise_s[:-1])
    # No swing follows the last one, so it lands as that leg's earlier ones did.
    earlier_s = landing_s[-2::-2][:3] if len(landing_s) > 1 else landing_s
    shrunk = min(float(swings.rise_s[-1] / rise_s[-1]), 1.0) if end_s - marks.reached_s[-1] > step_s / 2 else 1.0
    strike_s = marks.reached_s + np.append(landing_s, shrunk * np.median(earlier_s))
    leg = swings.leg

    if (lead_in_s := _strike_before_first_swing(hips, swings, toe_off_s, strike_s, step_s)) is not None:
        strike_s, strike_leg = np.append(lead_in_s, strike_s), np.append(1 - leg[0], leg)
    else:
        strike_leg = leg
    landed = strike_s < end_s + _EDGE_STEPS * step_s
    # A swing that the stretch's edge cuts has no toe off to be seen.
    lifted = (toe_off_s > start_s + rise_s / 2) & (toe_off_s < end_s - rise_s / 2)
    strike_s = np.clip(strike_s, start_s, end_s)
    events = Events.merged(
        part
        for index, side in enumerate(SIDES)
        for part in (
            Events.of(strike_s[landed & (strike_leg == index)], "HS", side),
            Events.of(toe_off_s[lifted & (leg == index)], "TO", side),
        )
    )
    # N steps take N step times. Where the samples end in mid-step, the walk lasts to their end.
    first_s, last_s = min(strike_s[0] - step_s, toe_off_s[0]), strike_s[-1]
    return Bout((max(float(first_s), start_s), end_s if end_s - last_s < step_s / 2 else float(last_s)), events)


def _two_steps(times_s: Floats) -> Floats:
    return times_s[2:] - times_s[:-2]


def _strike_before_first_swing(
    hips: Stretch, swings: Swings, toe_off_s: Floats, strike_s: Floats, step_s: float
) -> float | None:
    """A stretch that starts in mid-walk may hold a heel strike whose swing came before it."""
    whole = swings.size_deg[0] > 0.75 * np.median(swings.size_deg[1:5])
    time_s = float(toe_off_s[0] - np.median((toe_off_s[1:] - strike_s[:-1])[:4]))
    return time_s if whole and -_EDGE_STEPS < (time_s - hips.start_s) / step_s < 0.6 else None


def _landmarks(hips: Stretch, swings: Swings, rise_s: Floats) -> _Landmarks:
    spacing_s = 2 * _REACH_RISES * rise_s / (_POINTS - 1)
    first_s = swings.middle_s - _REACH_RISES * rise_s
    angle = _swinging_hip(hips, swings, first_s, spacing_s)
    point, rows = np.arange(_POINTS), np.arange(len(swings))

    lowest = angle[:, : _POINTS // 2].argmin(axis=1)
    highest = _POINTS // 2 + angle[:, _POINTS // 2 :].argmax(axis=1)
    rising = (point >= lowest[:, None]) & (point <= highest[:, None])
    flexed_deg = angle - angle[rows, lowest][:, None]
    range_deg = flexed_deg[rows, highest]

    def reaches(level_deg: Floats) -> Floats:
        after = np.maximum((rising & (flexed_deg >= level_deg[:, None])).argmax(axis=1), 1)
        above, below = flexed_deg[rows, after], flexed_deg[rows, after - 1]
        return np.asarray(after - np.clip((above - level_deg) / np.maximum(above - below, 1e-9), 0, 1))

    # The centre of the speed's peak, as the single fastest sample jumps about with noise.
    speed = np.where(rising, np.gradient(angle, axis=1), 0)
    weight = np.maximum(speed - 0.8 * speed.max(axis=1, keepdims=True), 0) + 1e-12
    fastest = weight @ point / weight.sum(axis=1)
    lifted = reaches(np.minimum(_PRE_SWING_DEG, _MOST_PRE_SWING_SHARE * range_deg))
    return _Landmarks(*(first_s + at * spacing_s for at in (lifted, fastest, reaches(_REACHED_SHARE * range_deg))))


def _swinging_hip(hips: Stretch, swings: Swings, first_s: Floats, spacing_s: Floats) -> Floats:
    """A row of `_POINTS` angles around each swing, smoothed in proportion to how long the swing takes."""
    edges = (first_s[:, None] + spacing_s[:, None] * (np.arange(_POINTS + 1) - 0.5) - hips.start_s) * hips.rate_hz
    first, stop = int(np.floor(edges.min())) - 1, int(np.ceil(edges.max())) + 2
    samples = np.arange(first, stop)
    sums = np.cumsum(hips.values[:, np.clip(samples, 0, hips.values.shape[1] - 1)], axis=1)
    means = np.empty((len(swings), _POINTS))
    for leg, leg_sums in enumerate(sums):
        rows = swings.leg == leg
        means[rows] = np.diff(np.interp(edges[rows], samples + 0.5, leg_sums)) / np.diff(edges[rows])
    point = np.arange(_POINTS)
    blur = np.exp(-0.5 * ((point[:, None] - point) / _BLUR_POINTS) ** 2)
    return np.asarray(means @ (blur / blur.sum(axis=0)))
