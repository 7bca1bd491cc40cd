"""The hip angles as the analysis needs them."""

from dataclasses import replace

import numpy as np

from gaithost.analysis.signal import Stretch, sampled, stretches
from gaithost.events import SIDES
from gaithost.recording import Recording

CHANNELS = ("left_hip_deg", "right_hip_deg")
_RATE_HZ = 50.0
_SLOWEST_HOLD_S = 0.25


def unusable(recording: Recording) -> str | None:
    """Why steps cannot be counted, if so. One hip alone does not show whether the legs take turns."""
    for side, name in zip(SIDES, CHANNELS, strict=True):
        if not np.isfinite(recording.channels.get(name, np.zeros(0))).any():
            return f"there are no samples of the {side} hip"
    return None


def hip_stretches(recording: Recording) -> list[Stretch]:
    """Left and right at one rate, whatever the file's."""
    lag_s = _hold_s(recording) / 2
    found = stretches(recording, CHANNELS, _RATE_HZ)
    return [_advanced(stretch, lag_s) for stretch in found] if lag_s else found


def _hold_s(recording: Recording) -> float:
    """For how long a value is repeated, where a slow sensor is logged at a fast one's rate; otherwise 0."""
    left, right = (recording.channels[name] for name in CHANNELS)
    changes = np.flatnonzero((np.diff(left) != 0) | (np.diff(right) != 0))
    if len(changes) < 10 or np.percentile(np.diff(changes), 25) < 3:
        return 0.0
    hold_s = float(np.median(np.diff(recording.time_s[changes])))
    return hold_s if hold_s < _SLOWEST_HOLD_S else 0.0


def _advanced(stretch: Stretch, lag_s: float) -> Stretch:
    """Makes up for the delay of a repeated value, which is on average half the time that it is held."""
    return replace(stretch, values=sampled(stretch.time_s, stretch.values, stretch.time_s + lag_s))
