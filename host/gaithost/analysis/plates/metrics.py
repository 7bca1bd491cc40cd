"""The figures that only force plates have, as means over the chosen steps and cycles. Defined in docs/plates.md."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from gaithost.analysis.parameters import (
    FEWEST_FOR_VARIABILITY,
    MACHINE_SPEED_NOTE,
    all_unknown,
    distance_metrics,
    sided_metrics,
    speed_over_strides,
    stride_symmetry,
    variability_metrics,
)
from gaithost.analysis.plates.walk import Rows, Walk
from gaithost.analysis.strides import Strides
from gaithost.arrays import Floats
from gaithost.events import SIDES
from gaithost.names import unit_of
from gaithost.options import Options
from gaithost.physics import GRAVITY_M_S2
from gaithost.result import FEWEST_FOR_A_MEAN, Basis, Metric

_LIGHTEST_KG = 5.0
_NO_MACHINE = "it needs a running machine's cycle or plate positions"
_NO_PLATES = "it needs the positions of moving plates"
_NO_GAITOGRAM = "it needs pressure points or plate positions"


def body_weight(given_kg: float | None, mean_total_n: float, has_harness: bool) -> Metric:
    if given_kg:
        return Metric(given_kg, "kg", note="as given")
    if not mean_total_n / GRAVITY_M_S2 >= _LIGHTEST_KG:
        return Metric.unknown("kg", "the plates and harness carry next to nothing: give the weight")
    missed = "a handrail" if has_harness else "a harness or handrail"
    return Metric(mean_total_n / GRAVITY_M_S2, "kg", "estimated", note=f"less any load on {missed}")


def length_metrics(steps: Rows, strides: Strides, options: Options, walking_s: float) -> dict[str, Metric]:
    """Signed lengths from the plates, or else from a given speed or distance."""
    known = np.isfinite(steps["heel_strike_s"])
    lengths_m = dict(zip(steps["heel_strike_s"][known].tolist(), steps["step_length_m"][known].tolist(), strict=True))
    step_m = np.array([lengths_m.get(end_s, np.nan) for end_s in strides.end_s.tolist()])
    metrics = sided_metrics("step_length_m", step_m, strides)
    metrics |= variability_metrics("step_length", step_m, strides) | stride_symmetry("step_length", step_m, strides)
    if not np.isfinite(steps["step_length_m"]).any():
        return all_unknown(metrics, _NO_PLATES) | distance_metrics(options, walking_s, strides)
    earlier = np.searchsorted(steps["heel_strike_s"][known], strides.end_s) - 1
    stride_m = step_m + np.where(np.isfinite(strides.step_time_s), steps["step_length_m"][known][earlier], np.nan)
    speed = replace(speed_over_strides(stride_m, strides), note=MACHINE_SPEED_NOTE)
    if options.speed_m_s:
        moved = "" if speed.value is None else f"; as given, while the plates moved at {speed.value:.2f} m/s"
        speed = Metric(options.speed_m_s, "m/s", "estimated", note=MACHINE_SPEED_NOTE + moved)
    return {
        "distance_m": Metric.unknown("m", speed.reason or "")
        if speed.value is None
        else Metric(speed.value * walking_s, "m", speed.basis),
        "speed_m_s": speed,
        "stride_length_m": Metric.mean(stride_m[strides.counted], "m"),
        **variability_metrics("stride_length", stride_m, strides),
        **metrics,
    }


def event_metrics(steps: Rows, walks: Sequence[Walk]) -> dict[str, Metric]:
    """Timing against the machine, and the discrepancy among the definitions of each event."""
    timings, spreads = {}, {}
    for event, feet in (("heel_strike", steps["onto"]), ("toe_off", 1 - steps["onto"])):
        for foot, side in enumerate(SIDES):
            timings[f"{side}_{event}_timing_pct"] = _mean(steps[f"{event}_timing_pct"][feet == foot], "steps")
            spreads[f"{side}_{event}_discrepancy_pct"] = _mean(steps[f"{event}_discrepancy_pct"][feet == foot], "steps")
    timings["total_timing_error_pct"] = summed_sizes(timings.values())
    if not any(walk.machine for walk in walks):
        timings = all_unknown(timings, _NO_MACHINE)
    if not any(walk.loads.has_gaitogram for walk in walks):
        spreads |= all_unknown({name: spreads[name] for name in spreads if "toe_off" in name}, _NO_GAITOGRAM)
    spreads["gait_discrepancy_pct"] = summed_sizes(spreads.values())
    if not all(walk.loads.has_points and walk.loads.plate_mm is not None for walk in walks):
        spreads = {name: replace(m, note="from fewer than the nine comparison events") for name, m in spreads.items()}
    return timings | spreads


def summed_sizes(means: Collection[Metric]) -> Metric:
    """Without their signs, so that an early event does not make up for a late one."""
    missing = next((mean for mean in means if mean.value is None), None)
    return missing or Metric(sum(abs(mean.value or 0) for mean in means), "%")


def force_metrics(cycles: Rows, walks: Sequence[Walk], weight: Metric) -> dict[str, Metric]:
    names = [f"{phase}force_difference_pct" for phase in ("", "stance_", "swing_")]
    metrics = {name: _cycle_mean(cycles[name]) for name in (*names, *(f"{side}_swing_ratio_pct" for side in SIDES))}
    if all(walk.loads.support_n is None for walk in walks):
        support = Metric.unknown("%", "it needs the harness load")
    elif weight.value is None:
        support = Metric.unknown("%", "it needs the body weight")
    else:
        support = _cycle_mean(cycles["support_ratio_pct"])
    return metrics | {"support_ratio_pct": support, "body_weight_kg": weight}


def gaitogram_metrics(cycles: Rows, walks: Sequence[Walk], basis: Basis) -> dict[str, Metric]:
    of = "cycles whose transfers cross"
    metrics = {}
    for axis in ("ml", "ap"):
        spread = _cycle_mean(cycles[f"intersection_{axis}_mm"], "mm", of, FEWEST_FOR_VARIABILITY)
        metrics[f"intersection_{axis}_variability_mm"] = replace(spread, value=spread.sd, sd=None)
    metrics["intersection_ml_symmetry_pct"] = _cycle_mean(cycles["intersection_ml_symmetry_pct"], "%", of)
    if not any(walk.loads.has_gaitogram for walk in walks):
        return {name: Metric.unknown(unit_of(name), _NO_GAITOGRAM) for name in metrics}
    return {name: replace(metric, basis=basis) for name, metric in metrics.items()}


def _mean(values: Floats, of: str) -> Metric:
    return Metric.mean(values, "%", of=of)


def _cycle_mean(values: Floats, unit: str = "%", of: str = "cycles", fewest: int = FEWEST_FOR_A_MEAN) -> Metric:
    """Cycles that start with either foot overlap by half, so two of them count as one."""
    count = (int(np.isfinite(values).sum()) + 1) // 2
    if count < fewest:
        return Metric.too_few(unit, of, count, fewest)
    return replace(Metric.mean(values, unit), n=count)
