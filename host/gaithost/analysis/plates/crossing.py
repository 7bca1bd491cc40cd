"""Steps onto the other foot's plate, as on a split-belt treadmill when the patient strays across the middle.

Each plate then holds a mix of both feet, so its events and forces there belong to neither.
"""

from dataclasses import dataclass

import numpy as np

from gaithost.analysis.plates.loads import Loads
from gaithost.analysis.plates.transfers import Transfers
from gaithost.analysis.signal import evenly_spaced
from gaithost.analysis.spans import spans_of
from gaithost.analysis.windows import neighbourhoods, running_median
from gaithost.arrays import Bools, Floats, Span

_FEWEST_TRANSFERS = 8
_NEIGHBOURS = 7
# In cycles, by how much a transfer outlasts that foot's usual ones.
# Whoever often crosses clearly also crosses a little.
_CLEAR_EXCESS = 0.13
_SUSPECT_EXCESS = 0.05
_SELDOM = 0.01
_OFTEN = 0.03
_PART = 0.35
_MOST_AT_OTHER_END = 0.2
_SAME_PACE = 0.04
_MOST_HIDDEN_STRIDES = 4
_EMPTY_OF_LOAD = 0.08


@dataclass(frozen=True, eq=False)
class Crossings:
    late_lifts: Bools
    """Transfers after which the plate that was left goes on bearing part of the other foot."""
    early_strikes: Bools
    """Transfers before which the plate already bears part of the other foot."""
    spans: tuple[Span, ...]
    """When a plate held both feet."""
    hidden: int
    """Stances that were wholly on the other plate. Each hides two heel strikes."""

    @property
    def count(self) -> int:
        return int(np.sum(self.late_lifts | self.early_strikes)) + self.hidden


def find_crossings(loads: Loads, transfers: Transfers, strike_s: Floats, lift_s: Floats) -> Crossings:
    """Only for feet that lift: what a strapped foot leaves on its plate is its own."""
    late = early = np.zeros(len(transfers), dtype=bool)
    if len(transfers) < _FEWEST_TRANSFERS:
        return Crossings(late, early, (), 0)
    wholly, hidden = _wholly_across(loads, transfers)
    lasts_s = lift_s - strike_s
    excess = _over_usual(transfers, lasts_s)
    # A shuffle or a turn slows all of a transfer and those beside it, and upsets the rhythm. Crossing adds a tail
    # to one end and leaves the rest as it was.
    opening, closing = (_over_usual(transfers, part_s) for part_s in _ends_s(loads, transfers, strike_s, lift_s))
    tailed = np.fmin(opening, closing) < _MOST_AT_OTHER_END * excess
    alone = np.fmax(np.append(0, excess[:-1]), np.append(excess[1:], 0)) < _SUSPECT_EXCESS
    clear = (excess > _CLEAR_EXCESS) & tailed & alone & _keeps_pace(transfers, strike_s)
    # One such tail in a long walk is as likely a stumble, and moves no mean.
    clear &= bool(hidden or clear.mean() > _SELDOM)
    crossed = excess > _SUSPECT_EXCESS if clear.mean() > _OFTEN else clear
    early = crossed & tailed & (closing < opening)
    late = crossed & ~early
    return Crossings(late, early, (*wholly, *spans_of(strike_s[late | early], lift_s[late | early])), hidden)


def _wholly_across(loads: Loads, transfers: Transfers) -> tuple[tuple[Span, ...], int]:
    """One plate stays empty for whole strides more than a step, while the walk keeps its beat on the other."""
    start_s, end_s = transfers.middle_s[:-1], transfers.middle_s[1:]
    cycles = (end_s - start_s) / (2 * running_median(end_s - start_s, _NEIGHBOURS).clip(0.4 * transfers.cycle_s))
    strides = np.rint(cycles - 0.5)
    rows = np.flatnonzero((strides >= 1) & (strides <= _MOST_HIDDEN_STRIDES) & (np.abs(cycles - 0.5 - strides) < 0.3))
    margin_s = transfers.cycle_s / 4
    forces_n = loads.at(loads.force_n, evenly_spaced(start_s[rows] + margin_s, end_s[rows] - margin_s, 64))
    borne_n, left_n = (
        forces_n[feet, np.arange(len(rows))] for feet in (transfers.onto[rows], 1 - transfers.onto[rows])
    )
    rows = rows[left_n.max(axis=1) < _EMPTY_OF_LOAD * borne_n.mean(axis=1)]
    return spans_of(start_s[rows], end_s[rows]), int(strides[rows].sum())


def _over_usual(transfers: Transfers, lasts_s: Floats) -> Floats:
    """By how many cycles a transfer outlasts that foot's quicker ones nearby: crossing only ever lengthens one."""
    usual_s = np.full(len(transfers), np.nan)
    for foot in (0, 1):
        if (rows := (transfers.onto == foot) & np.isfinite(lasts_s)).any():
            usual_s[rows] = np.percentile(neighbourhoods(lasts_s[rows], _NEIGHBOURS), 20, axis=1)
    return np.asarray((lasts_s - usual_s) / transfers.cycle_s)


def _ends_s(loads: Loads, transfers: Transfers, strike_s: Floats, lift_s: Floats) -> tuple[Floats, Floats]:
    """How long the first and the last part of the load take to pass over."""
    left_n, right_n = loads.at(loads.force_n, evenly_spaced(np.nan_to_num(strike_s), np.nan_to_num(lift_s), 100))
    right = right_n / np.maximum(left_n + right_n, 1.0)
    passed = np.where(transfers.onto[:, None], right, 1 - right)
    lasts_s = lift_s - strike_s
    return lasts_s * np.mean(passed < _PART, axis=1), lasts_s * np.mean(passed > 1 - _PART, axis=1)


def _keeps_pace(transfers: Transfers, strike_s: Floats) -> Bools:
    """Whether the other foot's strides around each transfer take as long as the rest."""
    strides_s = np.pad(strike_s[2:] - strike_s[:-2], 1, constant_values=np.nan)
    usual_s = running_median(np.nan_to_num(strides_s, nan=transfers.cycle_s), _NEIGHBOURS)
    steady = np.abs(strides_s - usual_s) < _SAME_PACE * usual_s
    return np.asarray(steady & (np.append(steady[2:], [False] * 2) | np.append([False] * 2, steady[:-2])))
