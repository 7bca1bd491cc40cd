"""Feeds a recording, sample by sample, through the code that drives the motor on the board."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gaitcore.ankle import tuning
from gaitcore.ankle.cue import HEEL_STRIKE, MID_SWING, TOE_OFF, AnkleCue
from gaithost.analysis.ankle.retuned import retuned_cue
from gaithost.arrays import Floats, Span
from gaithost.errors import InputError, UsageError
from gaithost.events import Events, Kind
from gaithost.names import imu_channels
from gaithost.recording import Recording

Axis = tuple[int, int, int]
_LARGEST_ACC_MG = 16_000
_LONGEST_INTERVAL_MS = 30_000
_BATCH = 50_000


@dataclass(frozen=True, eq=False)
class Replay:
    events: Events
    motor: tuple[Span, ...]
    """The times of the samples at which the motor switches on and off."""


def parse_axis(text: str) -> Axis:
    """`-y` is (0, -1, 0)."""
    name = text.strip().lower().removeprefix("+")
    if name.removeprefix("-") not in ("x", "y", "z"):
        raise UsageError(f"The axis is x, y or z, with a minus if mid-swing is negative on it; not {text!r}.")
    sign = -1 if name.startswith("-") else 1
    return sign * name.endswith("x"), sign * name.endswith("y"), sign * name.endswith("z")


def replay(recording: Recording, axis: Axis | None = None, constants: Mapping[str, int] | None = None) -> Replay:
    """`constants` replace those of `gaitcore.ankle.tuning`, for this replay only."""
    time_s, samples = board_samples(recording, axis)
    cue = retuned_cue(constants).AnkleCue(axis) if constants else AnkleCue(axis)
    gap_ms = (constants or {}).get("GAP_MS", tuning.GAP_MS)
    found_s: dict[Kind, list[float]] = {"MS": [], "HS": [], "TO": []}
    switches_s: list[float] = []
    for first in range(0, len(time_s), _BATCH):
        for index, (dt_ms, *sample) in enumerate(samples[first : first + _BATCH].tolist(), start=first):
            flags = cue.update(dt_ms, sample)
            if flags & MID_SWING:
                found_s["MS"].append(time_s[index] - cue.mid_swing_age_ms / 1000)
            if flags & HEEL_STRIKE:
                found_s["HS"].append(time_s[index] - cue.heel_strike_age_ms / 1000)
            if flags & TOE_OFF:
                found_s["TO"].append(time_s[index] - cue.toe_off_age_ms / 1000)
            if cue.motor != len(switches_s) % 2:
                # A board does not wait for the end of a gap to stop its motor.
                switches_s.append(float(time_s[index - 1 if dt_ms > gap_ms else index]))
    if cue.motor:
        switches_s.append(float(time_s[-1]))
    events = Events.merged(Events.of(np.maximum(at_s, 0), kind, recording.leg) for kind, at_s in found_s.items())
    return Replay(events, tuple(zip(switches_s[::2], switches_s[1::2], strict=True)))


def board_samples(recording: Recording, axis: Axis | None) -> tuple[Floats, np.ndarray]:
    """When the gyro was read, and for each time the milliseconds since the last and the six readings."""
    gyro_names, acc_names = imu_channels()
    if recording.instrument != "ankle":
        raise InputError(f"Replay takes an ankle recording, and this one is of {recording.instrument}.")
    if not len(recording.time_s):
        raise InputError("This log holds steps but no raw samples: record with `gaithost device record` to replay.")
    for name, part in zip(gyro_names, axis or (0, 0, 0), strict=True):
        if part and not recording.has(name):
            raise InputError(f"The recording has no {name}: name another axis, or none.")
    known = np.logical_and.reduce([np.isfinite(recording.channels[name]) for name in gyro_names if recording.has(name)])
    time_s = recording.time_s[known]
    samples = np.zeros((len(time_s), 7), np.int32)
    samples[1:, 0] = np.minimum(np.diff(np.rint(time_s * 1000)), _LONGEST_INTERVAL_MS)
    scales = [(10, tuning.LARGEST_RATE_DDPS)] * 3 + [(1000, _LARGEST_ACC_MG)] * 3
    for column, (name, (counts, limit)) in enumerate(zip(gyro_names + acc_names, scales, strict=True), start=1):
        if recording.has(name):
            samples[:, column] = np.rint(np.nan_to_num(recording.channels[name][known] * counts).clip(-limit, limit))
    return time_s, samples
