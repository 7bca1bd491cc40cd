"""The signals around each weight transfer, in steps of 1% of the cycle, as the thesis's searches see them.

All is put as for a right heel strike. A toe off is the same with time and the forward axis reversed.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gaithost.analysis.plates.clock import STEP_PCT, Clock
from gaithost.analysis.plates.loads import Loads
from gaithost.analysis.plates.pressure import share_of
from gaithost.analysis.plates.search import box_mean, changes, last_true, lowest, picked
from gaithost.arrays import Floats, Ints

MIDDLE = STEP_PCT
"""The column of the transfer's midpoint."""
SMOOTHING_PCT = 5
_BEYOND_PCT = 6


@dataclass(frozen=True, eq=False)
class Approach:
    """A row per transfer."""

    loads: Loads
    time_s: Floats
    foot: Ints
    """The foot whose event is sought."""
    direction: int
    """1 for heel strikes, -1 for toe offs."""

    @classmethod
    def to(cls, loads: Loads, clock: Clock, middle_s: Floats, foot: Ints, direction: int) -> "Approach":
        offsets_pct = direction * np.arange(-MIDDLE, _BEYOND_PCT + 1)
        return cls(loads, clock.time_at(clock.phase_at(middle_s)[:, None] + offsets_pct), foot, direction)

    def own(self, pair: Floats) -> Floats:
        return self._of_foot(pair, self.foot)

    def other(self, pair: Floats) -> Floats:
        return self._of_foot(pair, 1 - self.foot)

    def time_of(self, columns: Ints) -> Floats:
        return picked(self.time_s, columns)

    @cached_property
    def own_n(self) -> Floats:
        return self.own(self.loads.force_n)

    @cached_property
    def other_n(self) -> Floats:
        return self.other(self.loads.force_n)

    @cached_property
    def share(self) -> Floats:
        """The sideways centre of pressure between two fixed feet: 0 on the other foot, 1 on this one."""
        return share_of(self.own_n, self.other_n)

    @cached_property
    def earliest(self) -> Ints:
        """The event is not before the least force, the outermost pressure, or a lifted foot (6.4.2, limits 1-3)."""
        column = np.maximum(lowest(self.own_n, 0, MIDDLE), lowest(self.share, 0, MIDDLE))
        return last_true((self.own_n <= 0) & (self.other_n > 0), column, MIDDLE, column)

    @cached_property
    def last_turn(self) -> Ints:
        """Nor is it before the pressure last turned toward this foot (limit 4)."""
        onward = changes(box_mean(self.share, SMOOTHING_PCT))
        moving = last_true(onward > 1e-9, self.earliest + 1, MIDDLE, self.earliest)
        turn = last_true(onward < -1e-9, self.earliest + 1, moving, -1)
        near = SMOOTHING_PCT // 2
        exact = lowest(self.share, np.maximum(turn - near, self.earliest), np.minimum(turn + near, MIDDLE))
        return np.where(turn < 0, self.earliest, exact)

    def _of_foot(self, pair: Floats, foot: Ints) -> Floats:
        rows = np.empty(self.time_s.shape)
        for index, values in enumerate(pair):
            rows[foot == index] = self.loads.at(values, self.time_s[foot == index])
        return rows
