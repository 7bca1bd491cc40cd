"""Stretches of walking with the cue on or off, and each one's figures. The blocks are the evidence, not the strides."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gaithost.analysis.cue.levels import usual_level_pct
from gaithost.analysis.spans import inside
from gaithost.analysis.symmetry import symmetry
from gaithost.arrays import Bools, Floats, Ints, ParallelArrays
from gaithost.cue_log import BLOCK, LEVEL, CueLog
from gaithost.options import Options
from gaithost.result import Result, Table

PAIN_SCORE, SYMMETRY = "pain_score", "swing_time_si_pct"
GAIT_FIGURES = ("speed_m_s", "stride_time_s", "stance_pct", "shank_range_deg", "stride_time_cv_pct")
MACHINE_SPEED = "the speed was set by the machine"
WARM_UP_S = 15.0
"""Patients take about this long to reach their pace, so the first strides of a walk are left out."""
_FEWEST_FOR_A_MEAN = 2
_FEWEST_FOR_VARIABILITY = 4
_SAME_LENGTH = 0.2
_FEWEST_RUNS_OF_A_SCHEDULE = 4


@dataclass(frozen=True, eq=False)
class Blocks(ParallelArrays):
    number: Ints
    """The trial's own number, or 0 where no trial ran."""
    start_s: Floats
    end_s: Floats
    level_pct: Floats


def find_blocks(log: CueLog, duration_s: float) -> Blocks:
    """A trial's blocks and nothing else of its recording. With no trial, the stretches between switching on and off."""
    state = np.nan_to_num(np.sign(log.level_pct), nan=-1)
    firsts = np.flatnonzero((np.diff(state, prepend=-2) != 0) | (np.diff(log.block, prepend=-1) != 0))
    levels_pct = np.array([usual_level_pct(part) for part in np.split(log.level_pct, firsts[1:])])
    start_s = log.time_s[firsts]
    runs = Blocks(log.block[firsts].astype(np.intp), start_s, np.append(start_s[1:], duration_s), levels_pct)
    runs = runs[np.isfinite(levels_pct)]
    return _longest_of_each(runs[runs.number > 0]) if log.block.any() else _split_doubles(runs)


def _longest_of_each(runs: Blocks) -> Blocks:
    """Two boards never switch at quite the same moment, and an empty battery may end a block early."""
    order = np.lexsort((runs.start_s - runs.end_s, runs.number))
    return runs[np.sort(order[np.diff(runs.number[order], prepend=0) != 0])]


def _split_doubles(runs: Blocks) -> Blocks:
    """Two like blocks in a row look like one. They are told apart only where all lengths fit such a schedule."""
    lengths_s = runs.end_s - runs.start_s
    if len(runs) < _FEWEST_RUNS_OF_A_SCHEDULE:
        return runs
    whole = lengths_s[:-1]  # The recording may end anywhere in the last.
    unit_s = np.median(whole[whole < 1.5 * whole.min()]) if whole.min() > 0 else np.inf
    parts = np.rint(lengths_s / unit_s).clip(1, 2).astype(np.intp)
    if np.any(np.abs(whole / parts[:-1] / unit_s - 1) > _SAME_LENGTH):
        return runs
    split = runs[np.repeat(np.arange(len(runs)), parts)]
    seconds = np.flatnonzero(np.diff(split.start_s) == 0) + 1
    split.start_s[seconds] = split.end_s[seconds - 1] = (split.start_s[seconds] + split.end_s[seconds]) / 2
    return split


def block_table(blocks: Blocks, result: Result, pain: Mapping[int, float], options: Options) -> Table:
    """A row for each block, from the counted strides that lie wholly within it."""
    strides = result.tables["strides"]
    start_s = strides["start_s"]
    usable = strides["counted"] & (start_s >= start_s.min(initial=np.inf) + WARM_UP_S)
    legs = (
        [usable & (strides["side"] == side) for side in ("left", "right")] if result.instrument == "legs" else [usable]
    )
    names = (*GAIT_FIGURES, SYMMETRY) if len(legs) == 2 else GAIT_FIGURES
    counts, figures = np.zeros(len(blocks), np.intp), {name: np.full(len(blocks), np.nan) for name in names}
    for row, (from_s, to_s) in enumerate(zip(blocks.start_s, blocks.end_s, strict=True)):
        within = (start_s >= from_s) & (strides["end_s"] <= to_s)
        counts[row] = np.sum(usable & within)
        each = [_leg_figures(strides, leg & within) for leg in legs]
        for name in GAIT_FIGURES:
            # Each leg counts for half: pooled, a block with one more left stride would differ by the asymmetry.
            figures[name][row] = np.mean([leg[name] for leg in each])
        if len(each) == 2:
            figures[SYMMETRY][row] = symmetry(*(np.array([leg["swing_time_s"]]) for leg in each))["si"][0]
    for name, values in figures.items():
        if why_ruled_out(name, result, options):
            values[:] = np.nan

    middle_s, (first_s, last_s) = (blocks.start_s + blocks.end_s) / 2, options.span or (-np.inf, np.inf)
    chosen = (middle_s >= first_s) & (middle_s <= last_s) & ~inside(middle_s, options.exclude)
    scores = np.where(chosen, [pain.get(number, np.nan) for number in blocks.number.tolist()], np.nan)
    where = {BLOCK: blocks.number, "start_s": blocks.start_s, "end_s": blocks.end_s, LEVEL: blocks.level_pct}
    return {**where, "strides": counts, PAIN_SCORE: scores, **figures}


def why_ruled_out(name: str, result: Result, options: Options) -> str | None:
    """A figure that the whole walk cannot give, as after a sensor's fault, is not to be had from its blocks either."""
    if name == "speed_m_s" and options.speed_m_s:
        return MACHINE_SPEED
    metric = result.metrics.get(name)
    return metric.reason if metric and metric.value is None else None


def _leg_figures(strides: Table, rows: Bools) -> dict[str, float]:
    time_s = strides["stride_time_s"][rows]

    def known(column: str) -> Floats:
        return strides[column][rows] if column in strides else np.full(len(time_s), np.nan)

    def mean(values: Floats) -> float:
        values = values[np.isfinite(values)]
        return float(values.mean()) if len(values) >= _FEWEST_FOR_A_MEAN else np.nan

    lengths_m = known("stride_length_m")
    varies = len(time_s) >= _FEWEST_FOR_VARIABILITY
    return {
        "speed_m_s": mean(lengths_m) / mean(time_s[np.isfinite(lengths_m)]),
        "stride_time_s": mean(time_s),
        "stance_pct": mean(100 * known("stance_time_s") / time_s),
        "shank_range_deg": mean(known("shank_range_deg")),
        "stride_time_cv_pct": float(100 * time_s.std(ddof=1) / time_s.mean()) if varies else np.nan,
        "swing_time_s": mean(known("swing_time_s")),
    }
