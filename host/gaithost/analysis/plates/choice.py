"""The range of cycles that the therapist chose, as a span of time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaithost.analysis.plates.settings import cycle_slice
from gaithost.analysis.spans import clipped
from gaithost.arrays import Bools, Floats, Span
from gaithost.errors import InputError

_ROUNDING_S = 1e-6


@dataclass(frozen=True)
class Choice:
    start_s: float = -np.inf
    end_s: float = np.inf

    @classmethod
    def of(cls, cycle_range: str | None, starts_s: Floats, ends_s: Floats) -> "Choice":
        if not cycle_range:
            return cls()
        rows = cycle_slice(cycle_range)
        if not len(starts_s[rows]):
            raise InputError(f"The recording has {len(starts_s)} whole cycles, so none is in the range {cycle_range}.")
        return cls(float(starts_s[rows][0]), float(ends_s[rows][-1]))

    def holds_cycles(self, starts_s: Floats, ends_s: Floats) -> Bools:
        return (starts_s >= self.start_s - _ROUNDING_S) & (ends_s <= self.end_s + _ROUNDING_S)

    def holds_steps(self, due_s: Floats) -> Bools:
        """The step that is due as the last cycle ends belongs to the next."""
        if np.isinf(self.end_s):
            return np.ones(len(due_s), dtype=bool)
        return (due_s >= self.start_s - _ROUNDING_S) & (due_s < self.end_s - _ROUNDING_S)

    def cut(self, spans: Sequence[Span]) -> tuple[Span, ...]:
        return clipped(spans, (self.start_s, self.end_s))
