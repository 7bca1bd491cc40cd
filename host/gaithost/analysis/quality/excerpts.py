"""A few seconds from here and there, so that a check costs the same for a minute as for a day."""

from collections.abc import Sequence

import numpy as np

from gaithost.analysis.signal import longest_bridge_s, lowpass
from gaithost.arrays import Floats
from gaithost.recording import Recording

RATE_HZ = 50.0
_SHORTEST_S = 1.5
_MOST_LOOKED_AT = 4000
_GLANCES = 24
_LIVELY_SHARE = 0.4
_CUTOFF_HZ = 20.0


def lively_excerpts(recording: Recording, names: Sequence[str], judged: int, length_s: float, most: int) -> Floats:
    """As [channel, excerpt, sample] at `RATE_HZ`, spread over the times when the first `judged` channels move.

    None holds a gap. They are shorter than `length_s` if no unbroken stretch is that long.
    """
    time_s, columns = recording.time_s, [recording.channels[name] for name in names]
    length_s = min(length_s, float(time_s[-1] - time_s[0])) if len(time_s) else 0.0
    while length_s >= _SHORTEST_S:
        found = [
            _excerpt(recording, columns, start_s, length_s)
            for start_s in _starts_s(time_s, columns[:judged], length_s, most)
        ]
        if whole := [excerpt for excerpt in found if excerpt is not None]:
            return np.stack(whole, axis=1)
        length_s /= 2
    return np.zeros((len(names), 0, 0))


def _starts_s(time_s: Floats, columns: Sequence[Floats], length_s: float, most: int) -> Floats:
    # By rows and not by time: a board keeps samples only now and then.
    last = max(int(np.searchsorted(time_s, time_s[-1] - length_s, side="right")) - 1, 0)
    count = min(int(2 * (time_s[last] - time_s[0]) / length_s + 1.5), _MOST_LOOKED_AT)
    starts_s = time_s[np.linspace(0, last, count).astype(np.intp)]
    # Unevenly spaced, so that the glances do not keep time with the strides.
    rows = np.searchsorted(time_s, starts_s[:, None] + length_s * np.linspace(0, 1, _GLANCES) ** 1.3)
    rows = np.minimum(rows, len(time_s) - 1)
    spread = np.nan_to_num(np.sqrt(sum(column[rows].var(axis=1) for column in columns)), nan=-1.0)
    spread[np.diff(time_s[rows]).max(axis=1) > length_s / 4] = -1.0  # It holds a gap.
    # The third largest, as one knock is livelier than any walk.
    lively = np.flatnonzero(spread >= max(_LIVELY_SHARE * np.sort(spread)[-min(3, (count + 3) // 4)], 0))
    return starts_s[lively[np.linspace(0, len(lively) - 1, min(most, len(lively))).astype(np.intp)]]


def _excerpt(recording: Recording, columns: Sequence[Floats], start_s: float, length_s: float) -> Floats | None:
    first, stop = np.searchsorted(recording.time_s, [start_s, start_s + length_s])
    time_s, values = recording.time_s[first : stop + 1], np.array([column[first : stop + 1] for column in columns])
    known = np.isfinite(values).all(axis=0)
    rate_hz = len(time_s) / length_s
    time_s, values = time_s[known], values[:, known]
    longest_s = longest_bridge_s(1 / float(np.median(np.diff(time_s)))) if len(time_s) > 1 else 0.0
    if np.diff(time_s, prepend=start_s, append=start_s + length_s).max() > longest_s:
        return None
    at_s = start_s + np.arange(int(length_s * RATE_HZ)) / RATE_HZ
    return np.array([np.interp(at_s, time_s, row) for row in lowpass(values, rate_hz, _CUTOFF_HZ)])


def smoothed(excerpts: Floats, cutoff_hz: float, rate_hz: float = RATE_HZ) -> Floats:
    """`lowpass` of many short rows in one pass."""
    reach = int(0.5 * rate_hz / cutoff_hz) + 1
    padded = np.pad(excerpts, [(0, 0)] * (excerpts.ndim - 1) + [(reach, reach)], mode="edge")
    return lowpass(padded.ravel(), rate_hz, cutoff_hz).reshape(padded.shape)[..., reach:-reach]
