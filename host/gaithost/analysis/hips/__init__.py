"""Gait from the two hip angles of a robotic walker. The method is described in docs/hips.md."""

from collections.abc import Iterator

from gaithost.analysis.hips.angles import StrideAngles, sag_deg, stride_angles
from gaithost.analysis.hips.flexion import SIGNS, Flexion, find_flexion, given_flexion
from gaithost.analysis.hips.signals import CHANNELS, board_warnings, hip_stretches, support_metric, unusable
from gaithost.analysis.hips.swings import find_bouts
from gaithost.analysis.hips.timing import time_bout
from gaithost.analysis.hips.travel import SPEED_PRESETS_M_S, Drive, find_drive, travel_metrics
from gaithost.analysis.parameters import (
    all_unknown,
    sided_metrics,
    stride_symmetry,
    two_leg_metrics,
    variability_metrics,
)
from gaithost.analysis.settings import Setting
from gaithost.analysis.spans import inside, total_s, united
from gaithost.analysis.strides import Strides, find_strides
from gaithost.arrays import Span
from gaithost.events import SIDES, Events
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Metric, Result

__all__ = ["CHANNELS", "SETTINGS", "SIGNS", "SPEED_PRESETS_M_S", "analyze"]

SETTINGS = (
    Setting("flexion", "The sign of hip flexion in the file; auto works it out.", "auto", ("auto", *SIGNS)),
    Setting("speed", "The SWalker's speed preset: 0.058, 0.225 or 0.4 m/s.", None, tuple(SPEED_PRESETS_M_S)),
)
_NOTABLE_SAG_DEG = 8.0
_NOTABLE_STEPS = 4
_USUAL_MEAN_DEG = -30.0, 60.0
_TURNED = {"negative": "both hips", "left-negative": "the left hip", "right-negative": "the right hip"}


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

    metrics = two_leg_metrics(events, strides, "estimated") | _angle_metrics(angles, strides)
    metrics |= travel_metrics(recording, options, drive, bouts, strides)
    metrics["walking_time_s"] = Metric(total_s(bouts), "s")
    if reason := fault or (None if stretches else "there is no unbroken half second of both hips"):
        metrics = all_unknown(metrics, reason)
    metrics["weight_support_pct"] = support_metric(recording, options, bouts)

    warnings = [f"No gait could be measured: {reason}."] if reason else []
    warnings += _flexion_warnings(recording, flexion, bool(bouts)) if asked == "auto" else ()
    warnings += _walk_warnings(flexion, drive, metrics["sag_deg"].value)
    warnings += _zero_warnings(angles, strides)
    warnings += board_warnings(recording, options, len(events.times("HS")))
    per_stride = {name: getattr(angles, name) for name in ("flexion_deg", "extension_deg", "range_of_motion_deg")}
    return Result(
        "hips",
        metrics,
        events,
        tuple(warnings),
        bouts,
        drive.turns,
        tables={"strides": strides.table(**per_stride)},
        details={"flexion": {"sign": flexion.name, "sure": flexion.sure, "given": asked != "auto"}},
        traces={"cycle_deg": angles.cycle_deg},
    )


def _angle_metrics(angles: StrideAngles, strides: Strides) -> dict[str, Metric]:
    range_deg, sag = angles.range_of_motion_deg, sag_deg(angles, strides)
    return {
        **sided_metrics("range_of_motion_deg", range_deg, strides),
        **sided_metrics("flexion_deg", angles.flexion_deg, strides),
        **sided_metrics("extension_deg", angles.extension_deg, strides),
        **variability_metrics("range_of_motion", range_deg, strides),
        **stride_symmetry("range_of_motion", range_deg, strides),
        "sag_deg": Metric.unknown("deg", "too few strides: 8 are needed") if sag is None else Metric(sag, "deg"),
    }


def _flexion_warnings(recording: Recording, flexion: Flexion, walked: bool) -> Iterator[str]:
    if flexion.hips_move_together:
        yield (
            "Both hips move the same way at the same time, which is not walking. If one potentiometer is mirrored, "
            "set flexion to left-negative or right-negative."
        )
    elif flexion.name != "positive":
        doubt = "" if flexion.sure else " This is unsure: if it is wrong, set flexion to positive."
        yield f"Flexion is negative for {_TURNED[flexion.name]} in this recording, so the sign was turned.{doubt}"
    elif walked and not flexion.sure and recording.settings.get("flexion_sign") == "unstated":
        yield (
            "The sign of flexion is unsure and was taken as positive. If the angles fall when a leg moves forward, "
            "set flexion to negative: left and right events, flexion and extension depend on it."
        )


def _walk_warnings(flexion: Flexion, drive: Drive, sag: float | None) -> Iterator[str]:
    if drive.stopped and (on_the_spot := _steps_within(flexion, drive.stopped)) >= _NOTABLE_STEPS:
        yield f"{on_the_spot} steps were taken while the walker was stopped. They are left out."
    if drive.backward:
        yield f"The walker drove backward for {total_s(drive.backward):.1f} s. Steps taken then are left out."
    if sag is not None and abs(sag) > _NOTABLE_SAG_DEG:
        yield (
            f"Both hips drifted by {sag:+.0f} degrees during the walk, as when the patient sags into the harness or "
            "straightens up. Flexion and extension include the drift; steps and range of motion do not."
        )


def _zero_warnings(angles: StrideAngles, strides: Strides) -> Iterator[str]:
    for side in SIDES:
        cycles_deg = angles.cycle_deg[strides.of_side(side)]
        if len(cycles_deg) and not _USUAL_MEAN_DEG[0] < cycles_deg.mean() < _USUAL_MEAN_DEG[1]:
            yield (
                f"The {side} hip swings around {cycles_deg.mean():.0f} degrees, so its zero is not upright. "
                "Its flexion and extension are off; steps and range of motion are not."
            )


def _steps_within(flexion: Flexion, spans: tuple[Span, ...]) -> int:
    every_bout = (bout for stretch, _ in flexion.walking for bout in find_bouts(stretch))
    return sum(int(inside(bout.middle_s, spans).sum()) for bout in every_bout)
