"""Channels that hold one value, throughout or for a while, as after a wire came loose or a sensor hung."""

from collections.abc import Iterator

import numpy as np

from gaithost.analysis.quality.excerpts import smoothed
from gaithost.analysis.quality.figures import ALL, COUNTS, FORCES, LENGTHS, ROTATIONS, either
from gaithost.analysis.quality.finding import Finding, when
from gaithost.analysis.quality.ranges import extent, usual_range
from gaithost.analysis.quality.rhythm import liveliest, period
from gaithost.analysis.quality.sensors import Sensor, load_cells, step_sensors
from gaithost.analysis.spans import runs
from gaithost.recording import Recording

# A range that only real movement gives, by a word of the channel's name.
_MOVEMENT = {"gyro": 60.0, "acc": 0.5, "hip": 12.0, "force": 100.0, "sensor": 30.0}
_LARGEST_BIAS_DPS = 5.0
_IDLE_RANGE = {"gyro": 8.0, "hip": 4.0}
# A foot that is off its plate reads exactly zero for a whole swing.
_SHORTEST_FREEZE_S = {"gyro": 1.5, "hip": 2.5, "force": 6.0}


def flat_channels(recording: Recording) -> Iterator[Finding]:
    for sensor in step_sensors(recording):
        flat = [name for name in sensor.names if not _range(recording, name) > 0]
        if not flat:
            continue
        moving = _moves(recording, (*sensor.names, *sensor.witnesses))
        if len(flat) < len(sensor.names):
            if _moves(recording, sensor.names):
                yield Finding(
                    f"{_subject(flat)} flat, one constant value, while the rest moves. Check the sensor.",
                    reason=f"part of the {sensor.title} is flat",
                    doubts=either(ROTATIONS, LENGTHS) if sensor.kind == "gyro" else FORCES,
                    side=sensor.side,
                )
        elif moving:
            yield Finding(
                f"The {sensor.title} is flat: {_subject(flat)} constant while the patient moves. "
                "Check the sensor and its wiring.",
                reason=f"the {sensor.title} is flat",
                voids=ALL if sensor.side else None,
                hides_steps=True,
                side=sensor.side,
            )
        else:
            yield Finding(
                f"The {sensor.title} is flat: {_subject(flat)} constant, without even noise. "
                "Either nothing moved at all or the sensor was not working."
            )


def idle_sensors(recording: Recording) -> Iterator[Finding]:
    """A sensor that has come off its limb still gives noise, while the others show a walk's rhythm."""
    for sensor in step_sensors(recording):
        witnesses = [name for name in sensor.witnesses if "gyro_" not in name]
        if sensor.kind not in _IDLE_RANGE or not _moves(recording, tuple(witnesses)):
            continue
        widest = max(float(np.ptp(usual_range(recording.channels[name]))) for name in sensor.names)
        if not 0 < widest < _IDLE_RANGE[sensor.kind]:
            continue
        if (values := liveliest(recording, [*witnesses, *sensor.names], len(witnesses))) is not None:
            witness, own = max(values[: len(witnesses)], key=np.std), values[len(witnesses) :]
            idle = np.ptp(smoothed(own, 2.0), axis=1).max() < _IDLE_RANGE[sensor.kind]
            if idle and period(smoothed(witness, 6.0), longest_s=8.0):
                yield Finding(
                    f"The {sensor.title} is nearly flat while the patient moves in a rhythm. "
                    "Check that the sensor follows the leg, and its unit.",
                    reason=f"the {sensor.title} is nearly flat",
                    hides_steps=True,
                )


def frozen_stretches(recording: Recording) -> Iterator[Finding]:
    time_s = recording.time_s
    for sensor in (*step_sensors(recording), *load_cells(recording)):
        held = np.logical_and.reduce([np.diff(recording.channels[name]) == 0 for name in sensor.names])
        if held.all():
            continue
        firsts, lasts = runs(held)
        long = np.minimum(time_s[lasts] - time_s[firsts], (lasts - firsts) / (recording.rate_hz or 1.0))
        long = long >= _SHORTEST_FREEZE_S[sensor.kind]
        frozen = [run for run in zip(firsts[long], lasts[long], strict=True) if _is_frozen(recording, sensor, *run)]
        if not frozen:
            continue
        lost = np.zeros(len(time_s), dtype=bool)
        for first, last in frozen:
            lost[first : last + 1] = True
        spans = [(float(time_s[first]), float(time_s[last])) for first, last in frozen]
        yield Finding(
            f"The {sensor.title} is flat, stuck at one value: {when(spans)}. That time is treated as a gap.",
            {name: np.where(lost, np.nan, recording.channels[name]) for name in sensor.names},
            reason=f"the {sensor.title} is {'mostly' if lost.mean() > 0.5 else 'at times'} stuck",
            doubts=COUNTS,
            hides_steps=bool(lost.mean() > 0.5),
            lost=spans,
        )


def _is_frozen(recording: Recording, sensor: Sensor, first: int, last: int) -> bool:
    """A coarse or filtered sensor also holds its value at rest, but not while all else moves, nor far from rest."""
    margin = (last - first) // 5
    inner = slice(first + margin, last - margin + 1)
    if sensor.kind == "gyro":
        turning = any(abs(recording.channels[name][first]) > _LARGEST_BIAS_DPS for name in sensor.names)
        own = tuple(name for name in sensor.witnesses if "acc_" in name)
        silent = bool(own) and not any(recording.channels[name][inner].any() for name in own)
        return turning or silent or _moves(recording, own, inner)
    if _moves(recording, sensor.witnesses, inner):
        return True
    # A hip does not leap: it was lost and came back.
    around = recording.channels[sensor.names[0]][[max(first - 1, 0), first, min(last + 1, len(recording.time_s) - 1)]]
    leap_deg = max(_MOVEMENT["hip"], 250 / (recording.rate_hz or 1.0))
    return sensor.kind == "hip" and bool(np.any(np.abs(np.diff(around)) > leap_deg))


def _range(recording: Recording, name: str, rows: slice = slice(None)) -> float:
    low, high = extent(recording.channels[name][rows])
    return high - low


def _moves(recording: Recording, names: tuple[str, ...], rows: slice = slice(None)) -> bool:
    return any(
        _range(recording, name, rows) > least for name in names for word, least in _MOVEMENT.items() if word in name
    )


def _subject(names: list[str]) -> str:
    return f"{', '.join(names)} {'is' if len(names) == 1 else 'are'}"
