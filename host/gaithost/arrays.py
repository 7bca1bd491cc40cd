"""Names for the array types used across the host."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Column = NDArray[Any]
Span = tuple[float, float]
"""Start and end, in seconds from the recording's first sample."""
