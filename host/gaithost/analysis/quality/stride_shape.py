"""What the usual stride looks like in a few seconds of one sensor, found from its rhythm and with no events."""

from dataclasses import dataclass

import numpy as np

from gaithost.analysis.quality.excerpts import RATE_HZ, smoothed
from gaithost.analysis.quality.rhythm import period
from gaithost.analysis.windows import neighbourhoods
from gaithost.arrays import Floats

_POINTS = 40
_LONGEST_STRIDE_S = 4.0
_LEAST_SD_DPS = 4.0
_MID_STANCE = slice(18, 25)
_FIFTH_REACH = 4


@dataclass(frozen=True)
class StrideShape:
    """The turn rate about the axis of swing, from one forward peak to the next. Shares are of that rate's range."""

    stride_s: float
    swing_deg: float
    in_plane: float
    """The share of all turning that is about that axis."""
    overtone: float
    """The second harmonic over the first: 0 for a pendulum."""
    peak: float
    mid_stance: float
    """How fast it turns back half a stride after the peak."""
    wavering: float
    """By how much that rate changes in the steadiest fifth of the stride."""
    unrest: float
    """How fast it turns about any axis in the calmest fifth."""
    peak_dps: float
    strides: int
    axes: int

    @property
    def rests_flat(self) -> bool:
        """Whether it rests as a foot does on the floor. A foot that is dragged or swung sideways has no other mark."""
        return (self.mid_stance < 0.04 and self.wavering < 0.03 and self.unrest < 0.06) or (
            self.axes == 3 and self.unrest < 0.035
        )

    @property
    def is_of_lower_leg(self) -> bool:
        """A shank turns back on landing and again on leaving, and is calm between. A thigh turns back in one sweep.

        In a hurry or down stairs the shank's two merge, but it then whips forward as no thigh does.
        """
        two_troughs = self.overtone - 2 * self.mid_stance > 0.25
        loose = (
            self.in_plane < 0.4
            or self.unrest > 0.2
            or (self.unrest > 0.155 and self.in_plane < 0.72 and self.swing_deg > 25)
        )
        whips = self.peak_dps > 220 and self.overtone > 0.3 and (self.peak > 0.58 or self.swing_deg > 60)
        return self.rests_flat or (two_troughs and not loose) or (whips and self.in_plane > 0.4)

    @property
    def is_pendulum(self) -> bool:
        """Whether it swings forward and back alike."""
        return self.overtone < 0.22 and self.peak < 0.55


def stride_shape(gyro_dps: Floats, acc_g: Floats) -> StrideShape | None:
    """Takes an excerpt with a row per axis; `acc_g` may have none. None if the sensor does not swing in a rhythm."""
    slow_dps = smoothed(gyro_dps - gyro_dps.mean(axis=1, keepdims=True), 5.0)
    tilting_dps = slow_dps
    if len(acc_g) == len(gyro_dps) == 3 and (up := acc_g.mean(axis=1)).any():
        tilting_dps = slow_dps - np.outer(up, up @ slow_dps) / (up @ up)
    rate_dps = np.linalg.eigh(tilting_dps @ tilting_dps.T)[1][:, -1] @ tilting_dps
    samples = period(rate_dps, _LONGEST_STRIDE_S) if rate_dps.std() > _LEAST_SD_DPS else None
    if not samples:
        return None
    # The swing is the faster way. A foot may push off faster still, but is known by its rest either way round.
    rate_dps = rate_dps if np.sum(rate_dps**3) > 0 else -rate_dps
    guide_dps = smoothed(rate_dps, 3.0 * RATE_HZ / samples)
    highest_dps = neighbourhoods(guide_dps, int(0.6 * samples)).max(axis=1)
    peaks = np.flatnonzero((guide_dps == highest_dps)[1:-1] & (guide_dps[1:-1] > 0.4 * guide_dps.max())) + 1
    whole = np.abs(np.diff(peaks) / samples - 1) < 0.3
    if not whole.any():
        return None
    at = peaks[:-1][whole, None] + np.outer(np.diff(peaks)[whole], np.arange(_POINTS) / _POINTS)
    stride_dps = np.median(np.interp(at, np.arange(len(rate_dps)), rate_dps), axis=0)
    share = stride_dps / np.ptp(stride_dps)
    harmonics = np.abs(np.fft.rfft(share))
    turning = np.median(np.interp(at, np.arange(len(rate_dps)), np.linalg.norm(slow_dps, axis=0)), axis=0)
    steady, calm = (neighbourhoods(values, _FIFTH_REACH)[6:-6] for values in (share, turning / np.ptp(stride_dps)))
    return StrideShape(
        stride_s=samples / RATE_HZ,
        swing_deg=float(np.ptp(np.cumsum(stride_dps - stride_dps.mean()))) * samples / RATE_HZ / _POINTS,
        in_plane=float(np.sum(rate_dps**2) / np.sum(slow_dps**2)),
        overtone=float(harmonics[2] / harmonics[1]),
        peak=float(share.max()),
        mid_stance=-float(share[_MID_STANCE].mean()),
        wavering=float(np.ptp(steady, axis=1).min()),
        unrest=float(calm.mean(axis=1).min()),
        peak_dps=float(stride_dps.max()),
        strides=int(whole.sum()),
        axes=len(gyro_dps),
    )
