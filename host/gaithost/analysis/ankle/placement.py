"""Places toe off before each swing and heel strike after it, to a fraction of a sample."""

import numpy as np

from gaithost.analysis.ankle.jolts import Jolts
from gaithost.analysis.ankle.swings import Swings
from gaithost.analysis.signal import lowpass, refined_peaks
from gaithost.analysis.windows import window_rows
from gaithost.arrays import Floats, Ints

_LANDING_CUTOFF_HZ = 25.0
_LANDING_LEAD_S = 0.03
_LANDING_WINDOW_S = 0.25
_LANDING_LATEST_S = 0.17
_LANDING_LEAST_SHARE = 0.2  # Of the deepest minimum in the window: a shallower one is a ripple.
_LANDING_LAG_S = 0.010  # Against motion capture, the first minimum after the swing comes just after the heel lands.

_SOFT_SHARE = 0.12  # Of the swing's peak: a landing that turns back more slowly has no dip to speak of.
_FLAT_SHARE = 0.04  # It lands where the rate first comes this close to its lowest.
_SOFT_LEG_SHARE = 0.3  # A leg with more such landings is timed by its jolts.
_CLEAR_JOLT = 4.0
_FAINT_JOLT = 2.0
_APART_S = 0.08
_SECOND_HUMP_S = 0.4
_COLLAPSE_SHARE = 0.6  # A landing brings the rate below this share of the peak,
_COLLAPSE_S = 0.06  # within this time. A jolt before that is a scuff.

# The push-off trough comes before the toe leaves and the zero crossing after it; it leaves on the climb between.
_LIFT_CUTOFF_HZ = 4.0
_LIFT_WINDOW_S = 0.25
_LIFT_DEPTH_SHARE = 0.65  # The first estimate: where the climb passes this share of the trough.
_LIFT_LAG_S = 0.012
_LIFT_EARLIEST_S = 0.2
_CROSSING_LAG_S = 0.068  # The second estimate: this long before the zero crossing.
_CROSSING_WEIGHT = 0.3
_USUAL_CLIMB_S = 0.04
_MOST_SHIFT_S = 0.035
_WEAK_TO_FIRM_DPS = 70.0, 140.0

_HESITATION_S = 0.6
_HESITATION_HUMP_DPS = 8.0
_HESITATION_DEPTH_RATIO = 1.5


def heel_strikes_s(rate_dps: Floats, rate_hz: float, swings: Swings, jolts: Jolts) -> Floats:
    """Seconds from the first sample, as the jolts are; NaN where the signal ends first.

    A leg that rolls over its heel lands at the dip after its swing. A stiff or shuffling leg has no such dip, or two,
    and lands at its jolt. The two lie apart, so the leg gets one of them: a mixture would pass for variability.
    """
    dips_s, dips_dps = _dips(rate_dps, rate_hz, swings)
    jolts_s = jolts.onset_s
    at_jolt_dps = rate_dps[np.rint(jolts_s * rate_hz).astype(np.intp).clip(0, len(rate_dps) - 1)]
    soft = np.minimum(at_jolt_dps, dips_dps / 2) > -_SOFT_SHARE * swings.peak_dps
    jolted = jolts.clarity > _CLEAR_JOLT
    if soft.sum() > 1 + _SOFT_LEG_SHARE * len(swings) and jolted.mean() > 0.5:
        strikes_s = np.where(jolts.clarity > _FAINT_JOLT, jolts_s, dips_s)
    else:  # Even so, a stride on the stairs or on the spot may lack the dip.
        strikes_s = np.where(soft & jolted & (np.abs(jolts_s - dips_s) > _APART_S), jolts_s, dips_s)
    whole = (swings.stop < len(rate_dps)) & (strikes_s + _LANDING_LAG_S < (len(rate_dps) - 1.5) / rate_hz)
    return np.where(whole, strikes_s, np.nan)


def landing_windows_s(rate_dps: Floats, rate_hz: float, swings: Swings) -> tuple[Floats, Floats]:
    """When each foot may have landed: from just before its swing slows until well after, but before mid-stance."""
    rows = window_rows(swings.peak, round(_SECOND_HUMP_S * rate_hz), len(rate_dps))
    fast = np.logical_and.accumulate(rate_dps[rows] > _COLLAPSE_SHARE * swings.peak_dps[:, None], axis=1)
    slowed_s, stop_s = (swings.peak + fast.sum(axis=1)) / rate_hz, swings.stop / rate_hz
    mid_stance_s = (stop_s + np.append(swings.start[1:] / rate_hz, np.inf)) / 2
    return slowed_s - _COLLAPSE_S, np.minimum(mid_stance_s, stop_s + _SECOND_HUMP_S)


def _dips(rate_dps: Floats, rate_hz: float, swings: Swings) -> tuple[Floats, Floats]:
    """The landing by the first minimum after each swing, and that minimum's rate."""
    sharp_dps = lowpass(rate_dps, rate_hz, _LANDING_CUTOFF_HZ)
    lead = max(1, round(_LANDING_LEAD_S * rate_hz))
    rows = window_rows(swings.stop - lead, lead + round(_LANDING_WINDOW_S * rate_hz) + 1, len(rate_dps))
    landing_dps = sharp_dps[rows]
    deepest_dps = landing_dps.min(axis=1)
    flat = deepest_dps > -_SOFT_SHARE * swings.peak_dps
    level_dps = np.where(flat, deepest_dps + _FLAT_SHARE * swings.peak_dps, _LANDING_LEAST_SHARE * deepest_dps)
    deep = landing_dps[:, :-1] <= level_dps[:, None]
    minima = deep & (np.diff(landing_dps) > 0)
    first = rows[np.arange(len(rows)), np.where(minima.any(axis=1), minima.argmax(axis=1), landing_dps.argmin(axis=1))]
    dips_s = np.minimum(refined_peaks(sharp_dps, first), swings.stop + _LANDING_LATEST_S * rate_hz) / rate_hz
    return dips_s - _LANDING_LAG_S, sharp_dps[first]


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
    # After a weak push-off the rate climbs slowly, with the foot already off, so toe off lies nearer the trough.
    deepest = push_dps.argmin(axis=1)
    slowness_s = np.clip(lifts_s - rows[np.arange(len(rows)), deepest] / rate_hz - _USUAL_CLIMB_S, 0, _MOST_SHIFT_S)
    lifts_s -= slowness_s * np.interp(-trough_dps, _WEAK_TO_FIRM_DPS, (1, 0)) * (deepest > 0)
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
