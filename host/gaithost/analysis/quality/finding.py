"""What a check reports, and what that does to a result."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from gaithost.analysis.quality.figures import ALL, BETWEEN_LEGS, either
from gaithost.analysis.spans import total_s
from gaithost.arrays import Floats, Span
from gaithost.events import Side, other_side
from gaithost.result import Metric, Result, Table


@dataclass(frozen=True, eq=False)
class Finding:
    warning: str
    """Empty if the recording carries this warning already."""
    repairs: Mapping[str, Floats | None] = field(default_factory=dict)
    """Channels to replace, or with None to drop."""
    reason: str = ""
    """The fault in a few words, to stand beside each figure that it touches."""
    doubts: str | None = None
    """The figures that may be wrong; see `figures`."""
    voids: str | None = None
    """The figures that mean nothing."""
    hides_steps: bool = False
    """Whether steps may not show in such a signal. Finding none then says nothing, and finding some says little."""
    side: Side | None = None
    """The one leg that is touched, of two."""
    lost: Sequence[Span] = ()
    """When steps could not be seen."""


def marked(result: Result, findings: Iterable[Finding]) -> Result:
    """With the findings' warnings. A figure in doubt is no longer `measured`, and one that means nothing is null."""
    metrics, tables, warnings = dict(result.metrics), dict(result.tables), list(result.warnings)
    stepped = len(result.events) > 0 or bool("steps" in metrics and metrics["steps"].value)
    reasons: list[str] = []
    for finding in findings:
        warnings += [finding.warning] if finding.warning else []
        doubts, voids = finding.doubts, finding.voids
        if finding.hides_steps:
            doubts, voids = either(ALL, doubts or ALL), voids if stepped else ALL
        for name, metric in metrics.items():
            if finding.side and stepped and _is_of_leg_alone(name, other_side(finding.side)):
                continue
            if voids and re.search(voids, name):
                metrics[name] = metric if metric.reason in reasons else Metric.unknown(metric.unit, finding.reason)
            elif doubts and re.search(doubts, name) and metric.value is not None and not metric.doubt:
                metrics[name] = replace(metric, basis="estimated", doubt=finding.reason)
        reasons.append(finding.reason)
        if finding.voids and "strides" in tables:
            tables["strides"] = _blanked(tables["strides"], finding.voids, finding.side)
    return replace(result, metrics=metrics, tables=tables, warnings=tuple(dict.fromkeys(warnings)))


def when(spans: Sequence[Span]) -> str:
    listed = ", ".join(f"{start_s:.1f} to {end_s:.1f} s" for start_s, end_s in spans[:3])
    return listed + (f" and {len(spans) - 3} more ({total_s(spans):.1f} s in all)" if len(spans) > 3 else "")


def _is_of_leg_alone(name: str, side: Side) -> bool:
    return name.startswith(f"{side}_") and not re.search(BETWEEN_LEGS, name)


def _blanked(strides: Table, voids: str, side: Side | None) -> Table:
    rows = strides["side"] == side if side else True
    return {
        name: np.where(rows, np.nan, column)
        if column.dtype.kind == "f" and name not in ("start_s", "end_s") and re.search(voids, name)
        else column
        for name, column in strides.items()
    }
