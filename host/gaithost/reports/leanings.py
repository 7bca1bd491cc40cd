"""A difference between the legs in words that say which leg and which way: "left (injured) swing 30% longer"."""

from collections.abc import Mapping
from typing import Any

from gaithost.events import Side

_COMPARED = {
    "swing_time": ("swing", "longer", "long"),
    "stance_time": ("stance", "longer", "long"),
    "step_time": ("step time", "longer", "long"),
    "step_length": ("step length", "greater", "great"),
    "range_of_motion": ("hip range", "larger", "large"),
    "shank_range": ("shank range", "larger", "large"),
    "peak_swing_rate": ("swing", "faster", "fast"),
}
_SHIFTED = {
    "force_difference_pct": "{size}% more force on the {leg}",
    "stance_force_difference_pct": "{size}% more force on the {leg} in stance",
    "swing_force_difference_pct": "{size}% more force on the {leg} in swing",
    "intersection_ml_symmetry_pct": "crossing point {size}% to the {leg}",
}
_EVEN = "even on both sides"
_MOST_TIMES = 10


def leaning_of(name: str, metrics: Mapping[str, Mapping[str, Any]], injured: Side | None = None) -> str:
    """Empty unless `name` is a symmetry index or a shift to one side, and has a value."""
    value, quantity = metrics.get(name, {}).get("value"), name.removesuffix("_si_pct")
    if value is None or not (name in _SHIFTED or quantity in _COMPARED):
        return ""
    if not round(value):
        return _EVEN
    # Walking backwards, step lengths are negative, so the index is positive when the left step is the longer one.
    is_backwards = quantity == "step_length" and (metrics.get("step_length_m", {}).get("value") or 0) < 0
    side = "left" if (value < 0) != is_backwards else "right"
    leg = f"{side} ({'injured' if side == injured else 'healthy'})" if injured else side
    if name in _SHIFTED:
        return _SHIFTED[name].format(size=round(abs(value)), leg=leg)
    return f"{leg} {_larger_by(abs(value), *_COMPARED[quantity])}"


def _larger_by(index_pct: float, what: str, more: str, plain: str) -> str:
    """The index is a share of the two legs' mean, and "30% longer" a share of the smaller one."""
    larger, smaller = 200 + index_pct, 200 - index_pct
    if larger >= _MOST_TIMES * smaller:
        return f"{what} over {_MOST_TIMES} times as {plain}"
    times = larger / smaller
    return f"{what} {times - 1:.0%} {more}" if times < 2 else f"{what} {times:.1f} times as {plain}"
