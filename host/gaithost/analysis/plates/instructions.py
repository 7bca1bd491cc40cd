"""What to tell the patient: six instructions per foot (Spelitz 2020, table 8.1)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gaithost.events import SIDES
from gaithost.result import Metric, Table

RECENT_CYCLES = 8


def instructions(recent: Table, settings: Mapping[str, Any]) -> Table:
    """A row per instruction that the means of the `recent` cycles call for. What is not known calls for none."""
    timing, difference, ratio = (
        settings[f"{name}_limit_pct"] for name in ("timing", "force_difference", "swing_ratio")
    )

    def mean(name: str) -> float:
        return Metric.mean(recent[name], "%").value or 0.0

    rows: dict[tuple[str, str], tuple[str, str, str, float, float]] = {}
    for side, stronger in zip(SIDES, (-1, 1), strict=True):
        strike, lift = mean(f"{side}_heel_strike_timing_pct"), mean(f"{side}_toe_off_timing_pct")
        stance, swing = (stronger * mean(f"{phase}_force_difference_pct") for phase in ("stance", "swing"))
        criteria = (
            ("Push longer", "toe off is early", -lift, timing),
            ("Lift earlier", "toe off is late", lift, timing),
            ("Push earlier", "heel strike is late", strike, timing),
            ("Lift longer", "heel strike is early", -strike, timing),
            ("Push harder", "less force in stance than the other foot", -stance, difference),
            ("Lift harder", "more force in swing than the other foot", swing, difference),
            ("Lift harder", "the foot presses during swing", mean(f"{side}_swing_ratio_pct"), ratio),
        )
        rows |= {(side, text): (side, text, why, value, limit) for text, why, value, limit in criteria if value > limit}
    names = ("side", "instruction", "reason", "measured_pct", "limit_pct")
    return {name: np.array([row[column] for row in rows.values()]) for column, name in enumerate(names)}
