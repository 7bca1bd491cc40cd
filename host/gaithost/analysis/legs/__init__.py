"""An IMU on each shank: two-leg timing, symmetry, shank angles, and estimates of stride length and speed."""

from dataclasses import replace

from gaithost.analysis.ankle.leg import why_no_stairs
from gaithost.analysis.ankle.stairs import with_stairs
from gaithost.analysis.legs.settings import SETTINGS
from gaithost.analysis.legs.walk import find_walk
from gaithost.analysis.legs.warnings import walk_findings, walk_warnings
from gaithost.analysis.lengths.metrics import length_metrics
from gaithost.analysis.lengths.paths import lack
from gaithost.analysis.parameters import NO_WALKING, sided_metrics, stride_symmetry, two_leg_metrics
from gaithost.analysis.quality.finding import marked
from gaithost.analysis.spans import total_s
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Metric, Result

__all__ = ["SETTINGS", "analyze"]

_LEAST_RATE_FOR_PHASES_HZ = 40.0
"""Below this rate the jolt of landing falls between samples, and stance comes out short."""


def analyze(recording: Recording, options: Options) -> Result:
    walk = find_walk(recording, options)
    strides, measures = walk.strides, walk.measures
    reason = walk.not_in_step and "the two sensors are not in step"
    rough_phases = (recording.rate_hz or 0) < _LEAST_RATE_FOR_PHASES_HZ
    metrics = two_leg_metrics(walk.events, strides, "estimated" if rough_phases else "measured", reason)
    metrics["walking_time_s"] = Metric(total_s(walk.bouts), "s")
    lacks = [lack(recording, side) for side, leg in walk.legs.items() if leg.motion] or [NO_WALKING]
    obstacle = lacks[0] if all(lacks) else None
    lengths = length_metrics(measures.paths, strides, walk.events, total_s(walk.bouts), options, obstacle, sided=True)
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
    result = Result(
        "legs",
        metrics,
        walk.events,
        (*walk_warnings(walk), *lengths.warnings),
        walk.bouts,
        walk.turns,
        tables={"strides": table},
        details={"in_step": not walk.not_in_step},
        traces={"walk": walk},
    )
    gaits = [leg.gait for leg in walk.legs.values()]
    up, down = (
        (span for gait in gaits for span in gait.stairs_up),
        (span for gait in gaits for span in gait.stairs_down),
    )
    result = with_stairs(
        result, strides, up, down, why_no_stairs(recording, "left_") and why_no_stairs(recording, "right_")
    )
    return marked(result, walk_findings(walk, metrics, bool(options.distance_m or options.speed_m_s)))
