"""Cue on minus cue off, from one value for each block, while the patient's own level drifts."""

from dataclasses import dataclass

import numpy as np

from gaithost.arrays import Bools, Floats

FEWEST_BLOCKS = 5
_DRIFT = 1.0
"""The variance that drift adds from one block to the next, as a share of a block's own scatter."""


@dataclass(frozen=True)
class Contrast:
    off: float
    difference: float
    errors: tuple[tuple[float, float], ...]
    """The standard error and its degrees of freedom, if the patient drifts and if not. Empty with too few blocks."""

    def margin(self, share_outside: float) -> float:
        """Half the interval. A dozen blocks cannot tell whether the patient drifts, so it is the wider of the two."""
        return max(error * t_limit(share_outside, freedom) for error, freedom in self.errors)


def contrast(values: Floats, cued: Bools, middle_s: Floats, strides: Floats, least_scatter: float = 0.0) -> Contrast:
    """Generalised least squares with a random walk for the drift, which compares each block with its neighbours.

    The size of the scatter comes from these blocks alone. Both conditions must be among them, in time order.
    """
    elapsed = (middle_s - middle_s[0]) / np.median(np.diff(middle_s))
    # Half of a block's scatter is taken to average out over its strides, and half to be the block's own.
    steady = np.diag(0.5 + 0.5 * strides.mean() / strides)
    drifting = steady + _DRIFT * np.minimum.outer(elapsed, elapsed)
    whiten = np.linalg.inv(np.linalg.cholesky(drifting))
    design = whiten @ np.column_stack([cued, np.ones(len(cued))])
    fit = np.linalg.pinv(design) @ whiten
    weights, residuals = fit[0], whiten - design @ fit
    difference, squares = float(weights @ values), np.sum((residuals @ values) ** 2)

    def error_if(covariance: Floats) -> tuple[float, float]:
        """The standard error, and its degrees of freedom by Satterthwaite's formula."""
        expected = residuals @ covariance @ residuals.T
        variance = max(squares / np.trace(expected), least_scatter**2) * (weights @ covariance @ weights)
        return float(np.sqrt(variance)), float(np.trace(expected) ** 2 / np.sum(expected**2))

    enough = len(values) >= FEWEST_BLOCKS and min(cued.sum(), (~cued).sum()) >= 2
    errors = (error_if(drifting), error_if(steady)) if enough else ()
    return Contrast(float(np.mean(values - difference * cued)), difference, errors)


def t_limit(share_outside: float, degrees_of_freedom: float) -> float:
    """The size that Student's t exceeds this often. Importing SciPy for it would take longer than the analysis."""
    # With t = sqrt(n) tan(a), the density of the angle a is proportional to cos(a) ** (n - 1).
    edges = np.linspace(0, np.pi / 2, 2001)
    mass = np.append(0, np.cumsum(np.cos((edges[1:] + edges[:-1]) / 2) ** (degrees_of_freedom - 1)))
    return float(np.sqrt(degrees_of_freedom) * np.tan(np.interp((1 - share_outside) * mass[-1], mass, edges)))
