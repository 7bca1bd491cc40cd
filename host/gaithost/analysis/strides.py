"""Events into strides. A stride runs from a heel strike to the next of the same leg, within one bout."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from gaithost.analysis.spans import overlapping, span_index, united
from gaithost.analysis.windows import running_median
from gaithost.arrays import Bools, Column, Floats, Ints, ParallelArrays, Span
from gaithost.events import SIDES, Events, Side, other_side
from gaithost.result import Table

# A stride this far from its neighbours' median holds a missed step, a false one or a halt.
_USUAL_RANGE = 0.55, 1.7
_NEIGHBOURS = 4


@dataclass(frozen=True, eq=False)
class Strides(ParallelArrays):
    """A row per stride of either leg, in time order. NaN where the events do not give a value."""

    side: Column
    start_s: Floats
    end_s: Floats
    bout: Ints
    stride_time_s: Floats
    stance_time_s: Floats
    swing_time_s: Floats
    step_time_s: Floats
    """From the other leg's heel strike to the one that ends this stride."""
    single_support_s: Floats
    """While the other leg swings."""
    double_support_s: Floats
    """Both periods of the stride with two feet down."""
    turn: Bools
    stairs: Bools
    counted: Bools
    """Whether it enters the means."""

    def table(self, **extra: Column) -> Table:
        columns = {column.name: getattr(self, column.name) for column in fields(self)}
        return {**columns, "side": np.where(self.side == "", np.array(None), self.side), **extra}

    def of_side(self, side: Side) -> Bools:
        """The counted strides of one leg."""
        chosen: Bools = self.counted & (self.side == side)
        return chosen

    @property
    def ends_a_bout(self) -> Bools:
        """Each leg's last stride of a bout. It slows down, or only brings the feet together."""
        last = np.zeros(len(self), dtype=bool)
        for side in (*SIDES, ""):
            rows = np.flatnonzero(self.side == side)
            last[rows] = np.diff(self.bout[rows], append=-1) != 0
        return last

    def pairs(self) -> tuple[Ints, Ints]:
        """Rows of the left and right strides that start one after the other, in either order.

        Taking both orders makes every symmetry measure change only its sign when the legs are mirrored.
        """
        first = np.flatnonzero(
            self.counted[:-1]
            & self.counted[1:]
            & (self.side[:-1] != self.side[1:])
            & (self.start_s[1:] < self.end_s[:-1])
        )
        left_first = self.side[first] == "left"
        return np.where(left_first, first, first + 1), np.where(left_first, first + 1, first)


def find_strides(
    events: Events, bouts: Sequence[Span], turns: Sequence[Span] = (), in_step: bool = True, stairs: Sequence[Span] = ()
) -> Strides:
    """`in_step` is False where the two legs' clocks cannot be compared: what needs both is then NaN."""
    bouts = united(bouts)
    sides: Sequence[Side | None] = [side for side in SIDES if (events.side == side).any()] or [None]
    strides = Strides.joined([_leg_strides(events, side, bouts, turns, in_step) for side in sides])
    on_stairs = overlapping(strides.start_s, strides.end_s, stairs)
    strides = replace(strides, stairs=on_stairs, counted=strides.counted & ~on_stairs)
    return strides[np.argsort(strides.start_s, kind="stable")]


def _leg_strides(
    events: Events, side: Side | None, bouts: Sequence[Span], turns: Sequence[Span], in_step: bool
) -> Strides:
    strikes_s = events.times("HS", side)
    bout = span_index(strikes_s, bouts)
    whole = (bout[:-1] >= 0) & (bout[:-1] == bout[1:])
    start_s, end_s = strikes_s[:-1][whole], strikes_s[1:][whole]
    toe_off_s = _only_between(events.times("TO", side), start_s, end_s)
    other_strike_s = other_toe_off_s = np.full(len(start_s), np.nan)
    if side and in_step:
        other_strike_s = _only_between(events.times("HS", other_side(side)), start_s, end_s)
        other_toe_off_s = _only_between(events.times("TO", other_side(side)), start_s, end_s)
    # Out of this order a foot is never down while the other lands: that is running, or a wrong event.
    walking = (other_toe_off_s < other_strike_s) & (other_strike_s <= toe_off_s)
    single_support_s = np.where(walking, other_strike_s - other_toe_off_s, np.nan)
    turn = overlapping(start_s, end_s, turns)
    return Strides(
        side=np.full(len(start_s), side or "", "U5"),
        start_s=start_s,
        end_s=end_s,
        bout=bout[:-1][whole],
        stride_time_s=end_s - start_s,
        stance_time_s=toe_off_s - start_s,
        swing_time_s=end_s - toe_off_s,
        step_time_s=end_s - other_strike_s,
        single_support_s=single_support_s,
        double_support_s=toe_off_s - start_s - single_support_s,
        turn=turn,
        stairs=np.zeros(len(start_s), dtype=bool),
        counted=~turn & np.isfinite(toe_off_s) & _usual(end_s - start_s),
    )


def _only_between(times_s: Floats, start_s: Floats, end_s: Floats) -> Floats:
    """The one time inside each interval; NaN where there is none, or more."""
    first = np.searchsorted(times_s, start_s, side="left")
    return np.where(
        np.searchsorted(times_s, end_s, side="left") - first == 1, np.append(times_s, np.nan)[first], np.nan
    )


def _usual(durations_s: Floats) -> Bools:
    if len(durations_s) < 3:
        return np.ones(len(durations_s), dtype=bool)
    share = durations_s / running_median(durations_s, _NEIGHBOURS)
    usual: Bools = (share > _USUAL_RANGE[0]) & (share < _USUAL_RANGE[1])
    return usual
