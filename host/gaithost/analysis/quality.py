"""Names what is wrong with a signal, so that it is never taken for standing still."""

from dataclasses import replace

import numpy as np

from gaithost.analysis.signal import longest_bridge_s
from gaithost.recording import Recording


def checked(recording: Recording) -> Recording:
    """The recording with a warning for each fault found."""
    rate_hz = recording.rate_hz
    gaps = int(np.sum(np.diff(recording.time_s) > longest_bridge_s(rate_hz))) if rate_hz else 0
    if not gaps:
        return recording
    return replace(recording, warnings=(*recording.warnings, f"The recording has {gaps} gap(s) with no samples."))
