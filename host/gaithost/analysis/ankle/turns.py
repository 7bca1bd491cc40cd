"""Turns: runs of strides over which the leg's heading changes."""

import numpy as np

from gaithost.analysis.spans import runs
from gaithost.arrays import Floats, Span

_TURNING_DEG_PER_STRIDE, _LEAST_TURN_DEG = 15.0, 45.0


def find_turns(gyro_dps: Floats, axis: Floats, rate_hz: float, start_s: Floats, end_s: Floats) -> list[Span]:
    """Takes the three gyro axes and each stride's ends, in seconds from the first sample.

    The shank stands the same way at every heel strike, so whatever rotation is left after a stride is a turn.
    The usual remainder, from bias and from the leg's own circling, is taken off.
    """
    if len(start_s) < 3:
        return []
    angles_deg = np.cumsum(gyro_dps, axis=1) / rate_hz
    change_deg = (angles_deg[:, (end_s * rate_hz).astype(int)] - angles_deg[:, (start_s * rate_hz).astype(int)]).T
    change_deg -= np.outer(change_deg @ axis, axis)
    change_deg -= np.median(change_deg, axis=0)
    first, stop = runs(np.linalg.norm(change_deg, axis=1) > _TURNING_DEG_PER_STRIDE)
    return [
        (float(start_s[a]), float(end_s[b - 1]))
        for a, b in zip(first, stop, strict=True)
        if np.linalg.norm(change_deg[a:b].cumsum(axis=0), axis=1).max() >= _LEAST_TURN_DEG
    ]
