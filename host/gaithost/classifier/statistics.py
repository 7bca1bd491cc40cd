"""The time, spectrum and wavelet features of Leite et al. (2019), for many strides at once."""

import numpy as np
import pywt

from gaithost.arrays import Floats

POINTS = 64
_WAVELET_LEVELS = 3
_WELCH_POINTS = 32
_PARTS_OF_A_PHASE = 6
_POINTS_OF_A_PART = 4


def sizes(curves: Floats, duration_s: Floats) -> dict[str, Floats]:
    """How large the signal is. `curves` has POINTS values for each stride, whatever the pace and sample rate."""
    return {
        "sd": curves.std(axis=1),
        "max": curves.max(axis=1),
        "min": curves.min(axis=1),
        "displacement": np.ptp(curves, axis=1),
        "area": abs(curves).mean(axis=1) * duration_s,
    }


def shapes(curves: Floats, stance_share: Floats) -> dict[str, Floats]:
    """What the signal looks like, in units of its SD. Unscaled, nearly all of these would only repeat the pace."""
    scores = (curves - curves.mean(axis=1, keepdims=True)) / np.maximum(curves.std(axis=1, keepdims=True), 1e-9)
    squares, ordered = scores * scores, np.sort(scores, axis=1)
    approximation, *details = pywt.wavedec(scores, "db4", mode="periodization", level=_WAVELET_LEVELS)
    return {
        "skew": (squares * scores).mean(axis=1),
        "kurtosis": (squares * squares).mean(axis=1),
        "iqr": ordered[:, 3 * POINTS // 4] - ordered[:, POINTS // 4 - 1],
        "mad": abs(scores).mean(axis=1),
        "fft_sd": abs(np.fft.rfft(scores)).std(axis=1),
        "psd_sd": np.sqrt(_welch(scores).std(axis=1)),
        f"db4_a{_WAVELET_LEVELS}_sd": approximation.std(axis=1),
        **{f"db4_d{_WAVELET_LEVELS - index}_sd": detail.std(axis=1) for index, detail in enumerate(details)},
        **_parts("stance", scores, np.zeros(len(scores)), stance_share),
        **_parts("swing", scores, stance_share, np.ones(len(scores))),
    }


def _welch(curves: Floats) -> Floats:
    segments = np.lib.stride_tricks.sliding_window_view(curves, _WELCH_POINTS, axis=1)[:, :: _WELCH_POINTS // 2]
    return np.asarray((abs(np.fft.rfft(segments * np.hanning(_WELCH_POINTS))) ** 2).mean(axis=1))


def _parts(phase: str, curves: Floats, start: Floats, end: Floats) -> dict[str, Floats]:
    """Means over equal parts of a phase, so that push-off meets push-off whatever the stance share."""
    count = _PARTS_OF_A_PHASE * _POINTS_OF_A_PART
    position = POINTS * (start[:, None] + (end - start)[:, None] * (np.arange(count) + 0.5) / count)
    position = np.minimum(position, POINTS - 1) + POINTS * np.arange(len(curves))[:, None]
    values = np.interp(position, np.arange(curves.size), curves.ravel())
    means = values.reshape(len(curves), _PARTS_OF_A_PHASE, -1).mean(axis=2)
    return {f"{phase}{part + 1}": means[:, part] for part in range(_PARTS_OF_A_PHASE)}
