"""The stride parameters that all instruments share, computed once, from strides. Defined in docs/parameters.md."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gaithost.analysis.strides import Strides
from gaithost.analysis.symmetry import symmetry_metrics
from gaithost.arrays import Floats
from gaithost.events import SIDES, Events
from gaithost.names import unit_of
from gaithost.options import Options
from gaithost.result import Basis, Metric

FEWEST_FOR_VARIABILITY = 5
MACHINE_SPEED_NOTE = "set by the machine, not by the patient"
NO_WALKING = "no walking was found"
_ONE_LEG = "it needs a sensor on each leg"
_NEEDS_BOTH_LEGS = ("step_time_s", "single_support_s", "single_support_pct", "double_support_s", "double_support_pct")


def one_leg_metrics(events: Events, strides: Strides) -> dict[str, Metric]:
    """From a single sensor. Steps, cadence and step time assume that the other leg does the same."""
    stride_time_s = strides.stride_time_s[strides.counted]
    metrics = {
        "steps": Metric(2 * len(events.times("HS")), "steps", "estimated"),
        "cadence_spm": cadence(stride_time_s, "estimated"),
    }
    for name, values in _timings(strides).items():
        unknown = Metric.unknown(unit_of(name), _ONE_LEG)
        metrics[name] = unknown if name in _NEEDS_BOTH_LEGS else Metric.mean(values[strides.counted], unit_of(name))
    metrics["step_time_s"] = replace(Metric.mean(stride_time_s / 2, "s", "estimated"), sd=None)
    for quantity in ("stride_time", "stance_time", "swing_time"):
        metrics[f"{quantity}_cv_pct"] = variability(getattr(strides, f"{quantity}_s")[strides.counted])
    return metrics


def two_leg_metrics(
    events: Events, strides: Strides, phase_basis: Basis = "measured", not_in_step: str | None = None
) -> dict[str, Metric]:
    """Counts, timing, variability and symmetry, for both legs together and for each.

    `phase_basis` applies to all that rests on toe off. `not_in_step` is the reason why the legs' clocks cannot be
    compared, if so.
    """
    metrics = {"steps": Metric(len(events.times("HS")), "steps")}
    metrics |= {f"{side}_steps": Metric(len(events.times("HS", side)), "steps") for side in SIDES}
    metrics["cadence_spm"] = cadence(strides.stride_time_s[strides.counted])
    for name, values in _timings(strides).items():
        basis = "measured" if name in ("stride_time_s", "step_time_s") else phase_basis
        found = sided_metrics(name, values, strides, basis)
        if name in ("stride_time_s", "step_time_s", "stance_time_s", "swing_time_s"):
            found |= variability_metrics(name.removesuffix("_s"), values, strides, basis)
        if name in ("step_time_s", "stance_time_s", "swing_time_s"):
            found |= stride_symmetry(name.removesuffix("_s"), values, strides, basis, in_step=not not_in_step)
        metrics |= all_unknown(found, not_in_step) if not_in_step and name in _NEEDS_BOTH_LEGS else found
    return metrics


def distance_metrics(options: Options, walking_s: float, strides: Strides) -> dict[str, Metric]:
    """Speed and mean lengths from the distance walked, or from the speed that a machine was set to."""
    names = ("distance_m", "speed_m_s", "stride_length_m", "step_length_m")
    blank = {name: Metric(None, unit_of(name)) for name in names}
    if walking_s <= 0:
        return all_unknown(blank, NO_WALKING)
    if options.distance_m:
        distance = Metric(options.distance_m, "m")
        speed = Metric(options.distance_m / walking_s, "m/s")
    elif options.speed_m_s:
        distance = Metric(options.speed_m_s * walking_s, "m", "estimated")
        speed = Metric(options.speed_m_s, "m/s", "estimated", note=MACHINE_SPEED_NOTE)
    else:
        return all_unknown(blank, "no distance was given")
    # One speed for the whole walk says nothing of how the lengths vary.
    lengths_m = (speed.value or 0) * strides.stride_time_s[strides.counted]
    stride, step = (replace(Metric.mean(lengths_m / parts, "m", "estimated"), sd=None) for parts in (1, 2))
    return dict(zip(names, (distance, speed, stride, step), strict=True))


def speed_over_strides(lengths_m: Floats, strides: Strides, basis: Basis = "measured") -> Metric:
    """The strides' length over their time: a mean over strides would count a quick part of the walk for too much."""
    known = strides.counted & np.isfinite(lengths_m)
    speed = Metric.mean((lengths_m / strides.stride_time_s)[known], "m/s", basis)
    if speed.value is None:
        return speed
    return replace(speed, value=float(lengths_m[known].sum() / strides.stride_time_s[known].sum()))


