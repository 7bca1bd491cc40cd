"""Puts a board's clock on the laptop's, from the times at which its messages arrive.

A message can be late by any amount but never early, so the clocks' relation is the line that lies under all
the delays and closest to them. That line is an edge of the lower convex hull.
"""

from dataclasses import dataclass, field
from itertools import pairwise

from gaithost.arrays import Floats

_DRIFT_AFTER_S = 20.0
"""Over a shorter time, a crystal drifts under 2 ms, and a fitted slope would be mostly chance."""


@dataclass
class ClockFit:
    """Keeps only the hull, so memory stays flat."""

    _hull: list[tuple[float, float]] = field(default_factory=list)

    def add(self, board_s: float, arrived_s: float) -> None:
        hull, offset_s = self._hull, arrived_s - board_s
        if hull and board_s <= hull[-1][0]:
            return
        while len(hull) > 1 and _slope(hull[-2], hull[-1]) >= _slope(hull[-2], (board_s, offset_s)):
            hull.pop()
        hull.append((board_s, offset_s))

    def on_laptop(self, board_s: Floats) -> Floats:
        """Late by the link's shortest delay, which two boards on the same kind of link share."""
        first_s, last_s = self._hull[0][0], self._hull[-1][0]
        if last_s - first_s < _DRIFT_AFTER_S:
            return board_s + min(offset_s for _, offset_s in self._hull)
        start, end = next(edge for edge in pairwise(self._hull) if edge[1][0] >= (first_s + last_s) / 2)
        return board_s + start[1] + _slope(start, end) * (board_s - start[0])


def _slope(start: tuple[float, float], end: tuple[float, float]) -> float:
    return (end[1] - start[1]) / (end[0] - start[0])
