"""Whether a signal looks like walking, whatever its size."""

import numpy as np

from gaithost.analysis.quality.excerpts import RATE_HZ, lively_excerpts
from gaithost.analysis.signal import lowpass
from gaithost.arrays import Floats
from gaithost.recording import Recording

_WINDOW_S = 12.0
_QUICKEST_STRIDE_S = 0.55


def liveliest(recording: Recording, names: list[str], judged: int) -> Floats | None:
    """The few seconds of the channels, at `RATE_HZ`, in which the first `judged` of them vary most."""
    excerpts = lively_excerpts(recording, names, judged, _WINDOW_S, most=8)
    return excerpts[:, excerpts[:judged].var(axis=2).sum(axis=0).argmax()] if excerpts.size else None


def is_smooth(values: Floats, own_rate_hz: float | None, cutoff_hz: float) -> bool:
    """Unlike noise and tremor. `own_rate_hz` is that of the recording which the excerpt is from."""
    slow = lowpass(values, RATE_HZ, min(cutoff_hz, min(own_rate_hz or RATE_HZ, RATE_HZ) / 8))
    return bool(np.var(slow) > 0.55 * np.var(values))


def period(values: Floats, longest_s: float, shortest_s: float = _QUICKEST_STRIDE_S) -> int | None:
    """After how many samples an excerpt repeats, having turned against itself. It may have a row per axis."""
    centred = np.atleast_2d(values - values.mean(axis=-1, keepdims=True))
    count = centred.shape[1]
    lags = min(int(longest_s * RATE_HZ), int(0.7 * count))
    power = (np.abs(np.fft.rfft(centred, 2 * count)) ** 2).sum(axis=0)
    likeness = np.fft.irfft(power)[:lags] / (count - np.arange(lags))
    opposite = np.flatnonzero(likeness < -0.15 * likeness[0])
    if not len(opposite):
        return None
    later = likeness[opposite[0] :]
    peaks = np.flatnonzero((later[1:-1] >= later[:-2]) & (later[1:-1] > later[2:])) + 1
    # Two strides are as alike as one, so the first good match counts.
    good = peaks[later[peaks] > max(0.5 * likeness[0], 0.8 * later.max())] + opposite[0]
    return int(good[0]) if len(good) and good[0] > shortest_s * RATE_HZ else None
