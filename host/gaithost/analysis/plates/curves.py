"""Cycles resampled for drawing, the same for a finished session and a live one."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gaithost.analysis.parameters import mean_and_sd
from gaithost.analysis.plates.clock import DOUBLE_SUPPORT_PCT, STANCE_PCT, STEP_PCT
from gaithost.analysis.plates.cycles import Cycles, synchronised
from gaithost.analysis.plates.forces import POINTS, difference_curve_pct
from gaithost.arrays import Floats, ParallelArrays
from gaithost.events import SIDES

EVENTS = tuple((side, event) for side in SIDES for event in ("heel_strike", "toe_off"))
FRAMES = ("static", "dynamic")
SINGLE_SUPPORT = slice(DOUBLE_SUPPORT_PCT, STEP_PCT), slice(STANCE_PCT, POINTS)
"""The percents of the cycle in which each foot should bear the whole load."""


@dataclass(frozen=True, eq=False)
class Curves(ParallelArrays):
    """The first axis is the cycle. A frame is static, then dynamic; a position is sideways, then forward."""

    force_n: Floats
    """[cycle, foot, percent]"""
    synchronised_n: Floats
    """The same with each foot starting at its own heel strike."""
    cop_mm: Floats
    """[cycle, frame, position, percent]"""
    points_mm: Floats
    """[cycle, frame, foot, position, percent]"""
    event_pct: Floats
    """[cycle, event] in the order of EVENTS. An early one is below 0."""
    event_n: Floats
    event_cop_mm: Floats
    """[cycle, frame, position, event]"""

    @classmethod
    def of(cls, cycles: Cycles) -> "Curves":
        loads, time_s = cycles.walk.loads, cycles.time_s[:, :POINTS]
        force_n, cop_mm = loads.at(loads.force_n, time_s), np.array([loads.static_cop_mm, loads.dynamic_cop_mm])
        event_s = np.column_stack([cycles.measures[f"{side}_{event}_s"] for side, event in EVENTS])
        left_n, right_n = loads.at(loads.force_n, event_s)
        return cls(
            np.moveaxis(force_n, 1, 0),
            np.moveaxis(synchronised(force_n, cycles.strike_pct), 1, 0),
            np.moveaxis(loads.at(cop_mm, time_s), 2, 0),
            np.moveaxis(loads.at(np.array([loads.points_mm, loads.moving_points_mm]), time_s), 3, 0),
            phase_in_cycle_pct(cycles, event_s),
            np.hstack([left_n[:, :2], right_n[:, 2:]]),
            np.moveaxis(loads.at(cop_mm, event_s), 2, 0),
        )

    def stance_lines_mm(self, frame: int, foot: int) -> Floats:
        """[cycle, position, percent] of a foot's pressure point during its single support."""
        return self.points_mm[:, frame, foot, :, SINGLE_SUPPORT[foot]]


def recent_view(curves: Curves | None, weight_n: float, has_gaitogram: bool) -> dict[str, Any]:
    """The force curves and gaitograms of a few cycles, for a page to draw as they are."""
    if curves is None:
        return {"forces": None, "gaitogram": None}

    def spread(force_n: Floats) -> dict[str, Any]:
        mean_pct, sd_pct = mean_and_sd(100 * force_n / weight_n)
        return {side: {"mean": mean_pct[foot].round(1), "sd": sd_pct[foot].round(1)} for foot, side in enumerate(SIDES)}

    def paths(paths_mm: Floats) -> dict[str, Any]:
        return {"cycles_mm": paths_mm.round(1), "mean_mm": paths_mm.mean(axis=0).round(1)}

    def gaitogram(frame: int) -> dict[str, Any]:
        events_mm = curves.event_cop_mm[:, frame].round(1).T
        return {
            "path": paths(curves.cop_mm[:, frame]),
            "stance_lines": {side: paths(curves.stance_lines_mm(frame, foot)) for foot, side in enumerate(SIDES)},
            "events_mm": {f"{side}_{event}": at for (side, event), at in zip(EVENTS, events_mm, strict=True)},
        }

    return {
        "forces": {
            "chronological_pct": spread(curves.force_n),
            "synchronised_pct": spread(curves.synchronised_n),
            "difference_pct": difference_curve_pct(*curves.synchronised_n[-1]).round(1),
        },
        "gaitogram": {name: gaitogram(frame) for frame, name in enumerate(FRAMES)} if has_gaitogram else None,
    }


def phase_in_cycle_pct(cycles: Cycles, time_s: Floats) -> Floats:
    """A row of times per cycle, in percent from that cycle's start."""
    start_s, end_s, machine = cycles.time_s[:, :1], cycles.time_s[:, -1:], cycles.walk.machine
    return (
        machine.phase_at(time_s) - machine.phase_at(start_s)
        if machine
        else 100 * (time_s - start_s) / (end_s - start_s)
    )
