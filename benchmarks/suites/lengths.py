"""Speed and stride length against measured ones, from two legs and from each ankle alone. No height is given."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from benchmarks.references import Reference, Rows, references
from gaithost.analysis import analyze
from gaithost.events import SIDES, Side
from gaithost.readers import read
from gaithost.readers.join import one_leg
from gaithost.result import Result

_SET_ASIDE = {"pp05", "pp08", "pp11", "pt3", "T", "SUB01"}
"""The people on whom no constant was chosen."""
_SPEED_REFERENCES = ("belt_speed", "zebris_report", "heel_markers")
_SAME_STRIDE_S = 0.25


@dataclass
class _Scores:
    speed_errors_pct: list[float] = field(default_factory=list)
    stated_errors_pct: list[float] = field(default_factory=list)
    strides_m: list[tuple[float, float]] = field(default_factory=list)
    """Each reference stride's length, and the one that was found or NaN."""

    def rows(self) -> Rows:
        if self.speed_errors_pct:
            off_pct = np.abs(self.speed_errors_pct)
            yield f"speed error, mean of {len(off_pct)}, %", float(off_pct.mean())
            yield "speed error, worst, %", float(off_pct.max())
            yield "stated error, mean, %", float(np.mean(self.stated_errors_pct))
            yield "speeds within their stated error, %", 100 * float(np.mean(off_pct <= self.stated_errors_pct))
        if self.strides_m:
            true_m, found_m = np.transpose(self.strides_m)
            known = np.isfinite(found_m)
            yield f"strides with a length, of {len(known)}, %", 100 * float(known.mean())
            yield "stride length error, %", 100 * float(abs(found_m - true_m)[known].sum() / true_m[known].sum())


def rows(data_dir: Path) -> Rows:
    scores: dict[str, _Scores] = defaultdict(_Scores)
    for reference in references(data_dir / "shanks"):
        if not reference.facts["length_reference"] and not reference.path.with_suffix(".strides.csv").exists():
            continue
        people = "set aside" if reference.facts["subject"] in _SET_ASIDE else "tuned on"
        for sensors, sides, result in _results(reference):
            score = scores[f"{reference.source}, {people}, {sensors}"]
            if reference.facts["length_reference"] in _SPEED_REFERENCES:
                speed, true_m_s = result.metrics["speed_m_s"], float(reference.facts["speed_m_s"])
                score.speed_errors_pct.append(100 * (speed.value or 0) / true_m_s - 100)
                score.stated_errors_pct.append(100 * (speed.error or 0) / true_m_s)
            score.strides_m += _matched_strides(reference, sides, result)
    for group, score in sorted(scores.items()):
        for name, value in score.rows():
            yield f"{group}: {name}", value


def _results(reference: Reference) -> Iterator[tuple[str, tuple[Side, ...], Result]]:
    recording = read(reference.path)
    yield "two legs", SIDES, analyze(recording)
    for side in SIDES:
        yield "one ankle", (side,), analyze(one_leg(recording, side))


def _matched_strides(reference: Reference, sides: tuple[Side, ...], result: Result) -> Iterator[tuple[float, float]]:
    path, found = reference.path.with_suffix(".strides.csv"), result.tables["strides"]
    for true in csv.DictReader(path.read_text().splitlines()) if path.exists() else ():
        if true["side"] in sides:
            same = found["side"] == true["side"]
            for end in ("start_s", "end_s"):
                same &= abs(found[end] - float(true[end])) < _SAME_STRIDE_S
            yield float(true["length_m"]), float(found["stride_length_m"][same][0]) if same.any() else np.nan
