"""Measures of the force curves (Spelitz 2020, 7.1.2). Curves have a row per cycle and a column per percent."""

import numpy as np

from gaithost.arrays import Floats

POINTS = 100


def swing_ratio_pct(curve: Floats, stance_pct: Floats) -> Floats:
    """The share of a foot's pressing that falls into its swing. The curve starts at its heel strike."""
    pressing = np.maximum(curve, 0)
    return _percent((pressing * _in_swing(stance_pct)).sum(axis=1), pressing.sum(axis=1), stance_pct)


def force_differences_pct(left: Floats, right: Floats, stance_pct: Floats) -> dict[str, Floats]:
    """Mean of right minus left, in percent of the range of both. Each curve starts at its own heel strike."""
    left, right = np.maximum(left, 0), np.maximum(right, 0)
    extent = np.maximum(left, right).max(axis=1) - np.minimum(left, right).min(axis=1)
    difference, swing = right - left, _in_swing(stance_pct)
    return {
        "force_difference_pct": _percent(difference.mean(axis=1), extent, 0.0),
        **{
            f"{phase}_force_difference_pct": _percent((difference * part).sum(1), extent * part.sum(1), stance_pct)
            for phase, part in (("stance", 1 - swing), ("swing", swing))
        },
    }


def difference_curve_pct(left: Floats, right: Floats) -> Floats:
    """Right minus left along one cycle, in percent of the largest difference that the two curves allow (8.3.1)."""
    largest = max(left.max() - right.min(), right.max() - left.min())
    return 100 * (right - left) / largest if largest > 0 else np.zeros(len(left))


def _in_swing(stance_pct: Floats) -> Floats:
    return np.asarray(np.arange(POINTS) >= np.round(stance_pct)[:, None], dtype=np.float64)


def _percent(part: Floats, whole: Floats, known_if: Floats | float) -> Floats:
    share: Floats = np.divide(part, whole, out=np.full(len(part), np.nan), where=(whole > 0) & np.isfinite(known_if))
    return 100 * share