def sided_metrics(name: str, values: Floats, strides: Strides, basis: Basis = "measured") -> dict[str, Metric]:
    """`NAME`, `left_NAME` and `right_NAME`: means of a value per stride."""
    chosen = {name: strides.counted, **{f"{side}_{name}": strides.of_side(side) for side in SIDES}}
    return {key: Metric.mean(values[rows], unit_of(name), basis) for key, rows in chosen.items()}


def variability_metrics(
    quantity: str, values: Floats, strides: Strides, basis: Basis = "measured"
) -> dict[str, Metric]:
    """`QUANTITY_cv_pct` of each leg, and the mean of the two: pooling the legs would count asymmetry as variability."""
    sided = {f"{side}_{quantity}_cv_pct": variability(values[strides.of_side(side)], basis) for side in SIDES}
    left, right = sided.values()
    if left.value is None or right.value is None:
        both = left if left.value is None else right
    else:
        both = Metric((left.value + right.value) / 2, "%", basis, n=(left.n or 0) + (right.n or 0))
    return {f"{quantity}_cv_pct": both, **sided}


def stride_symmetry(
    quantity: str, values: Floats, strides: Strides, basis: Basis = "measured", in_step: bool = True
) -> dict[str, Metric]:
    """The four symmetry measures of a value per stride. Legs that are not in step are paired by count alone."""
    left, right = strides.pairs() if in_step else (np.flatnonzero(strides.of_side(side)) for side in SIDES)
    count = min(len(left), len(right))
    return symmetry_metrics(quantity, values[left[:count]], values[right[:count]], basis)


def cadence(stride_time_s: Floats, basis: Basis = "measured") -> Metric:
    """Steps of both legs per minute of walking."""
    stride = Metric.mean(stride_time_s, "steps/min", basis)
    return stride if stride.value is None else Metric(120 / stride.value, "steps/min", basis, n=stride.n)


def variability(values: Floats, basis: Basis = "measured") -> Metric:
    """Coefficient of variation: the SD in percent of the mean's size."""
    mean = Metric.mean(values, "%", basis, fewest=FEWEST_FOR_VARIABILITY)
    if not mean.value or mean.sd is None:
        return Metric.unknown("%", mean.reason or "the mean is zero")
    return Metric(100 * mean.sd / abs(mean.value), "%", basis, n=mean.n)


def mean_and_sd(curves: Floats) -> tuple[Floats, Floats]:
    """The mean and SD over the cycles. One cycle has no spread."""
    return curves.mean(axis=0), curves.std(axis=0, ddof=min(1, len(curves) - 1))


def all_unknown(metrics: Mapping[str, Metric], reason: str) -> dict[str, Metric]:
    return {name: Metric.unknown(metric.unit, reason) for name, metric in metrics.items()}


def _timings(strides: Strides) -> dict[str, Floats]:
    return {
        "stride_time_s": strides.stride_time_s,
        "step_time_s": strides.step_time_s,
        "stance_time_s": strides.stance_time_s,
        "swing_time_s": strides.swing_time_s,
        "stance_pct": 100 * strides.stance_time_s / strides.stride_time_s,
        "swing_pct": 100 * strides.swing_time_s / strides.stride_time_s,
        "single_support_s": strides.single_support_s,
        "single_support_pct": 100 * strides.single_support_s / strides.stride_time_s,
        "double_support_s": strides.double_support_s,
        "double_support_pct": 100 * strides.double_support_s / strides.stride_time_s,
    }
