"""Sensor Logger's accelerometer. Its plain one has gravity removed, and on iOS all three axes point the other way."""

from dataclasses import replace

import numpy as np

from gaithost.readers.header import labels
from gaithost.readers.table import Table
from gaithost.recording import Recording

VENDOR = "Sensor Logger"
_LEAST_GRAVITY_G = 0.3


def is_mirrored(metadata: Table) -> bool | None:
    """From Metadata.csv. The app's setting "Standardise Units & Frames" makes iOS write as Android does."""
    rows = [[cell.lower() for cell in labels(row)] for row in metadata.head[:2]]
    facts = dict(zip(*rows, strict=False)) if len(rows) == 2 else {}
    return facts["platform"] == "ios" and facts.get("standardisation") != "true" if "platform" in facts else None


def whole_acceleration(accelerometer: Recording, gravity: Recording | None, mirrored: bool | None) -> Recording | None:
    """With gravity, and +1 g on the axis that points up. None if gravity was not recorded."""
    channels = accelerometer.channels
    if np.linalg.norm([np.nanmean(values) for values in channels.values()]) < _LEAST_GRAVITY_G:
        if gravity is None or gravity.channels.keys() != channels.keys():
            return None
        delay_s = gravity.settings["clock_start_s"] - accelerometer.settings["clock_start_s"]
        channels = {
            name: values + np.interp(accelerometer.time_s, gravity.time_s + delay_s, gravity.channels[name])
            for name, values in channels.items()
        }
        mirrored = mirrored is not False  # Android would have written TotalAcceleration.csv.
    return replace(accelerometer, channels={name: -values if mirrored else values for name, values in channels.items()})
