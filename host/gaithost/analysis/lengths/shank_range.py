"""How far the shank turns in a stride. One gyro axis is enough."""

import numpy as np

from gaithost.analysis.signal import evenly_spaced, midpoint_sums, sampled
from gaithost.arrays import Floats

_POINTS = 48
_STRIDES_AT_ONCE = 1000


def shank_ranges_deg(time_s: Floats, rate_dps: Floats, start_s: Floats, end_s: Floats) -> Floats:
    """From the evenly sampled rate about the swing axis. NaN for a stride that has no samples, or a gap."""
    ranges_deg = np.full(len(start_s), np.nan)
    if len(time_s) < 2:
        return ranges_deg
    interval_s = float(np.median(np.diff(time_s[:100])))
    first, stop = np.searchsorted(time_s, start_s), np.searchsorted(time_s, end_s)
    whole = np.flatnonzero(stop - first >= np.maximum((end_s - start_s) / interval_s - 2, 2))
    for offset in range(0, len(whole), _STRIDES_AT_ONCE):
        rows = whole[offset : offset + _STRIDES_AT_ONCE]
        near = slice(max(first[rows[0]] - 1, 0), stop[rows[-1]] + 1)
        at_s = evenly_spaced(start_s[rows], end_s[rows], _POINTS)
        angle_deg = sampled(time_s[near], midpoint_sums(rate_dps[near]) * interval_s, at_s)
        # The shank stands much the same at every landing, so what is usually left over is the gyro's drift.
        drift_dps = np.median((angle_deg[:, -1] - angle_deg[:, 0]) / (end_s - start_s)[rows])
        ranges_deg[rows] = np.ptp(angle_deg - drift_dps * at_s, axis=1)
    return ranges_deg
