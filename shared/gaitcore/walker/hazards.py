"""Watches for a dead cell, an overloaded one, and a centre of forces near tipping."""

from array import array

from gaitcore.walker.balance import Frame
from gaitcore.walker.steps import GAP_MS

NO_HAZARD = -1
DEAD_CELL = 0
OVERLOAD = 1
TIPPING = 2
HAZARDS = ("dead_cell", "overload", "tipping")
"""Logs store the numbers."""

LASTING_MS = 150  # The blow of a landing is neither an overload nor tipping.
TIPPING_PCT = 90
"""Of the way from the centre to the edge of the base."""
DEAD_WINDOW_MS = 30_000
_DEAD_PCT = 6
_MOVING_DN = 250


def dead_cell(ranges_dn: "array[int] | list[int]") -> int:
    """The one cell (0 to 3) that hardly moved while all the others did, or -1. Leaning on one side leaves two still."""
    stillest = 0
    for cell in range(4):
        if ranges_dn[cell] < ranges_dn[stillest]:
            stillest = cell
    for cell in range(4):
        if cell != stillest and ranges_dn[cell] < max(_MOVING_DN, ranges_dn[stillest] * 100 // _DEAD_PCT):
            return -1
    return stillest


class HazardWatch:
    def __init__(self, frame: Frame, capacity_dn: int) -> None:
        self.leg = 0
        """1 to 4, for a hazard that concerns one cell."""
        self._safe_x_mm = TIPPING_PCT * frame.width_mm // 200
        self._safe_y_mm = TIPPING_PCT * frame.length_mm // 200
        self._capacity_dn = capacity_dn
        self._overload_ms = 0
        self._tipping_ms = 0
        self._window_ms = 0
        self._least_dn = array("i", [32767] * 4)
        self._greatest_dn = array("i", [-32767] * 4)
        self._ranges_dn = array("i", [0] * 4)

    def update(self, dt_ms: int, forces_dn: "array[int]", x_mm: int, y_mm: int) -> int:
        """Returns a hazard that has just become certain, or NO_HAZARD. It is told again only once it has ended."""
        overloaded = self._watch_cells(forces_dn)
        self._window_ms += dt_ms
        if dt_ms > GAP_MS:  # Nothing is known to have lasted through a gap.
            dt_ms = 0
        if -self._safe_x_mm <= x_mm <= self._safe_x_mm and -self._safe_y_mm <= y_mm <= self._safe_y_mm:
            self._tipping_ms = 0
        elif self._tipping_ms < LASTING_MS:
            self._tipping_ms += dt_ms
            if self._tipping_ms >= LASTING_MS:
                self.leg = 0
                return TIPPING
        if overloaded < 0:
            self._overload_ms = 0
        elif self._overload_ms < LASTING_MS:
            self._overload_ms += dt_ms
            if self._overload_ms >= LASTING_MS:
                self.leg = overloaded + 1
                return OVERLOAD
        return self._end_window() if self._window_ms >= DEAD_WINDOW_MS else NO_HAZARD

    def lasts(self, hazard: int) -> bool:
        """Whether an overload, or tipping, that was told of is still there."""
        return (self._tipping_ms if hazard == TIPPING else self._overload_ms) >= LASTING_MS

    def _watch_cells(self, forces_dn: "array[int]") -> int:
        """Returns a cell that is overloaded, or -1."""
        overloaded = -1
        for cell in range(4):
            force_dn = forces_dn[cell]
            if force_dn < self._least_dn[cell]:
                self._least_dn[cell] = force_dn
            if force_dn > self._greatest_dn[cell]:
                self._greatest_dn[cell] = force_dn
            if force_dn > self._capacity_dn:
                overloaded = cell
        return overloaded

    def _end_window(self) -> int:
        self._window_ms = 0
        for cell in range(4):
            self._ranges_dn[cell] = self._greatest_dn[cell] - self._least_dn[cell]
            self._least_dn[cell] = 32767
            self._greatest_dn[cell] = -32767
        self.leg = dead_cell(self._ranges_dn) + 1
        return DEAD_CELL if self.leg else NO_HAZARD
