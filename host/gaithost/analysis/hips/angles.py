"""Flexion, extension and range of motion of each stride, and the mean curve of each hip."""

from dataclasses import dataclass

import numpy as np

from gaithost.analysis.hips.flexion import Walking
from gaithost.analysis.signal import lowpass
from gaithost.analysis.strides import Strides
from gaithost.arrays import Floats
from gaithost.events import SIDES

CYCLE_PCT = np.linspace(0, 100, 51)
_HARMONICS = 8


@dataclass(frozen=True, eq=False)
class StrideAngles:
    """A row per stride."""

    cycle_deg: Floats
    """The stride's own hip at each of `CYCLE_PCT`."""

    @property
    def flexion_deg(self) -> Floats:
        return np.asarray(self.cycle_deg.max(axis=1))

    @property
    def extension_deg(self) -> Floats:
        """Positive behind upright, and negative for a hip that never gets there."""
        return np.asarray(-self.cycle_deg.min(axis=1))

    @property
    def range_of_motion_deg(self) -> Floats:
        return self.flexion_deg + self.extension_deg


def stride_angles(walking: Walking, strides: Strides) -> StrideAngles:
    cycle_deg = np.full((len(strides), len(CYCLE_PCT)), np.nan)
    for stretch, _ in walking:
        start_s, end_s = stretch.span
        here = (strides.start_s >= start_s) & (strides.end_s <= end_s)
        if not here.any():
            continue
        # Noise would otherwise add to every peak. A quick stride sets the cutoff, so that none is flattened.
        cutoff_hz = _HARMONICS / float(np.percentile(strides.stride_time_s[here], 20))
        time_s = stretch.time_s
        for side, angle in zip(SIDES, lowpass(stretch.values, stretch.rate_hz, cutoff_hz), strict=True):
            rows = here & (strides.side == side)
            at_s = strides.start_s[rows, None] + strides.stride_time_s[rows, None] * CYCLE_PCT / 100
            cycle_deg[rows] = np.interp(at_s, time_s, angle)
    return StrideAngles(cycle_deg)


def sag_deg(angles: StrideAngles, strides: Strides) -> float | None:
    """How far the hips' mean angle moved towards flexion from the first four strides to the last four."""
    means_deg = angles.cycle_deg[strides.counted].mean(axis=1)
    return float(np.median(means_deg[-4:]) - np.median(means_deg[:4])) if len(means_deg) >= 8 else None
