"""A walk cut into cycles, and what is measured over each.

A cycle starts at every step, of either foot, so that mirrored legs give mirrored means. Those that start with the
left foot are the ones that are numbered and drawn.
"""

from dataclasses import dataclass

import numpy as np

from gaithost.analysis.plates.clock import STANCE_PCT, STEP_PCT
from gaithost.analysis.plates.forces import POINTS, force_differences_pct, swing_ratio_pct
from gaithost.analysis.plates.gaitogram import central_intersection
from gaithost.analysis.plates.loads import Loads
from gaithost.analysis.plates.walk import Rows, Walk, no_steps
from gaithost.analysis.spans import overlapping
from gaithost.analysis.windows import running_median
from gaithost.arrays import Bools, Floats, Ints
from gaithost.events import SIDES

_HALTED = 1.7
"""A cycle this many times longer than its neighbours holds a stop."""
_NEIGHBOURS = 4
_TRANSFER_PATH = np.linspace(0, 1, 11)
_OF_LANDING_FOOT = ("heel_strike_s", "heel_strike_timing_pct", "heel_strike_discrepancy_pct", "step_length_m")
_OF_LEAVING_FOOT = ("toe_off_s", "toe_off_timing_pct", "toe_off_discrepancy_pct")


@dataclass(frozen=True, eq=False)
class Cycles:
    walk: Walk
    time_s: Floats
    """A row per cycle, with the time of each percent from 0 to 100."""
    lead: Ints
    """The foot that each starts with."""
    strike_pct: Ints
    """Where in the cycle each foot's heel strike is due, as [foot, cycle]."""
    measures: Rows

    def __getitem__(self, rows: Bools | Ints) -> "Cycles":
        measures = {name: column[rows] for name, column in self.measures.items()}
        return Cycles(self.walk, self.time_s[rows], self.lead[rows], self.strike_pct[:, rows], measures)


def find_cycles(walk: Walk) -> Cycles:
    """The machine's cycles, or without one the patient's strides."""
    loads = walk.loads
    time_s, lead, first, second = _machine_cycles(walk) if walk.machine else _own_cycles(walk)
    # Row -1 stands for a transfer that did not happen.
    steps = {name: np.append(walk.steps[name], blank) for name, blank in no_steps(1).items()}
    start_s, end_s = time_s[:, 0], time_s[:, -1]
    onto = np.where(lead == 0, [first, second], [second, first])
    measures: Rows = {"start_s": start_s, "end_s": end_s}
    for foot, side in enumerate(SIDES):
        measures |= {f"{side}_{name}": steps[name][onto[foot]] for name in _OF_LANDING_FOOT}
        measures |= {f"{side}_{name}": steps[name][onto[1 - foot]] for name in _OF_LEAVING_FOOT}

    if walk.machine:
        strike_pct = STEP_PCT * np.array([lead, 1 - lead])
        stance_pct = np.full(onto.shape, float(STANCE_PCT))
    else:
        strikes_s, lifts_s = steps["heel_strike_s"][onto], steps["toe_off_s"][onto[::-1]]
        strike_pct = np.round(100 * (strikes_s - start_s) / (end_s - start_s)).astype(np.intp)
        stance_pct = 100 * (lifts_s - strikes_s) / (end_s - start_s) % 100
    left_n, right_n = synchronised(loads.at(loads.force_n, time_s[:, :POINTS]), strike_pct)
    measures["left_swing_ratio_pct"] = swing_ratio_pct(left_n, stance_pct[0])
    measures["right_swing_ratio_pct"] = swing_ratio_pct(right_n, stance_pct[1])
    measures |= force_differences_pct(left_n, right_n, stance_pct.mean(axis=0))
    unknown = np.full(len(lead), np.nan)
    measures["support_n"] = unknown if loads.support_n is None else loads.at(loads.support_n, time_s[:, :-1]).mean(1)

    sideways_mm = forward_mm = symmetry_pct = unknown
    if loads.has_gaitogram:
        path_mm = loads.at(loads.dynamic_cop_mm[0], time_s)
        axis_mm, half_width_mm = (path_mm.max(axis=1) + path_mm.min(axis=1)) / 2, np.ptp(path_mm, axis=1) / 2
        transfer_s = np.outer(steps["heel_strike_s"], 1 - _TRANSFER_PATH) + np.outer(steps["toe_off_s"], _TRANSFER_PATH)
        transfers_mm = loads.at(loads.dynamic_cop_mm, transfer_s)
        sideways_mm, forward_mm = central_intersection(transfers_mm[:, first], transfers_mm[:, second], axis_mm)
        symmetry_pct = 100 * (sideways_mm - axis_mm) / np.maximum(half_width_mm, 1.0)
    measures |= {"intersection_ml_mm": sideways_mm, "intersection_ap_mm": forward_mm}
    return Cycles(walk, time_s, lead, strike_pct, measures | {"intersection_ml_symmetry_pct": symmetry_pct})


