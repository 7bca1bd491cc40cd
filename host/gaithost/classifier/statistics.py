"""The time, spectrum and wavelet features of Leite et al. (2019), for many strides at once."""

import numpy as np
import pywt

from gaithost.arrays import Floats

POINTS = 64
_WAVELET_LEVELS = 3
_WELCH_POINTS = 32


def curve_statistics(curves: Floats, duration_s: Floats) -> dict[str, Floats]:
    """`curves` has a row of POINTS values for each stride, so that neither pace nor sample rate changes its size."""
    centred = curves - curves.mean(axis=1, keepdims=True)
    sd = centred.std(axis=1)
    scores = centred / np.maximum(sd, 1e-9)[:, None]
    squares, ordered = scores * scores, np.sort(curves, axis=1)
    approximation, *details = pywt.wavedec(curves, "db4", mode="periodization", level=_WAVELET_LEVELS)
    return {
        "sd": sd,
        "max": ordered[:, -1],
        "min": ordered[:, 0],
        "skew": (squares * scores).mean(axis=1),
        "kurtosis": (squares * squares).mean(axis=1),
        "displacement": ordered[:, -1] - ordered[:, 0],
        "iqr": ordered[:, 3 * POINTS // 4] - ordered[:, POINTS // 4 - 1],
        "mad": abs(centred).mean(axis=1),
        "area": abs(curves).mean(axis=1) * duration_s,
        "fft_sd": abs(np.fft.rfft(centred)).std(axis=1),
        # The root keeps it on the signal's own scale, so that the trees' random cuts fall evenly.
        "psd_sd": np.sqrt(_welch(centred).std(axis=1)),
        "db4_a3_sd": approximation.std(axis=1),
        **{f"db4_d{_WAVELET_LEVELS - index}_sd": detail.std(axis=1) for index, detail in enumerate(details)},
    }


def _welch(curves: Floats) -> Floats:
    segments = np.lib.stride_tricks.sliding_window_view(curves, _WELCH_POINTS, axis=1)[:, :: _WELCH_POINTS // 2]
    return np.asarray((abs(np.fft.rfft(segments * np.hanning(_WELCH_POINTS))) ** 2).mean(axis=1))
