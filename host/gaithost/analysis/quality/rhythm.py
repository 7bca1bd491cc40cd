"""Whether a signal looks like walking, whatever its size."""

import numpy as np

from gaithost.analysis.signal import lowpass, stretches
from gaithost.analysis.windows import moving_mean
from gaithost.arrays import Floats
from gaithost.recording import Recording

_WINDOW_S = 12.0


def liveliest(recording: Recording, names: list[str], judged: int) -> tuple[float, Floats] | None:
    """The rate and the few seconds of the channels in which the first `judged` of them vary most."""
    best, most = None, 0.0
    for stretch in stretches(recording, names, min(recording.rate_hz or 1.0, 50.0), shortest_s=1.5):
        values = stretch.values
        width = min(int(_WINDOW_S * stretch.rate_hz), values.shape[1])
        spread = sum(moving_mean(row**2, width) - moving_mean(row, width) ** 2 for row in values[:judged])
        first = int(np.clip(np.argmax(spread) - width // 2, 0, values.shape[1] - width))
        if np.max(spread) > most:
            best, most = (stretch.rate_hz, values[:, first : first + width]), float(np.max(spread))
    return best


def is_smooth(values: Floats, rate_hz: float, cutoff_hz: float) -> bool:
    """Unlike noise and tremor."""
    slow = lowpass(values, rate_hz, min(cutoff_hz, rate_hz / 8))
    return bool(np.var(slow) > 0.42 * np.var(values))  # Of white noise, 0.27 at most is left.


def is_rhythmic(values: Floats, rate_hz: float, longest_s: float) -> bool:
    """Whether it turns against itself and then repeats, within the time of a stride."""
    centred = values - values.mean()
    lags = min(int(longest_s * rate_hz), int(0.7 * len(values)))
    likeness = np.correlate(centred, centred, "full")[len(values) - 1 :][:lags] / (len(values) - np.arange(lags))
    opposite = np.flatnonzero(likeness < -0.15 * likeness[0])
    if not len(opposite):
        return False
    period = opposite[0] + np.argmax(likeness[opposite[0] :])
    return bool(likeness[period] > 0.55 * likeness[0] and period > 0.55 * rate_hz)
