"""What the vibration level was at each stride, and what difference the cue made. See docs/cue-trial.md."""

from dataclasses import replace

import numpy as np

from gaithost.analysis.cue.blocks import block_table, find_blocks
from gaithost.analysis.cue.effect import cue_effect
from gaithost.analysis.cue.levels import daily_levels, level_metric
from gaithost.cue_log import BLOCK, LEVEL, block_pain, cue_log, only_set_level_is_known
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Result

_OUT_OF_RANGE = "The vibration level is outside 0 to 100% in places. It is taken as not known there."
_MOST_CHANGES = 1000
_NO_LEVEL = (
    f"The vibration level changes over {_MOST_CHANGES:,} times, so it was not used. "
    "Its column must hold the level that is set, and not the motor's pulses."
)


def with_cue(result: Result, recording: Recording, options: Options) -> Result:
    """`recording` is the whole one: leaving a part out must not move a block."""
    log = cue_log(recording)
    if log is None or not len(log) or "strides" not in result.tables:
        return result
    if len(log) > _MOST_CHANGES:
        return replace(result, warnings=(*result.warnings, _NO_LEVEL))
    strides = result.tables["strides"]
    levels_pct = log.at(strides["start_s"]).level_pct
    tables = {
        **result.tables,
        "strides": {**strides, LEVEL: levels_pct},
        "cue_levels": {"time_s": log.time_s, LEVEL: log.level_pct, BLOCK: log.block.astype(int)},
    }
    if "days" in tables:
        tables["days"] = {**tables["days"], LEVEL: daily_levels(tables["days"], strides, levels_pct, recording)}
    metrics = {**result.metrics, LEVEL: level_metric(levels_pct, log, only_set_level_is_known(recording))}
    result = replace(result, tables=tables, metrics=metrics)
    if np.isnan(log.level_pct).any() and not only_set_level_is_known(recording):
        result = replace(result, warnings=(*result.warnings, _OUT_OF_RANGE))
    if not (log.block.any() or (np.any(levels_pct == 0) and np.any(levels_pct > 0))):
        return result
    blocks = block_table(find_blocks(log, recording.duration_s), result, block_pain(recording), options)
    return replace(
        result,
        tables={**tables, "cue_blocks": blocks},
        details={**result.details, "cue_effect": cue_effect(blocks, result, options)},
    )
