"""The figures that only the hips have: angles and weight support. Defined in docs/hips.md."""

from dataclasses import replace

from gaithost.analysis.hips.angles import StrideAngles, sag_deg
from gaithost.analysis.parameters import (
    sided_metrics,
    stride_symmetry,
    variability_metrics,
)
from gaithost.analysis.spans import inside
from gaithost.analysis.strides import Strides
from gaithost.arrays import Span
from gaithost.options import Options
from gaithost.physics import GRAVITY_M_S2
from gaithost.recording import Recording
from gaithost.result import Metric

_POSSIBLE_SUPPORT_PCT = -10.0, 120.0


def angle_metrics(angles: StrideAngles, strides: Strides) -> dict[str, Metric]:
    range_deg, sag = angles.range_of_motion_deg, sag_deg(angles, strides)
    return {
        **sided_metrics("range_of_motion_deg", range_deg, strides),
        **sided_metrics("flexion_deg", angles.flexion_deg, strides),
        **sided_metrics("extension_deg", angles.extension_deg, strides),
        **variability_metrics("range_of_motion", range_deg, strides),
        **stride_symmetry("range_of_motion", range_deg, strides),
        "sag_deg": Metric.unknown("deg", "too few strides: 8 are needed") if sag is None else Metric(sag, "deg"),
    }


def support_metric(recording: Recording, options: Options, bouts: tuple[Span, ...]) -> Metric:
    """The share of body weight that the harness bore while the patient walked, or throughout if they only stood."""
    support_pct = recording.channels.get("support_pct")
    if (load_n := recording.channels.get("support_n")) is not None:
        if options.weight_kg:
            support_pct = 100 * load_n / (options.weight_kg * GRAVITY_M_S2)
        elif support_pct is None:
            return Metric.unknown("%", "no body weight was given")
    if support_pct is None:
        return Metric.unknown("%", "the harness load was not recorded")
    chosen = support_pct[inside(recording.time_s, bouts)] if bouts else support_pct
    support = replace(Metric.mean(chosen, "%", of="readings of the harness load"), n=None)
    if support.value and not _POSSIBLE_SUPPORT_PCT[0] < support.value < _POSSIBLE_SUPPORT_PCT[1]:
        return Metric.unknown("%", f"the harness reads {support.value:.0f}% of the body weight: check its calibration")
    return support
