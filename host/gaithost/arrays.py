"""The array types used across the host."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Column = NDArray[Any]
Span = tuple[float, float]
"""Start and end, in seconds from the recording's first sample."""


@dataclass(frozen=True, eq=False)
class ParallelArrays:
    """Base of a dataclass whose fields are arrays of one length. Indexing it chooses rows."""

    def __getitem__(self, rows: Column | slice) -> Self:
        return type(self)(*(getattr(self, column.name)[rows] for column in fields(self)))

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, column.name) for part in parts]) for column in fields(cls)))
