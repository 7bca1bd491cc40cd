"""The midpoint search and event algorithm of Spelitz 2020 (6.3-6.5), in percent of the cycle throughout."""

import numpy as np

from gaithost.analysis.plates.approach import MIDDLE, SMOOTHING_PCT, Approach
from gaithost.analysis.plates.clock import DOUBLE_SUPPORT_PCT, EARLIEST_PCT, STEP_PCT, Clock
from gaithost.analysis.plates.loads import Loads
from gaithost.analysis.plates.search import box_mean, changes, first_true, last_true, lowest
from gaithost.analysis.plates.transfers import Transfers
from gaithost.analysis.spans import runs
from gaithost.arrays import Floats

_SINGLE_SUPPORT_REACH_PCT = 45
_SECTION_PCT = np.arange(EARLIEST_PCT - _SINGLE_SUPPORT_REACH_PCT, EARLIEST_PCT + 101 + _SINGLE_SUPPORT_REACH_PCT)
_SPLIT_SMOOTHING_PCT = 17
_FEET_APART_MM = 200.0


def thesis_transfers(loads: Loads, clock: Clock, walked: Transfers) -> Transfers:
    """One midpoint for each of the clock's steps while the patient `walked`: the search finds one in any noise."""
    taken = np.split(clock.step_of(walked.middle_s, walked.onto), np.flatnonzero(np.diff(walked.bout)) + 1)
    steps = np.unique(np.concatenate([np.arange(bout.min(), bout.max() + 1) for bout in taken]))
    centres_pct = STEP_PCT * steps + DOUBLE_SUPPORT_PCT / 2
    time_s = clock.time_at(centres_pct[:, None] + _SECTION_PCT)
    toward = np.where(steps % 2, 1.0, -1.0)[:, None]
    sideways_mm = toward * loads.at(loads.static_cop_mm[0], time_s)
    difference_n = toward * loads.at(loads.force_n[1] - loads.force_n[0], time_s)
    sections = zip(sideways_mm, difference_n, box_mean(difference_n, _SPLIT_SMOOTHING_PCT), strict=True)
    middle_s = clock.time_at(centres_pct + np.array([midpoint_offset_pct(*section) for section in sections]))

    found = np.flatnonzero(np.isfinite(middle_s))
    found = found[np.argsort(middle_s[found], kind="stable")]
    sample = np.searchsorted(loads.time_s, middle_s[found])
    return Transfers(steps[found] % 2, sample, sample, middle_s[found], walked.cycle_s)


def midpoint_offset_pct(sideways_mm: Floats, difference_n: Floats, smooth_n: Floats) -> float:
    """The midpoint nearest to the machine's, or NaN. Both signals rise toward the foot that takes the weight."""
    offsets_pct, start = [], 0
    for first, stop in zip(*runs(smooth_n > (smooth_n.min() + smooth_n.max()) / 2), strict=True):
        peak = first + int(difference_n[first:stop].argmax())
        low = start + int(sideways_mm[start : peak + 1].argmin())
        high = low + int(sideways_mm[low : peak + 1].argmax())
        start = peak
        beyond_mm = sideways_mm[low : high + 1] - (sideways_mm[low] + sideways_mm[high]) / 2
        if beyond_mm[-1] > 0:
            before = np.flatnonzero(beyond_mm <= 0)[-1]
            offsets_pct.append(_SECTION_PCT[low + before + (beyond_mm[before + 1] <= -beyond_mm[before])])
    allowed = [float(offset) for offset in reversed(offsets_pct) if EARLIEST_PCT <= offset < EARLIEST_PCT + 100]
    return min(allowed, key=abs, default=np.nan)


def thesis_event_s(approach: Approach) -> Floats:
    """Algorithm 6.1: from the last peak of the effort still to come, down to the calmest centre of pressure."""
    plate_mm = approach.loads.plate_mm
    own_mm, other_mm = (0.0, 0.0) if plate_mm is None else (approach.own(plate_mm), approach.other(plate_mm))
    own_n, other_n, earliest = approach.own_n, approach.other_n, approach.earliest
    distance_mm = np.hypot(own_mm - other_mm, _FEET_APART_MM)
    to_balance = (other_n - own_n) * distance_mm  # M1
    to_lift = (1 - approach.share) * distance_mm  # M2*
    speed = np.hypot(changes(approach.share * _FEET_APART_MM), changes(other_mm + approach.share * (own_mm - other_mm)))
    near = SMOOTHING_PCT // 2

    lift_trend = box_mean(changes(to_lift), SMOOTHING_PCT)
    rough_peak = last_true(lift_trend >= 0, earliest, MIDDLE, earliest)
    rough_valley = last_true(lift_trend <= 0, earliest, rough_peak - 1, earliest)
    peak = lowest(-to_lift, np.maximum(earliest, rough_peak - near), np.minimum(MIDDLE, rough_peak + near))
    valley = lowest(to_lift, np.minimum(np.maximum(earliest, rough_valley - near), peak), peak)
    balance_peak = last_true(changes(to_balance) >= 0, valley, peak, valley)

    speed_trend = changes(box_mean(speed, SMOOTHING_PCT))
    onward = first_true(speed_trend > 0, balance_peak + 1, MIDDLE, balance_peak + 1) - 1
    calmest = last_true(speed_trend <= 0, valley + 1, onward, onward)
    event = lowest(speed, np.maximum(calmest - near, valley), np.minimum(calmest + near, MIDDLE))
    return approach.time_of(np.maximum(event, approach.last_turn))
