"""A real recording as another sensor, or another mounting, would have made it."""

from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from gaithost.events import Side
from gaithost.names import imu_channels
from gaithost.recording import Recording


def resampled(recording: Recording, rate_hz: float) -> Recording:
    time_s = np.arange(0, recording.duration_s, 1 / rate_hz)
    channels = {name: np.interp(time_s, recording.time_s, values) for name, values in recording.channels.items()}
    return replace(recording, time_s=time_s, channels=channels)


def remounted(recording: Recording, seed: int | np.random.Generator, side: Side | None = None) -> Recording:
    """With one IMU turned at random."""
    rotation, channels = Rotation.random(None, seed).as_matrix(), dict(recording.channels)
    for names in imu_channels(side):
        channels |= dict(zip(names, rotation @ np.array([channels[name] for name in names]), strict=True))
    return replace(recording, channels=channels)
