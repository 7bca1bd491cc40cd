"""How large the values of a channel are, found quickly and in spite of missing ones."""

import numpy as np

from gaithost.analysis.windows import sparse_step
from gaithost.arrays import Floats


def extent(values: Floats) -> tuple[float, float]:
    """The lowest and the highest value, which are NaN only if none is known."""
    return float(np.fmin.reduce(values)), float(np.fmax.reduce(values))


def sample_of(values: Floats) -> Floats:
    """Enough of the known values for a percentile."""
    some = values[:: sparse_step(len(values))]
    some = some[np.isfinite(some)]
    return some if len(some) else np.zeros(1)


def usual_range(values: Floats) -> tuple[float, float]:
    """Without the lowest and the highest percent."""
    low, high = np.percentile(sample_of(values), [1, 99])
    return float(low), float(high)
