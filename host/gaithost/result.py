"""What an analysis gives. Commands, reports and pages show a Result; none of them computes gait."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import isfinite
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from gaithost.arrays import Column, Span
from gaithost.events import Events

Basis = Literal["measured", "estimated"]
Table = Mapping[str, Column]
"""Columns of one length, with units in their names. NaN is a value that is not known."""

FEWEST_FOR_A_MEAN = 3


@dataclass(frozen=True)
class Metric:
    """One figure, or the reason why it cannot be known."""

    value: float | None
    unit: str
    basis: Basis = "measured"
    sd: float | None = None
    n: int | None = None
    reason: str | None = None
    note: str | None = None
    """What a reader must know beside the value."""
    error: float | None = None
    """How far an estimate may be off: the half-width of its 95% interval, in the metric's unit."""
    doubt: str | None = None
    """The fault in the signal that may have made the value wrong."""

    @classmethod
    def unknown(cls, unit: str, reason: str) -> "Metric":
        return cls(None, unit, reason=reason)

    @classmethod
    def too_few(cls, unit: str, of: str, count: int, fewest: int = FEWEST_FOR_A_MEAN) -> "Metric":
        return cls.unknown(unit, f"too few {of}: {count}, and {fewest} are needed")

    @classmethod
    def mean(
        cls,
        values: ArrayLike,
        unit: str,
        basis: Basis = "measured",
        of: str = "strides",
        fewest: int = FEWEST_FOR_A_MEAN,
    ) -> "Metric":
        """Mean and sample SD of the values that are known."""
        known = np.asarray(values, dtype=np.float64)
        known = known[np.isfinite(known)]
        if len(known) < fewest:
            return cls.too_few(unit, of, len(known), fewest)
        return cls(float(known.mean()), unit, basis, float(known.std(ddof=1)) if len(known) > 1 else None, len(known))

    def to_json(self) -> dict[str, Any]:
        if self.value is None or not isfinite(self.value):
            return {"value": None, "unit": self.unit, "reason": self.reason or "it is not defined for these data"}
        extras = {"sd": self.sd, "n": self.n, "note": self.note, "error": self.error, "doubt": self.doubt}
        known = {key: json_value(value) for key, value in extras.items() if value is not None}
        return {"value": json_value(self.value), "unit": self.unit, "basis": self.basis, **known}


@dataclass(frozen=True, eq=False)
class Result:
    instrument: str
    metrics: Mapping[str, Metric]
    events: Events = field(default_factory=Events.merged)
    warnings: tuple[str, ...] = ()
    bouts: tuple[Span, ...] = ()
    """When the patient walked."""
    turns: tuple[Span, ...] = ()
    tables: Mapping[str, Table] = field(default_factory=dict)
    """Each becomes a list of rows under its own name in the JSON: `strides`, `days`, `walker_steps`."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """Further JSON values, each under its own name."""
    traces: Mapping[str, Any] = field(default_factory=dict)
    """Signals that the analysis derived, for the instrument's charts. Not in the JSON."""
    simulated: bool = False

    def to_json(self) -> dict[str, Any]:
        return {
            "instrument": self.instrument,
            "simulated": self.simulated,
            "warnings": list(self.warnings),
            "events": self.events.to_json(),
            "metrics": {name: metric.to_json() for name, metric in self.metrics.items()},
            "bouts": json_value(self.bouts),
            "turns": json_value(self.turns),
            **{name: table_rows(table) for name, table in self.tables.items()},
            **json_value(self.details),
        }


def table_rows(table: Table) -> list[dict[str, Any]]:
    columns = [json_value(np.asarray(column)) for column in table.values()]
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]


def json_value(value: Any) -> Any:
    """The same value in plain Python types, rounded, with None for NaN."""
    if isinstance(value, np.ndarray):
        if value.dtype.kind == "f":
            return np.where(
                np.isfinite(value), value.astype(np.float64).round(5).astype(object), np.array(None)
            ).tolist()
        return json_value(value.tolist()) if value.dtype.kind == "O" else value.tolist()
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return round(value, 5) if isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: json_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_value(item) for item in value]
    return value
