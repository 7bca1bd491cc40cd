"""One level for a session or a day, in which it may have changed."""

import numpy as np

from gaithost.arrays import Floats
from gaithost.calendar_days import days_of
from gaithost.cue_log import CueLog
from gaithost.recording import Recording
from gaithost.result import Metric, Table

_NOT_LOGGED = "as set at the start: this board's firmware did not log changes"


def usual_level_pct(levels_pct: Floats) -> float:
    """The level of most cued strides; 0 if none was cued, and NaN if none is known."""
    cued, counts = np.unique(levels_pct[levels_pct > 0], return_counts=True)
    if len(cued):
        return float(cued[counts.argmax()])
    return 0.0 if np.any(levels_pct == 0) else np.nan


def level_metric(stride_levels_pct: Floats, log: CueLog, is_setting: bool) -> Metric:
    levels_pct = stride_levels_pct if len(stride_levels_pct) else log.level_pct
    usual_pct = usual_level_pct(levels_pct)
    if np.isnan(usual_pct):
        return Metric.unknown("%", "the level was not logged")
    value = int(usual_pct) if usual_pct.is_integer() else usual_pct
    share = np.mean(stride_levels_pct == usual_pct) if len(stride_levels_pct) else 1
    note = f"the level changed: this one held for {share:.0%} of the strides" if share < 1 else None
    if is_setting:
        return Metric(value, "%", "estimated", note=note or _NOT_LOGGED)
    return Metric(value, "%", note=note)


def daily_levels(days: Table, strides: Table, stride_levels_pct: Floats, recording: Recording) -> Floats:
    """NaN for a day with no stride."""
    day = np.searchsorted(days_of(recording)[1], strides["start_s"], "right") - 1
    return np.array([usual_level_pct(stride_levels_pct[day == number]) for number in range(len(days["steps"]))])
