"""Gait from the two hip angles of a robotic walker."""

from gaithost.analysis.hips.angles import stride_angles
from gaithost.analysis.hips.flexion import find_flexion, given_flexion
from gaithost.analysis.hips.metrics import angle_metrics, support_metric
from gaithost.analysis.hips.settings import SETTINGS
from gaithost.analysis.hips.signals import hip_stretches, unusable
from gaithost.analysis.hips.timing import time_bout
from gaithost.analysis.hips.travel import find_drive, travel_metrics
from gaithost.analysis.hips.warnings import board_findings, flexion_findings, walk_findings, zero_findings
from gaithost.analysis.parameters import all_unknown, two_leg_metrics
from gaithost.analysis.quality.finding import Finding, marked
from gaithost.analysis.spans import total_s, united
from gaithost.analysis.strides import find_strides
from gaithost.events import Events
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Metric, Result

__all__ = ["SETTINGS", "analyze"]


def analyze(recording: Recording, options: Options) -> Result:
    fault = unusable(recording)
    stretches = [] if fault else hip_stretches(recording)
    drive = find_drive(recording)
    ignored = (*drive.stopped, *drive.backward)
    asked = options.settings.get("flexion", "auto")
    flexion = find_flexion(stretches, ignored) if asked == "auto" else given_flexion(asked, stretches, ignored)

    timed = [time_bout(stretch, swings) for stretch, bouts in flexion.walking for swings in bouts]
    events, bouts = Events.merged(bout.events for bout in timed), united(bout.span for bout in timed)
    strides = find_strides(events, bouts, drive.turns)
    angles = stride_angles(flexion.walking, strides)

    metrics = two_leg_metrics(events, strides, "estimated") | angle_metrics(angles, strides)
    metrics |= travel_metrics(recording, options, drive, bouts, strides)
    metrics["walking_time_s"] = Metric(total_s(bouts), "s")
    if reason := fault or (None if stretches else "there is no unbroken half second of both hips"):
        metrics = all_unknown(metrics, reason)
    metrics["weight_support_pct"] = support_metric(recording, options, bouts)

    findings = [Finding(f"No gait could be measured: {reason}.")] if reason else []
    findings += flexion_findings(recording, flexion, bool(bouts)) if asked == "auto" else ()
    findings += walk_findings(flexion, drive, metrics["sag_deg"].value)
    findings += zero_findings(angles, strides)
    findings += board_findings(recording, options, len(events.times("HS")))
    per_stride = {name: getattr(angles, name) for name in ("flexion_deg", "extension_deg", "range_of_motion_deg")}
    result = Result(
        "hips",
        metrics,
        events,
        bouts=bouts,
        turns=drive.turns,
        tables={"strides": strides.table(**per_stride)},
        details={"flexion": {"sign": flexion.name, "sure": flexion.sure, "given": asked != "auto"}},
        traces={"cycle_deg": angles.cycle_deg},
    )
    return marked(result, findings)