def no_cycles() -> Rows:
    """The columns of `Cycles.measures`, and `lead`, with no rows."""
    still = np.zeros((2, 2))
    loads = Loads(np.arange(2.0), 1.0, still, np.array([still, still]), False, None, None, None)
    empty = find_cycles(Walk(loads, None, no_steps()))
    return {"lead": empty.lead, **empty.measures}


def with_support_ratio(measures: Rows, weight_n: float) -> Rows:
    """The harness load in percent of body weight, which is known only once the cycles are."""
    others = {name: column for name, column in measures.items() if name != "support_n"}
    return others | {"support_ratio_pct": 100 * measures["support_n"] / weight_n}


def synchronised(curves: Floats, strike_pct: Ints) -> Floats:
    """Curves given as [foot, cycle, percent], each turned so that it starts where its heel strike is due."""
    return np.take_along_axis(curves, (np.arange(POINTS) + strike_pct[:, :, None]) % POINTS, axis=2)


def _machine_cycles(walk: Walk) -> tuple[Floats, Ints, Ints, Ints]:
    """Times, leading foot, and the rows of the two transfers. A cycle counts even if the patient makes no step."""
    assert walk.machine
    known_pct, slack_pct = walk.machine.phase_pct, walk.machine.slack_pct
    ends_pct = walk.machine.phase_at(walk.loads.time_s[[0, -1]])
    first_pct, last_pct = np.clip(ends_pct, known_pct[0] - slack_pct, known_pct[-1] + slack_pct)
    step = np.arange(np.ceil(first_pct / STEP_PCT - 1e-6), np.floor(last_pct / STEP_PCT + 1e-6) - 1).astype(np.intp)
    time_s = walk.machine.time_at(STEP_PCT * step[:, None] + np.arange(POINTS + 1.0))
    running = time_s[:, -1] - time_s[:, 0] < _HALTED * running_median(time_s[:, -1] - time_s[:, 0], _NEIGHBOURS)
    step, time_s = step[running], time_s[running]
    due = np.flatnonzero(np.isfinite(walk.steps["due_s"]))
    numbers = np.round(walk.machine.phase_at(walk.steps["due_s"][due]) / STEP_PCT).astype(np.intp)
    row_of = dict(zip(numbers.tolist(), due.tolist(), strict=True))
    first, second = (np.array([row_of.get(n, -1) for n in (step + later).tolist()], np.intp) for later in (0, 1))
    return time_s, step % 2, first, second


def _own_cycles(walk: Walk) -> tuple[Floats, Ints, Ints, Ints]:
    strike_s, onto, bout = (walk.steps[name] for name in ("heel_strike_s", "onto", "bout"))
    ordered = (strike_s[:-2] < strike_s[1:-1]) & (strike_s[1:-1] < strike_s[2:])
    first = np.flatnonzero(ordered & (bout[:-2] == bout[2:]) & (onto[:-2] == onto[2:]) & (onto[:-2] != onto[1:-1]))
    length_s = strike_s[first + 2] - strike_s[first]
    running = length_s < _HALTED * running_median(length_s, _NEIGHBOURS)
    running &= ~overlapping(strike_s[first], strike_s[first + 2], walk.crossed)
    first, length_s = first[running], length_s[running]
    return strike_s[first, None] + np.outer(length_s, np.linspace(0, 1, POINTS + 1)), onto[first], first, first + 1
