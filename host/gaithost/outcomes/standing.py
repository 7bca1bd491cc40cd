"""Where a value stands among other people's."""

from collections.abc import Sequence

import numpy as np

FEWEST_OTHERS = 5


def quartiles_of(others: Sequence[float]) -> tuple[float, ...]:
    return tuple(np.percentile(others, [25, 50, 75]).round(5).tolist())


def percentile_among(others: Sequence[float], value: float) -> float:
    """The share of the others with a lower value. An equal one counts half."""
    return round(100 * sum((other < value) + (other == value) / 2 for other in others) / len(others), 1)
