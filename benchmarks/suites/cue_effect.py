"""How often `cue_effect` claims a difference that is not there, and finds one that is."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.references import Rows, references
from gaithost.analysis import analyze
from gaithost.analysis.cue.blocks import GAIT_FIGURES, PAIN_SCORE, SYMMETRY
from gaithost.analysis.cue.effect import cue_effect
from gaithost.arrays import Floats
from gaithost.devices.cue import plan_trial
from gaithost.options import Options
from gaithost.readers import read
from gaithost.result import Result

_TUNED_ON = ("pp01", "pp05", "pp08", "pp11")
_BLOCK_S, _ORDERS_A_WALK, _GENERATED_TRIALS = 8, 10, 1000
# In standard deviations of a block's own scatter.
_DRIFTS: dict[str, Callable[[Floats, np.random.Generator], Floats]] = {
    "no drift": lambda block, _: 0 * block,
    "steady tiring": lambda block, _: 0.3 * block,
    "warming up": lambda block, _: 4 * np.exp(-block / 2),
    "wandering": lambda block, random: np.cumsum(random.normal(0, 2, len(block))),
    "a sudden change": lambda block, random: 5.0 * (block > random.integers(len(block))),
}


def rows(data_dir: Path) -> Rows:
    yield from _real_walks(data_dir)
    for name, drift in _DRIFTS.items():
        yield f"generated blocks, {name}: trials with any verdict, %", _false_alarms_pct(drift)


def _real_walks(data_dir: Path) -> Rows:
    """Nothing vibrated in them. They are given blocks, and a true effect by stretching time in the cued ones."""
    random, outcomes = np.random.default_rng(0), defaultdict(list)
    for reference in references(data_dir / "ankle"):
        if reference.source != "stroke":
            continue
        walk, group = read(reference.path), "tuned on" if reference.facts["subject"] in _TUNED_ON else "set aside"
        block = (walk.time_s // _BLOCK_S).astype(int)
        for _ in range(_ORDERS_A_WALK):
            cued = np.concatenate([random.permutation(2) for _ in range(block[-1] // 2 + 1)])[block]
            plain = replace(walk, channels={**walk.channels, "cue_pct": 60.0 * cued})
            slowed = replace(plain, time_s=np.cumsum(np.diff(walk.time_s, prepend=0) * (1 + 0.1 * cued)))
            none, some = (analyze(each).details["cue_effect"] for each in (plain, slowed))
            outcomes[f"stroke, {group}, no effect: any verdict"].append(_claims(none))
            outcomes[f"stroke, {group}, 10% slower: found"].append(some["stride_time_s"]["verdict"] == "higher")
    for name, hits in outcomes.items():
        yield f"{name}, % of {len(hits)}", 100 * float(np.mean(hits))


def _false_alarms_pct(drift: Callable[[Floats, np.random.Generator], Floats]) -> float:
    random, alarms = np.random.default_rng(0), []
    for seed in range(_GENERATED_TRIALS):
        cued = np.array(list(plan_trial(60, seed=seed).order)) == "1"
        block = np.arange(len(cued), dtype=np.float64)
        table = {"start_s": block, "end_s": block + 1, "cue_pct": 60 * cued, "strides": np.ones(len(cued))}
        table |= {
            name: drift(block, random) + random.normal(size=len(cued)) for name in (PAIN_SCORE, *GAIT_FIGURES, SYMMETRY)
        }
        table[PAIN_SCORE] = np.rint(table[PAIN_SCORE])
        alarms.append(_claims(cue_effect(table, Result("legs", {}), Options())))
    return 100 * float(np.mean(alarms))


def _claims(effect: dict[str, Any]) -> bool:
    return any(row["verdict"] != "unclear" for row in effect.values())
