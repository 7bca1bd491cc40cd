"""Stride length, speed and distance: from the IMUs, unless the distance or the treadmill's speed is given."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gaithost.analysis.lengths import is_off_the_lower_leg
from gaithost.analysis.lengths.paths import Paths
from gaithost.analysis.parameters import (
    all_unknown,
    distance_metrics,
    sided_metrics,
    speed_over_strides,
    variability,
    variability_metrics,
)
from gaithost.analysis.strides import Strides
from gaithost.arrays import Bools, Floats
from gaithost.events import SIDES, Events
from gaithost.options import Options
from gaithost.result import Metric

_FEW_STRIDES = 5
_FEW_SHARE = 0.5
_UNSURE_PLACE_SHARE = 0.1
"""An error from the sensor's place beyond this share of the length gets a warning."""


@dataclass(frozen=True, eq=False)
class Lengths:
    metrics: dict[str, Metric]
    stride_length_m: Floats
    """A length for each stride that agrees with the metrics."""
    warnings: tuple[str, ...]


def length_metrics(
    paths: Paths,
    strides: Strides,
    events: Events,
    walking_s: float,
    options: Options,
    obstacle: str | None,
    *,
    sided: bool,
    sampled_throughout: bool = True,
) -> Lengths:
    """`obstacle` is the reason why the sensors give no lengths, if so. `sided` adds each leg's own metrics.

    `sampled_throughout` is False for a day's log, in which few strides have samples by design.
    """
    if not obstacle and is_off_the_lower_leg(options):
        obstacle = "a sensor on the thigh never rests; it needs the distance walked, or the sensor's height"
    if not obstacle and strides.counted.any() and np.isnan(paths.length_m).all():
        obstacle = "the sensor's signals give no lengths; it needs the distance walked"
    lengths_m = np.full(len(strides), np.nan) if obstacle else paths.length_m
    metrics = _from_sensors(lengths_m, strides, events, sided)
    if options.distance_m or options.speed_m_s:
        given = distance_metrics(options, walking_s, strides)
        sensed_m, given_m = metrics["stride_length_m"].value, given["stride_length_m"].value
        lengths_m = lengths_m * (given_m / sensed_m if sensed_m and given_m else np.nan)
        metrics = _from_sensors(lengths_m, strides, events, sided)
        return Lengths((all_unknown(metrics, obstacle) if obstacle else metrics) | given, lengths_m, ())
    # On a thigh the figures are in doubt, by an amount that is not known.
    if obstacle or metrics["speed_m_s"].value is None or options.placement == "thigh":
        return Lengths(all_unknown(metrics, obstacle) if obstacle else metrics, lengths_m, ())
    used = strides.counted & np.isfinite(lengths_m)
    # In many good walks half the strides are turns. For that the metrics' note is enough, with no warning.
    is_patchy = bool(sampled_throughout and used.sum() < _FEW_SHARE * max(strides.counted.sum(), len(used) / 2))
    return Lengths(_with_doubts(metrics, paths, used, is_patchy), lengths_m, tuple(_warnings(paths, used, is_patchy)))


def _from_sensors(lengths_m: Floats, strides: Strides, events: Events, sided: bool) -> dict[str, Metric]:
    counted_m = lengths_m[strides.counted]
    speed = speed_over_strides(lengths_m, strides, "estimated")
    distance = replace(speed, unit="m") if speed.value is None else _distance(lengths_m, strides, events)
    metrics = {"speed_m_s": speed, "distance_m": distance}
    # One stopping stride would outweigh all the scatter of a short walk. The means keep it: a shuffler's strides
    # shrink in just that way, and without the shortest the speed would come out too high.
    steady_m = np.where(strides.ends_a_bout, np.nan, lengths_m)
    if sided:
        metrics |= sided_metrics("stride_length_m", lengths_m, strides, "estimated")
        metrics |= variability_metrics("stride_length", steady_m, strides, "estimated")
    else:
        metrics["stride_length_m"] = Metric.mean(counted_m, "m", "estimated")
        metrics["stride_length_cv_pct"] = variability(steady_m[strides.counted], "estimated")
    # Sensors on the legs do not see how far apart the feet are, so a step is half a stride.
    return metrics | {"step_length_m": replace(Metric.mean(counted_m / 2, "m", "estimated"), sd=None)}


def _distance(lengths_m: Floats, strides: Strides, events: Events) -> Metric:
    """Each swing carries its foot a stride, the first of a bout and those of turns too. A gap only shortens it."""
    distances_m = [
        np.nanmean(lengths_m[own]) * len(events.times("HS", side))
        for side in (*SIDES, None)
        if np.isfinite(lengths_m[own := strides.side == (side or "")]).sum() > _FEW_SHARE * own.sum()
    ]
    if not distances_m:
        return Metric.unknown("m", "most strides have no length")
    return Metric(float(max(distances_m)), "m", "estimated")


def _with_doubts(metrics: dict[str, Metric], paths: Paths, used: Bools, is_patchy: bool) -> dict[str, Metric]:
    """Every length and the speed get their error, and say so if they come from few strides."""
    share = float(paths.error_m[used].sum() / paths.length_m[used].sum())
    few = used.sum() < max(_FEW_STRIDES, _FEW_SHARE * len(used))
    note = _from_how_many(used) if few else None
    doubt = "most of the walk's strides give no length" if is_patchy else None
    return {
        name: replace(metric, error=share * metric.value, note=note, doubt=doubt)
        if metric.value and metric.unit != "%"
        else metric
        for name, metric in metrics.items()
    }


def _from_how_many(used: Bools) -> str:
    return f"from only {used.sum():,}{'' if used.all() else f' of {len(used):,}'} strides"


def _warnings(paths: Paths, used: Bools, is_patchy: bool) -> Iterator[str]:
    if is_patchy:
        yield f"Speed and lengths come {_from_how_many(used)}, and may not hold for the rest of the walk."
    length_m = paths.length_m[used].sum()
    if paths.place_error_m[used].sum() > _UNSURE_PLACE_SHARE * length_m:
        yield (
            "This walk does not show how high on the leg the sensor sits, so lengths and speed may be "
            f"{paths.error_m[used].sum() / length_m:.0%} off. Enter the sensor's height or the distance walked."
        )
