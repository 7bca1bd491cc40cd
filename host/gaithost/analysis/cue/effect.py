"""`cue_effect`: each figure's difference, with intervals that hold for all the figures at once."""

from typing import Any

import numpy as np

from gaithost.analysis.cue.blocks import GAIT_FIGURES, PAIN_SCORE, SYMMETRY, why_ruled_out
from gaithost.analysis.cue.contrast import FEWEST_BLOCKS, Contrast, contrast
from gaithost.cue_log import LEVEL
from gaithost.options import Options
from gaithost.result import Result, Table

_FALSE_ALARMS = 0.05
_SHARES = {PAIN_SCORE: 3, "speed_m_s": 3, "stride_time_s": 3}
"""The chance of a false alarm is shared out among the figures (Bonferroni). Pain and pace are the question, and count
as three of the others."""
_ROUNDING_OF_A_SCORE = 12**-0.5
"""Scores are whole numbers, so the same score in every block is no proof of the same pain."""
_ROUNDING_OF_A_FIGURE = 1e-4
UNKNOWN = {"off": None, "on": None, "difference": None, "low": None, "high": None, "verdict": "unclear"}


def cue_effect(blocks: Table, result: Result, options: Options) -> dict[str, dict[str, Any]]:
    names = [name for name in (PAIN_SCORE, *GAIT_FIGURES, SYMMETRY) if name in blocks]
    contrasts = {name: _contrast(blocks, name) for name in names}
    shares = sum(_SHARES.get(name, 1) for name, found in contrasts.items() if found and found.errors) or 1
    effect = {}
    for name, found in contrasts.items():
        risk = _FALSE_ALARMS * _SHARES.get(name, 1) / shares
        row = _row(found, risk) if found else {**UNKNOWN, "reason": _why_unknown(name, result, options)}
        effect[name] = {**row, "blocks": int(np.isfinite(blocks[name]).sum())}
        if found and (metric := result.metrics.get(name)):
            effect[name] |= {"basis": metric.basis} | ({"doubt": metric.doubt} if metric.doubt else {})
    return effect


def _contrast(blocks: Table, name: str) -> Contrast | None:
    rows = np.isfinite(blocks[name])
    cued = blocks[LEVEL][rows] > 0
    if cued.all() or not cued.any():
        return None
    values, middle_s = blocks[name][rows], (blocks["start_s"] + blocks["end_s"])[rows] / 2
    if name == PAIN_SCORE:
        return contrast(values, cued, middle_s, np.ones(len(cued)), _ROUNDING_OF_A_SCORE)
    return contrast(values, cued, middle_s, blocks["strides"][rows], _ROUNDING_OF_A_FIGURE)


def _row(found: Contrast, risk: float) -> dict[str, Any]:
    row = {**UNKNOWN, "off": found.off, "on": found.off + found.difference, "difference": found.difference}
    if not found.errors:
        return {**row, "reason": f"it takes {FEWEST_BLOCKS} blocks or more, with at least two of each kind"}
    margin = found.margin(risk)
    low, high = found.difference - margin, found.difference + margin
    return {**row, "low": low, "high": high, "verdict": "higher" if low > 0 else "lower" if high < 0 else "unclear"}


def _why_unknown(name: str, result: Result, options: Options) -> str:
    if name == PAIN_SCORE:
        return "it was not scored both with the cue and without"
    if reason := why_ruled_out(name, result, options):
        return reason
    column = {"speed_m_s": "stride_length_m", "shank_range_deg": name}.get(name)
    strides = result.tables["strides"]
    if column and len(strides["start_s"]) and not np.isfinite(strides.get(column, np.nan)).any():
        return "this recording does not give it for single strides"
    return "there was too little steady walking with the cue or without"
