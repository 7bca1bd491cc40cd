"""Force plates under each foot: a gait robot with strapped feet, a split-belt treadmill, or insoles."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaithost.analysis.parameters import two_leg_metrics
from gaithost.analysis.plates.choice import Choice
from gaithost.analysis.plates.cycles import Cycles, find_cycles, no_cycles, with_support_ratio
from gaithost.analysis.plates.instructions import RECENT_CYCLES, instructions
from gaithost.analysis.plates.loads import read_loads, sensor_positions, uses_sensors
from gaithost.analysis.plates.metrics import (
    body_weight,
    event_metrics,
    force_metrics,
    gaitogram_metrics,
    length_metrics,
)
from gaithost.analysis.plates.settings import SETTINGS
from gaithost.analysis.plates.walk import Rows, Walk, find_walk, no_steps, stacked
from gaithost.analysis.plates.warnings import NOMINAL_GEOMETRY, gait_findings, plate_findings, signal_findings
from gaithost.analysis.quality.finding import marked
from gaithost.analysis.spans import inside, total_s
from gaithost.analysis.strides import find_strides
from gaithost.arrays import Bools, Span
from gaithost.events import SIDES, Events
from gaithost.options import Options
from gaithost.physics import GRAVITY_M_S2
from gaithost.recording import Recording
from gaithost.result import Metric, Result

__all__ = ["SETTINGS", "analyze"]


def analyze(recording: Recording, options: Options) -> Result:
    settings = options.settings
    positions_mm = sensor_positions(recording, settings["plate_geometry"])
    walks = [find_walk(loads, settings["method"]) for loads in read_loads(recording, positions_mm)]
    parts = [find_cycles(walk) for walk in walks]
    all_steps = stacked([no_steps(), *(walk.steps for walk in walks)])
    all_cycles = stacked([no_cycles(), *({"lead": part.lead, **part.measures} for part in parts)])
    all_bouts = tuple(bout for walk in walks for bout in walk.bouts)
    carried_n = _mean_total_n(walks, all_bouts)
    has_harness = any(walk.loads.support_n is not None for walk in walks)
    weight = body_weight(options.weight_kg, carried_n, has_harness)
    weight_n = GRAVITY_M_S2 * (weight.value or np.nan)
    all_cycles = with_support_ratio(all_cycles, weight_n)
    numbered = all_cycles.pop("lead") == 0

    choice = Choice.of(settings["cycles"], all_cycles["start_s"][numbered], all_cycles["end_s"][numbered])
    in_range = choice.holds_cycles(all_cycles["start_s"], all_cycles["end_s"])
    cycles, bouts = _rows(all_cycles, in_range), choice.cut(all_bouts)
    steps = _rows(all_steps, choice.holds_steps(all_steps["due_s"]))
    strides = find_strides(_events(all_steps), all_bouts)
    strides = replace(strides, counted=strides.counted & np.isin(strides.start_s, steps["heel_strike_s"]))
    events = _events(steps)

    nominal = uses_sensors(recording) and not (settings["plate_geometry"] or "plate_geometry" in recording.settings)
    metrics = two_leg_metrics(events, strides)
    metrics |= length_metrics(all_steps, strides, _share_of_distance(options, bouts, all_bouts), total_s(bouts))
    metrics["walking_time_s"] = Metric(total_s(bouts), "s")
    metrics |= force_metrics(cycles, walks, weight) | event_metrics(steps, walks)
    metrics |= gaitogram_metrics(cycles, walks, "estimated" if nominal else "measured")
    recent = {name: column[1 - 2 * RECENT_CYCLES :] for name, column in cycles.items()}
    findings = [*signal_findings(recording, walks), *plate_findings(walks), *gait_findings(metrics, cycles, carried_n)]
    result = Result(
        "plates",
        metrics,
        events,
        bouts=bouts,
        tables={
            "strides": strides.table(),
            "cycles": _rows({"cycle": np.cumsum(numbered), **all_cycles}, numbered & in_range),
            "comparison_events": _comparison_table(steps),
            "instructions": instructions(recent, settings),
        },
        details={
            "method": settings["method"],
            "cycles_from": "machine" if any(walk.machine for walk in walks) else "signal",
            "cycle_count": int(numbered.sum()),
            "cross_belt_steps": sum(walk.crossings.count for walk in walks if walk.crossings),
            "plate_offsets_n": {side: _offset_n(walks, foot) for foot, side in enumerate(SIDES)},
        },
        traces={"walks": walks, "cycles": _drawn(parts, choice), "weight_n": weight_n},
    )
    return marked(result, findings + [NOMINAL_GEOMETRY] * nominal)


def _rows(table: Rows, rows: Bools) -> Rows:
    return {name: column[rows] for name, column in table.items()}


def _drawn(parts: Sequence[Cycles], choice: Choice) -> list[Cycles]:
    drawn = [part[(part.lead == 0) & choice.holds_cycles(part.time_s[:, 0], part.time_s[:, -1])] for part in parts]
    return [part for part in drawn if len(part.lead)]


def _share_of_distance(options: Options, bouts: Sequence[Span], all_bouts: Sequence[Span]) -> Options:
    """A given distance is that of the whole walk, not of the chosen cycles."""
    if not options.distance_m or not total_s(bouts):
        return options
    return replace(options, distance_m=options.distance_m * total_s(bouts) / total_s(all_bouts))


def _events(steps: Rows) -> Events:
    parts = []
    for foot, side in enumerate(SIDES):
        strike_s, lift_s = steps["heel_strike_s"][steps["onto"] == foot], steps["toe_off_s"][steps["onto"] != foot]
        parts += [
            Events.of(strike_s[np.isfinite(strike_s)], "HS", side),
            Events.of(lift_s[np.isfinite(lift_s)], "TO", side),
        ]
    return Events.merged(parts)


def _comparison_table(steps: Rows) -> Rows:
    times = {name: column for name, column in steps.items() if name.endswith("_s") and name != "due_s"}
    return {"onto": np.array(SIDES)[steps["onto"]], **times}


def _mean_total_n(walks: Sequence[Walk], bouts: Sequence[Span]) -> float:
    """Over the walking, if there is any: before and after it the plates may be empty."""
    totals_n = [walk.loads.total_n[inside(walk.loads.time_s, walk.bouts) | (not bouts)] for walk in walks]
    return float(np.concatenate(totals_n).mean()) if walks else np.nan


def _offset_n(walks: Sequence[Walk], foot: int) -> float | None:
    removed_n = [offset_n for walk in walks if (offset_n := walk.offsets_n[foot]) is not None]
    return float(np.mean(removed_n)) if removed_n else None
