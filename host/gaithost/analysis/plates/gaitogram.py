"""Where a cycle's two weight transfers cross in the dynamic gaitogram (Spelitz 2020, 7.2)."""

import numpy as np

from gaithost.arrays import Floats


def central_intersection(first_mm: Floats, second_mm: Floats, axis_mm: Floats) -> Floats:
    """Of two paths per cycle, given as [axis, cycle, point]: their crossing nearest to the central axis, or NaN."""
    x, y = first_mm[:, :, :-1, None]
    dx, dy = np.diff(first_mm)[:, :, :, None]
    other_x, other_y = second_mm[:, :, None, :-1]
    other_dx, other_dy = np.diff(second_mm)[:, :, None, :]
    apart_x, apart_y = other_x - x, other_y - y
    with np.errstate(divide="ignore", invalid="ignore"):
        skew = dx * other_dy - dy * other_dx
        along = (apart_x * other_dy - apart_y * other_dx) / skew
        along_other = (apart_x * dy - apart_y * dx) / skew
    cycle, piece, other_piece = np.nonzero((along >= 0) & (along <= 1) & (along_other >= 0) & (along_other <= 1))
    share = along[cycle, piece, other_piece]
    crossings_mm = first_mm[:, cycle, piece] * (1 - share) + first_mm[:, cycle, piece + 1] * share
    by_nearness = np.argsort(abs(crossings_mm[0] - axis_mm[cycle]), kind="stable")
    crossed, nearest = np.unique(cycle[by_nearness], return_index=True)
    found_mm = np.full((2, len(axis_mm)), np.nan)
    found_mm[:, crossed] = crossings_mm[:, by_nearness[nearest]]
    return found_mm
