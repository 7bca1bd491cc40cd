"""Left against right (Spelitz 2020, table 3.1), in percent: zero when equal, positive when the right is larger."""

import numpy as np

from gaithost.arrays import Floats
from gaithost.result import Basis, Metric


def symmetry(left: Floats, right: Floats) -> dict[str, Floats]:
    """Symmetry index, symmetry angle, gait asymmetry and symmetry ratio of each pair.

    Two negative values (walking backwards) are compared by size and take the sign of right minus left.
    Two zeros are symmetric, and one zero gives the end of each range (infinite for the gait asymmetry).
    Mixed signs have no ratio and give NaN.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        sign = np.where(left * right >= 0, np.sign(right - left), np.nan)
        ratio = np.where(left == right, 1, np.minimum(abs(left), abs(right)) / np.maximum(abs(left), abs(right)))
        return {
            "si": sign * 200 * (1 - ratio) / (1 + ratio),
            "sa": sign * 100 * (45 - np.degrees(np.arctan(ratio))) / 90,
            "ga": sign * -100 * np.log(ratio),
            "sr": sign * 100 * (1 - ratio),
        }


def symmetry_metrics(quantity: str, left: Floats, right: Floats, basis: Basis = "measured") -> dict[str, Metric]:
    """`QUANTITY_si_pct` and the other three measures, as means over the cycles whose two values are given pairwise."""
    return {
        f"{quantity}_{measure}_pct": Metric.mean(values, "%", basis, of="cycles with both legs")
        for measure, values in symmetry(left, right).items()
    }
