"""An IMU on each shank: two-leg timing, symmetry, shank angles, and estimates of stride length and speed."""

from dataclasses import replace

from gaithost.analysis.legs.metrics import seems_above_the_knee, walk_lengths
from gaithost.analysis.legs.settings import SETTINGS
from gaithost.analysis.legs.walk import find_walk
from gaithost.analysis.legs.warnings import THIGH_WARNING, length_warnings, walk_warnings
from gaithost.analysis.parameters import sided_metrics, stride_symmetry, two_leg_metrics
from gaithost.analysis.spans import total_s
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Metric, Result

__all__ = ["SETTINGS", "analyze"]

_KNEE_HEIGHT_M = 0.45
_LEAST_RATE_FOR_PHASES_HZ = 40.0
"""Below it the jolt of landing falls between samples, and stance comes out short."""


def analyze(recording: Recording, options: Options) -> Result:
    in_step = {"yes": True, "no": False}.get(options.settings["in_step"])
    walk = find_walk(recording, in_step, options.settings["sensor_height_m"])
    strides, measures = walk.strides, walk.measures
    reason = walk.not_in_step and "the two sensors are not in step"
    on_thighs = seems_above_the_knee(walk) or (options.settings["sensor_height_m"] or 0) > _KNEE_HEIGHT_M
    rough_phases = on_thighs or (recording.rate_hz or 0) < _LEAST_RATE_FOR_PHASES_HZ
    metrics = two_leg_metrics(walk.events, strides, "estimated" if rough_phases else "measured", reason)
    metrics["walking_time_s"] = Metric(total_s(walk.bouts), "s")
    lengths = walk_lengths(walk, recording, options)
    metrics |= lengths.metrics
    for quantity, unit in (("shank_range", "deg"), ("peak_swing_rate", "dps")):
        values = getattr(measures, f"{quantity}_{unit}")
        metrics |= sided_metrics(f"{quantity}_{unit}", values, strides)
        metrics |= stride_symmetry(quantity, values, strides, in_step=not reason)
    if len(walk.idle_sides) == 1:
        metrics["steps"] = replace(metrics["steps"], value=2 * len(walk.events.times("HS")), basis="estimated")
    table = strides.table(
        stride_length_m=lengths.stride_length_m,
        shank_range_deg=measures.shank_range_deg,
        peak_swing_rate_dps=measures.peak_swing_rate_dps,
    )
    return Result(
        "legs",
        metrics,
        walk.events,
        (*walk_warnings(walk), *lengths.warnings, *length_warnings(metrics), *[THIGH_WARNING] * on_thighs),
        walk.bouts,
        walk.turns,
        tables={"strides": table},
        details={"in_step": not walk.not_in_step},
        traces={"walk": walk},
    )
