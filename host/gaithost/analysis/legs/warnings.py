"""What the therapist must know beside the figures."""

from gaithost.analysis.legs.walk import Leg, Walk
from gaithost.events import SIDES
from gaithost.result import Metric

THIGH_WARNING = (
    "The sensors seem to sit above the knee. Steps and stride times hold, but stance and swing are rough and the "
    "angles are the thigh's. For all figures, strap them just above the ankle."
)
_MOST_LEGS_APART = 0.2


def walk_warnings(walk: Walk) -> tuple[str, ...]:
    idle = walk.idle_sides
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


def length_warnings(metrics: dict[str, Metric]) -> list[str]:
    """Both feet cover the same ground, even in a severe limp, so the two legs check each other."""
    left_m, right_m = (metrics[f"{side}_stride_length_m"].value for side in SIDES)
    if not left_m or not right_m or abs(left_m - right_m) <= _MOST_LEGS_APART * (left_m + right_m) / 2:
        return []
    return [
        f"The legs' stride lengths ({left_m:.2f} and {right_m:.2f} m) should be alike, so steps were missed or a "
        "sensor is loose. Do not read that as asymmetry, and trust lengths and speed only if the distance was given."
    ]


def _leg_warnings(leg: Leg) -> list[str]:
    warnings = [*leg.gait.warnings, *leg.length_warnings]
    if leg.strides_not_followed:
        warnings.append(
            f"{leg.strides_not_followed} stride(s) have no angle or length, as the accelerometer was out or the "
            "sensor was turned on the leg. Their timing holds."
        )
    return warnings
