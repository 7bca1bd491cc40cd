"""A walker recording as the raw readings of a simulated board."""

from typing import Any

import numpy as np

from firmware.drivers.hx711 import NO_COUNT
from firmware.instruments.walker import Instrument
from gaitcore.log import MISSING
from gaithost.arrays import Column
from gaithost.recording import Recording

_COUNTS_PER_N = 4000.0
_FRAME_N = 24.5


def sensor_readings(recording: Recording) -> Column:
    readings = np.empty((len(recording.time_s), len(Instrument.CHANNELS)), np.int32)
    for place, (name, per_unit) in enumerate(Instrument.CHANNELS):
        values = recording.channels.get(name, np.full(len(readings), np.nan))
        scale, most, absent = (_COUNTS_PER_N, (1 << 23) - 1, NO_COUNT) if place < 4 else (per_unit, 32767, MISSING)
        readings[:, place] = np.nan_to_num(np.rint(values * scale).clip(-most, most), nan=absent)
    return readings


def board_settings(recording: Recording) -> dict[str, Any]:
    """Tared on the first second if the walker stands alone then; otherwise the forces are taken as true."""
    known = {name: value for name, value in recording.settings.items() if name in Instrument.SETTINGS}
    frame_n = 9.81 * known["frame_kg"] if "frame_kg" in known else _FRAME_N
    first_n = np.array([recording.channels[name][recording.time_s < 1] for name, _ in Instrument.CHANNELS[:4]])
    rest_n = np.full(4, frame_n / 4)
    if first_n.size and abs(first_n.mean() * 4 - frame_n) < frame_n / 2 and first_n.std(axis=1).max() < 1.5:
        rest_n = first_n.mean(axis=1)
    for leg, force_n in enumerate(rest_n.tolist(), 1):
        known |= {f"leg{leg}_rest": round(force_n * _COUNTS_PER_N), f"leg{leg}_per_n": _COUNTS_PER_N}
    return {**known, "tared": 1}
