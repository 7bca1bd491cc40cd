"""Places toe off before each swing and heel strike after it, to a fraction of a sample."""

import numpy as np

from gaithost.analysis.ankle.swings import Swings
from gaithost.analysis.signal import lowpass, refined_peaks
from gaithost.analysis.windows import window_rows
from gaithost.arrays import Floats, Ints

_LANDING_CUTOFF_HZ = 25.0
_LANDING_WINDOW_S = 0.25
_LANDING_LATEST_S = 0.17
_LANDING_LEAST_SHARE = 0.2  # Of the deepest minimum in the window: a shallower one is a ripple.
_LANDING_LAG_S = 0.010  # Against motion capture, the first minimum after the swing comes just after the heel lands.

_SOFT_SHARE = 0.12  # Of the swing's peak: a landing that turns back more slowly is placed by its jolt.
_JOLT_WINDOW_S = 0.15, 0.3  # Before and after the end of the swing.
_JOLT_ONSET_SHARE = 0.6
_JOLT_PROMINENCE = 5.0

# The push-off trough comes before the toe leaves and the zero crossing after it; it leaves on the climb between.
_LIFT_CUTOFF_HZ = 4.0
_LIFT_WINDOW_S = 0.25
_LIFT_DEPTH_SHARE = 0.65  # The first estimate: where the climb passes this share of the trough.
_LIFT_LAG_S = 0.012
_LIFT_EARLIEST_S = 0.2
_CROSSING_LAG_S = 0.068  # The second estimate: this long before the zero crossing.
_CROSSING_WEIGHT = 0.3

_HESITATION_S = 0.6
_HESITATION_HUMP_DPS = 8.0
_HESITATION_DEPTH_RATIO = 1.5


def heel_strikes_s(rate_dps: Floats, rate_hz: float, swings: Swings) -> Floats:
    """Seconds from the first sample; NaN where the signal ends first."""
    sharp_dps = lowpass(rate_dps, rate_hz, _LANDING_CUTOFF_HZ)
    lead = max(1, round(0.03 * rate_hz))
    rows = window_rows(swings.stop - lead, lead + round(_LANDING_WINDOW_S * rate_hz) + 1, len(rate_dps))
    landing_dps = sharp_dps[rows]
    deep = landing_dps[:, :-1] <= _LANDING_LEAST_SHARE * landing_dps.min(axis=1, keepdims=True)
    minima = deep & (np.diff(landing_dps) > 0)
    first = rows[np.arange(len(rows)), np.where(minima.any(axis=1), minima.argmax(axis=1), landing_dps.argmin(axis=1))]
    strikes_s = np.minimum(refined_peaks(sharp_dps, first), swings.stop + _LANDING_LATEST_S * rate_hz) / rate_hz

    # A stiff leg lands with no backward turn, even on a second forward hump. The jolt is then all that shows it.
    soft = np.flatnonzero(sharp_dps[first] > -_SOFT_SHARE * swings.peak_dps)
    rows = window_rows(
        swings.stop[soft] - round(_JOLT_WINDOW_S[0] * rate_hz), round(sum(_JOLT_WINDOW_S) * rate_hz), len(rate_dps)
    )
    jolts = np.abs(np.diff(sharp_dps[rows], 2))
    onset = (jolts >= _JOLT_ONSET_SHARE * jolts.max(axis=1, keepdims=True)).argmax(axis=1)
    clear = jolts.max(axis=1) > _JOLT_PROMINENCE * np.median(jolts, axis=1)
    strikes_s[soft[clear]] = (rows[np.arange(len(rows)), onset + 1] / rate_hz)[clear]
    return np.where((first < len(rate_dps) - 1) & (swings.stop < len(rate_dps)), strikes_s - _LANDING_LAG_S, np.nan)


def toe_offs_s(rate_dps: Floats, rate_hz: float, swings: Swings) -> Floats:
    """Seconds from the first sample; NaN where the signal starts too late."""
    slow_dps = lowpass(rate_dps, rate_hz, _LIFT_CUTOFF_HZ)
    width = round(_LIFT_WINDOW_S * rate_hz) + 2
    rows = window_rows(_swing_starts(slow_dps, rate_hz, swings) + 2 - width, width, len(rate_dps))
    push_dps = slow_dps[rows]
    trough_dps = np.minimum(push_dps.min(axis=1), 0)

    def last_rise_s(level_dps: Floats) -> Floats:
        each = np.arange(len(rows))
        below = width - 2 - (push_dps[:, -2::-1] <= level_dps[:, None]).argmax(axis=1)
        rise_dps = np.maximum(push_dps[each, below + 1] - push_dps[each, below], 1e-9)
        between = np.clip((level_dps - push_dps[each, below]) / rise_dps, 0, 1)
        return np.asarray((rows[each, below] + between) / rate_hz)

    crossing_s = last_rise_s(np.zeros(len(rows)))
    climb_s = np.maximum(last_rise_s(_LIFT_DEPTH_SHARE * trough_dps) - _LIFT_LAG_S, crossing_s - _LIFT_EARLIEST_S)
    lifts_s = climb_s + _CROSSING_WEIGHT * (crossing_s - _CROSSING_LAG_S - climb_s)
    return np.where((swings.start > 0) & (lifts_s > 0), lifts_s, np.nan)


def _swing_starts(slow_dps: Floats, rate_hz: float, swings: Swings) -> Ints:
    """A hesitant leg wavers between its push-off and its main swing; the swing starts after that push-off."""
    width = round(_HESITATION_S * rate_hz)
    rows = window_rows(swings.start - width, width + 1, len(slow_dps))
    mid_stance = (swings.start + np.append(-2 * width, swings.stop)[:-1]) // 2
    before_dps = np.where(rows >= mid_stance[:, None], slow_dps[rows], 0)
    push_off = before_dps.argmin(axis=1)
    forward = (before_dps > 0) & (np.arange(width + 1) > push_off[:, None])
    first_forward = forward.argmax(axis=1)
    wavering_dps = np.where(np.arange(width + 1) >= first_forward[:, None], before_dps, 0).min(axis=1)
    humped = np.where(forward, before_dps, 0)[:, : -round(0.05 * rate_hz)].max(axis=1) > _HESITATION_HUMP_DPS
    hesitant = humped & (before_dps.min(axis=1) < _HESITATION_DEPTH_RATIO * wavering_dps - _HESITATION_HUMP_DPS)
    return np.where(hesitant, np.minimum(swings.start - width + first_forward + 1, swings.start), swings.start)
