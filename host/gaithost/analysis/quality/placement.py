"""Where a sensor was worn, from how it moves. Heel strikes and toe offs show only on a shank or a foot."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from gaithost.analysis.quality.excerpts import RATE_HZ, lively_excerpts, smoothed
from gaithost.analysis.quality.figures import ALL, ANGLES, PHASES, either
from gaithost.analysis.quality.finding import Finding, marked
from gaithost.analysis.quality.rhythm import period
from gaithost.analysis.quality.sensors import Sensor, gyroscopes
from gaithost.analysis.quality.stride_shape import StrideShape, stride_shape
from gaithost.arrays import Floats
from gaithost.events import Events
from gaithost.names import imu_channels
from gaithost.options import Options, Placement
from gaithost.recording import Recording
from gaithost.result import Result

Placements = Mapping[Sensor, Placement | None]
"""None where the signal does not tell."""

_WORST_FIRST: tuple[Placement, ...] = ("other", "thigh", "shank", "foot")
_KNEE_HEIGHT_M = 0.45
_LEAST_SWING_DEG = 12.0
_LEAST_BOUNCE_G = 0.02
_RUNNING_STRIDE_S = 0.9
_SLOWEST_CLEAR_STRIDE_S = 3.0
_MOST_PEDALLING_OVERTONE = 0.25
_MOST_THIGH_OVERTONE = 0.85
_STRIDES_THAT_SHOULD_TELL = 12


def placements(recording: Recording, options: Options, faults: Sequence[Finding]) -> Placements:
    """A gyroscope with a fault that hides steps does not tell where it was."""
    broken = {fault.side for fault in faults if fault.hides_steps}
    given = options.placement or ("thigh" if (options.settings.get("sensor_height_m") or 0) > _KNEE_HEIGHT_M else None)
    sound = [sensor for sensor in gyroscopes(recording) if given or not broken & {None, sensor.side}]
    found = {sensor: given or _judged(recording, sensor) for sensor in sound}
    sampled_s = len(recording.time_s) / (recording.rate_hz or 1.0)
    # A board logs days of strides, of about a second each. A few samples among them cannot speak against them all.
    if not given and recording.board and sampled_s < len(recording.board.events.times("HS")) / 2:
        return {sensor: placement for sensor, placement in found.items() if placement in ("shank", "foot")}
    # Of two sensors, one that does not tell is taken to be worn like the other.
    return {
        sensor: placement or (overall(found) if overall(found) != "other" else None)
        for sensor, placement in found.items()
    }


def overall(found: Placements) -> Placement | None:
    return next((placement for placement in _WORST_FIRST if placement in found.values()), None)


def _findings(found: Placements, result: Result) -> Iterator[Finding]:
    alike = len(found) > 1 and len(set(found.values())) == 1
    for sensor, placement in found.items():
        side = None if alike else sensor.side
        subject = f"The {side} sensor" if side else "The sensors" if len(found) > 1 else "The sensor"
        s = "" if subject.endswith("s") else "s"
        strides = len(result.events.times("HS", sensor.side))
        if placement == "other":
            yield Finding(
                f"{subject} move{s} unlike a shank or a foot in walking, as on the back, at the wrist or in a pocket. "
                "Steps and stance cannot be measured there. Strap a sensor just above the ankle, or if it was there, "
                "give that as its place.",
                reason="the sensor was not on a shank or a foot",
                voids=ALL,
                side=side,
            )
        elif placement == "thigh":
            yield Finding(
                f"{subject} seem{s} to sit above the knee. Steps and stride times hold, but stance and swing are rough "
                "and the angles are the thigh's. For all figures, strap a sensor just above the ankle.",
                reason="the sensor was above the knee",
                doubts=either(PHASES, ANGLES, "step_time_(cv|si|sa|ga|sr)|swing_rate|length|speed|distance"),
                hides_steps=not strides,
                side=side,
            )
        elif placement is None and strides >= _STRIDES_THAT_SHOULD_TELL and "motor" not in result.details:
            yield Finding(
                f"{subject} show{s} no regular stride of a shank or a foot, so the steps may be another movement. "
                "Check where it was worn.",
                reason="the sensor shows no regular stride",
                doubts=ALL,
                side=side,
            )


def with_placement(result: Result, found: Placements) -> Result:
    """Names the placement. What was found in a signal from elsewhere on the body are no heel strikes."""
    if result.instrument not in ("ankle", "legs"):
        return result
    result = marked(result, _findings(found, result))
    result = replace(result, details={**result.details, "placement": overall(found) or "unknown"})
    if set(found.values()) != {"other"} or (result.instrument == "legs" and len(found) == 1):
        return result
    no_strides = {name: column[:0] for name, column in result.tables["strides"].items()}
    return replace(result, events=Events.merged(), bouts=(), turns=(), tables={**result.tables, "strides": no_strides})


def _judged(recording: Recording, sensor: Sensor) -> Placement | None:
    acc_names = imu_channels(sensor.side)[1]
    names, axes = [*sensor.names, *(acc_names if recording.has(*acc_names) else ())], len(sensor.names)
    excerpts = lively_excerpts(recording, names, axes, length_s=10.0, most=10)
    if not excerpts.size:
        excerpts = lively_excerpts(recording, sensor.names, axes, length_s=10.0, most=10)
    votes = Counter(_vote(excerpt[:axes], excerpt[axes:]) for excerpt in excerpts.swapaxes(0, 1))
    # A shank also pedals, turns and fidgets, but nothing else walks like one.
    if (on_leg := votes["shank"] + votes["foot"]) and 2 * on_leg >= votes["thigh"] + votes["other"]:
        return "foot" if votes["foot"] > votes["shank"] else "shank"
    if 4 * (votes["thigh"] + votes["other"]) <= votes.total():
        return None
    return "thigh" if votes["thigh"] > votes["other"] else "other"


def _vote(gyro_dps: Floats, acc_g: Floats) -> Placement | None:
    shape = stride_shape(gyro_dps, acc_g)
    bounce_g = smoothed(np.linalg.norm(acc_g, axis=0), 4.0) if len(acc_g) else None
    if shape and shape.is_of_lower_leg:
        return "foot" if shape.rests_flat else "shank"
    if bounce_g is not None and bounce_g.std() < _LEAST_BOUNCE_G:
        return None
    if shape is None or shape.strides < 2 or shape.stride_s > _SLOWEST_CLEAR_STRIDE_S:
        steps = bounce_g is not None and period(bounce_g, longest_s=1.5, shortest_s=0.3)
        return "other" if steps and _hardly_tilts(gyro_dps, acc_g) else None
    if shape.swing_deg < _LEAST_SWING_DEG or shape.overtone > _MOST_THIGH_OVERTONE:
        return "other"
    if shape.overtone > _MOST_PEDALLING_OVERTONE:
        return "thigh"
    # An arm or a thigh may swing as evenly as a leg on a pedal, but on foot the body drops twice in each swing.
    if bounce_g is None:
        return "other"
    if not _bounces_twice(bounce_g, shape):
        return None
    return "other" if shape.is_pendulum and shape.stride_s > _RUNNING_STRIDE_S else "thigh"


def _hardly_tilts(gyro_dps: Floats, acc_g: Floats) -> bool:
    up = acc_g.mean(axis=1) / (np.linalg.norm(acc_g.mean(axis=1)) + 1e-9)
    tilting_dps = gyro_dps - np.outer(up, up @ gyro_dps) if len(gyro_dps) == len(up) else gyro_dps
    angle_deg = np.cumsum(tilting_dps, axis=1) / RATE_HZ
    return bool(np.sqrt((angle_deg - smoothed(angle_deg, 0.3)).var(axis=1).sum()) < _LEAST_SWING_DEG / 3.5)


def _bounces_twice(bounce_g: Floats, shape: StrideShape) -> bool:
    power = np.abs(np.fft.rfft((bounce_g - bounce_g.mean()) * np.hanning(len(bounce_g)))) ** 2
    per_stride = np.rint(np.fft.rfftfreq(len(bounce_g), 1 / RATE_HZ) * shape.stride_s)
    return bool(power[per_stride == 2].sum() > 0.5 * power[per_stride == 1].sum())
