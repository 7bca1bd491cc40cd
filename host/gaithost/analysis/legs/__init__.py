"""An IMU on each shank: two-leg timing, symmetry, shank angles, and estimates of stride length and speed."""

from dataclasses import replace

import numpy as np

from gaithost.analysis.legs.lengths import length_metrics, length_warnings, seems_above_the_knee
from gaithost.analysis.legs.walk import Leg, Walk, find_walk
from gaithost.analysis.parameters import sided_metrics, stride_symmetry, two_leg_metrics
from gaithost.analysis.settings import Setting
from gaithost.analysis.spans import total_s
from gaithost.events import SIDES
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Metric, Result

_KNEE_HEIGHT_M = 0.45
_LEAST_RATE_FOR_PHASES_HZ = 40.0
"""Below it the jolt of landing falls between samples, and stance comes out short."""
_THIGH_WARNING = (
    "The sensors seem to sit above the knee. Steps and stride times hold, but stance and swing are rough and the "
    "angles are the thigh's. For all figures, strap them just above the ankle."
)


def _height_m(given: str | float) -> float:
    if not 0 <= float(given) <= 1:
        raise ValueError(given)
    return float(given)


SETTINGS = (
    Setting(
        "in_step", "Whether both sensors are on one clock; auto judges by the walk.", "auto", ("auto", "yes", "no")
    ),
    Setting(
        "sensor_height_m",
        "How far above the ankle joint the sensors sit, from 0 to 1 m; by default it is fitted to the walk.",
        parse=_height_m,
    ),
)


def analyze(recording: Recording, options: Options) -> Result:
    in_step = {"yes": True, "no": False}.get(options.settings["in_step"])
    walk = find_walk(recording, in_step, options.settings["sensor_height_m"])
    strides, measures = walk.strides, walk.measures
    reason = walk.not_in_step and "the two sensors are not in step"
    on_thighs = seems_above_the_knee(walk) or (options.settings["sensor_height_m"] or 0) > _KNEE_HEIGHT_M
    rough_phases = on_thighs or (recording.rate_hz or 0) < _LEAST_RATE_FOR_PHASES_HZ
    metrics = two_leg_metrics(walk.events, strides, "estimated" if rough_phases else "measured", reason)
    metrics["walking_time_s"] = Metric(total_s(walk.bouts), "s")
    lengths, stride_length_m = length_metrics(walk, options)
    metrics |= lengths
    for quantity, unit in (("shank_range", "deg"), ("peak_swing_rate", "dps")):
        values = getattr(measures, f"{quantity}_{unit}")
        metrics |= sided_metrics(f"{quantity}_{unit}", values, strides)
        metrics |= stride_symmetry(quantity, values, strides, in_step=not reason)
    if len(_idle_sides(walk)) == 1:
        metrics["steps"] = replace(metrics["steps"], value=2 * len(walk.events.times("HS")), basis="estimated")
    table = strides.table(
        stride_length_m=stride_length_m,
        shank_range_deg=measures.shank_range_deg,
        peak_swing_rate_dps=measures.peak_swing_rate_dps,
    )
    return Result(
        "legs",
        metrics,
        walk.events,
        (*_warnings(walk), *length_warnings(metrics), *[_THIGH_WARNING] * on_thighs),
        walk.bouts,
        walk.turns,
        tables={"strides": table},
        details={"in_step": not walk.not_in_step},
        traces={"walk": walk},
    )


def _idle_sides(walk: Walk) -> list[str]:
    return [side for side in SIDES if not np.any(walk.events.side == side)]


def _leg_warnings(leg: Leg) -> list[str]:
    warnings = [*leg.gait.warnings, *(leg.motion.warnings if leg.motion else ())]
    if leg.strides_not_followed:
        warnings.append(
            f"{leg.strides_not_followed} stride(s) have no angle or length, as the accelerometer was out or the "
            "sensor was turned on the leg. Their timing holds."
        )
    return warnings


def _warnings(walk: Walk) -> tuple[str, ...]:
    idle = _idle_sides(walk)
    if len(idle) == 2:
        return ("No walking was found.",)
    warnings = [f"{side.capitalize()} leg: {text}" for side in SIDES for text in _leg_warnings(walk.legs[side])]
    if idle:
        warnings.append(f"The {idle[0]} sensor shows no steps: check that it was worn. Only the other leg is reported.")
    if walk.not_in_step:
        warnings.append(
            f"The two sensors are not in step ({walk.not_in_step}), so step time and single and double support are "
            "left out. Each leg's own figures hold."
        )
    return tuple(warnings)
