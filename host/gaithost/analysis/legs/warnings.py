"""What the therapist must know beside the figures."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from gaithost.analysis.legs.walk import Leg, Walk
from gaithost.analysis.quality.figures import LENGTHS
from gaithost.analysis.quality.finding import Finding
from gaithost.events import SIDES
from gaithost.result import Metric

_MOST_LEGS_APART = 0.2


def walk_warnings(walk: Walk) -> tuple[str, ...]:
    if len(walk.idle_sides) == 2:
        return ("No walking was found.",)
    warnings = [f"{side.capitalize()} leg: {text}" for side in SIDES for text in _leg_warnings(walk.legs[side])]
    if walk.not_in_step:
        warnings.append(
            f"The two sensors are not in step ({walk.not_in_step}), so step time and single and double support are "
            "left out. Each leg's own figures hold."
        )
    return tuple(warnings)


def walk_findings(walk: Walk, metrics: Mapping[str, Metric], distance_is_given: bool) -> Iterator[Finding]:
    """The warnings that put figures in doubt."""
    for side, leg in walk.legs.items():
        for finding in leg.length_findings:
            yield replace(finding, warning=f"{side.capitalize()} leg: {finding.warning}", side=side)
    if len(idle := walk.idle_sides) == 1:
        yield Finding(
            f"The {idle[0]} sensor shows no steps: check that it was worn. Only the other leg is reported.",
            reason=f"the {idle[0]} sensor shows no steps",
            doubts=f"^steps$|^{idle[0]}_steps$",
        )
    # Both feet cover the same ground, even in a severe limp, so the two legs check each other.
    left_m, right_m = (metrics[f"{side}_stride_length_m"].value for side in SIDES)
    if left_m and right_m and abs(left_m - right_m) > _MOST_LEGS_APART * (left_m + right_m) / 2:
        yield Finding(
            f"The legs' stride lengths ({left_m:.2f} and {right_m:.2f} m) should be alike, so steps were missed or a "
            "sensor is loose. Do not read that as asymmetry, and trust lengths and speed only if the distance was "
            "given.",
            reason="the legs' stride lengths disagree",
            doubts="^(left|right)_stride_length" if distance_is_given else LENGTHS,
        )


def _leg_warnings(leg: Leg) -> list[str]:
    warnings = list(leg.gait.warnings)
    if leg.strides_not_followed:
        warnings.append(
            f"{leg.strides_not_followed} stride(s) have no angle or length, as the accelerometer was out or the "
            "sensor was turned on the leg. Their timing holds."
        )
    return warnings
