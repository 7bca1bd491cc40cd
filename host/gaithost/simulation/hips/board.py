"""A hips recording as the raw readings of a simulated board."""

import numpy as np

from gaithost.arrays import Ints
from gaithost.events import SIDES
from gaithost.recording import Recording

_BODY_KG = 70.0
# The simulated board's potentiometers, the right one mirrored, and its load cell.
_CALIBRATION = {"left_zero": 30_000, "left_per_deg": 240.0, "right_zero": 35_000, "right_per_deg": -236.0}
_HARNESS = {"harness_zero": 84_000, "harness_per_kg": 21_000.0, "weight_kg": _BODY_KG}


def sensor_readings(recording: Recording) -> Ints:
    """What the firmware's sensor would read: each hip's counts and scatter, then the harness's counts and presence."""
    columns = []
    for side in SIDES:
        counts = _CALIBRATION[f"{side}_zero"] + _CALIBRATION[f"{side}_per_deg"] * recording.channels[f"{side}_hip_deg"]
        columns += [np.clip(np.nan_to_num(counts), 0, 65_535), np.zeros(len(counts))]
    load_kg = recording.channels.get("support_pct", np.full(len(recording.time_s), np.nan)) / 100 * _BODY_KG
    counts = _HARNESS["harness_zero"] + _HARNESS["harness_per_kg"] * np.nan_to_num(load_kg)
    return (
        np.column_stack([*columns, np.clip(counts, -(2**23), 2**23 - 1), np.isfinite(load_kg)]).round().astype(np.intp)
    )


def board_settings(recording: Recording) -> dict[str, float]:
    """The simulated board starts calibrated, with a load cell only if the recording has one."""
    return {**_CALIBRATION, **(_HARNESS if recording.has("support_pct") else {})}
