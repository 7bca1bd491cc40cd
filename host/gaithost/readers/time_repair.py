"""Turns time stamps as loggers write them into times that rise strictly. It works in any unit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaithost.analysis.windows import neighbourhoods
from gaithost.arrays import Bools, Floats, Ints
from gaithost.readers.table import ReadingError

_LAG = 60
_MOST_STRAYS_AT_AN_END = 3


@dataclass(frozen=True, eq=False)
class Repair:
    time: Floats
    rows: Ints | slice
    """The rows that the times belong to."""
    wrong: int = 0
    """How many stamps were missing, zero or far back."""
    repeated: int = 0
    """How many were the same as the one before, or just before it."""


def repaired(stamps: Floats, columns: Sequence[Floats]) -> Repair:
    stamps = _without_stray_ends(stamps)
    steps = np.diff(stamps)
    if len(steps) and (steps > 0).all() and not _starts_with_false_zero(stamps):
        return Repair(_spread(stamps) if _bursty(stamps) else stamps, slice(None))
    rows = np.arange(len(stamps))
    if np.sum(steps < 0) > 4 * np.sum(steps > 0):  # Newest first.
        rows = rows[::-1]
    rows = rows[~_copies(stamps[rows], [column[rows] for column in columns])]
    time = np.where(_false_zeros(stamps[rows]), np.nan, stamps[rows])
    known = np.isfinite(time)
    if len(np.unique(time[known])) < 2:
        raise ReadingError(
            "The time column does not advance, as when a spreadsheet has rounded it to the likes of 1.68E+12. "
            "Use the original file.",
            "Or give the rate, as in --columns rate_hz=100.",
        )
    steps = np.diff(time[known])
    backward = steps < -4 * np.median(np.abs(steps))
    wrong = int(np.sum(~known) + np.sum(backward))
    repeated = len(stamps) - len(rows) + int(np.sum((steps <= 0) & ~backward))
    if known.all() and _only_shuffled(time):
        order = np.argsort(time, kind="stable")
        return Repair(time[order], rows[order], wrong, repeated)
    time[known] = _without_strays(time[known])
    known = np.isfinite(time)
    time[known] = np.sort(_without_jumps(time[known]))
    time = _filled(time)
    known = np.isfinite(time)
    return Repair(_spread(time[known]), rows[known], wrong, repeated)


def usual_step(time: Floats) -> float:
    """The mean interval between rows, gaps aside."""
    steps = np.diff(time[:50_001])
    if not (steps > 0).any():
        return float(np.ptp(time) / len(time))
    ordinary = steps[(steps >= 0) & (steps <= 4 * np.percentile(steps[steps > 0], 75))]
    return float(ordinary.mean())


def _without_stray_ends(stamps: Floats) -> Floats:
    """NaN for the first or last few stamps where they lie far from all others, as in a line that was cut or garbled."""
    few = _MOST_STRAYS_AT_AN_END
    inner = stamps[few:-few][:20_000]
    steps = np.abs(np.diff(inner[np.isfinite(inner)]))
    if len(steps) < 10 or not steps.any():
        return stamps
    far = 100 * np.percentile(steps[steps > 0], 75)
    far = max(far, 3 * np.percentile(steps, 99))  # Samples that come in bursts have long steps between them.
    before = np.flatnonzero(np.abs(np.diff(stamps[: few + 1])) > far)
    after = np.flatnonzero(np.abs(np.diff(stamps[-few - 1 :])) > far)
    if len(before) or len(after):
        stamps = stamps.copy()
        stamps[: max(before, default=-1) + 1] = np.nan
        stamps[len(stamps) - few + min(after, default=few) :] = np.nan
    return stamps


def _starts_with_false_zero(stamps: Floats) -> bool:
    """Whether a zero stands before a clock that is far from it."""
    return bool(len(stamps) > 3 and stamps[0] == 0 and stamps[1] > 1000 * (stamps[3] - stamps[1]))


def _false_zeros(time: Floats) -> Bools:
    """Zeros in place of a stamp. A clock that starts, starts again or passes through zero goes on from there."""
    zero: Bools = time == 0
    others = np.flatnonzero(~zero & np.isfinite(time))
    if not zero.any() or len(others) < 2:
        return np.zeros(len(time), dtype=bool)
    steps = np.abs(np.diff(time[others]))
    step = np.median(steps[steps > 0]) if steps.any() else 0.0
    places = np.flatnonzero(zero)
    after = np.searchsorted(others, places)
    previous, following = others[np.maximum(after - 1, 0)], others[np.minimum(after, len(others) - 1)]
    carries_on = (after > 0) & (time[previous] > 0) & (time[following] >= time[previous])
    zero[places] = carries_on | (np.abs(time[following]) > 5 * step * np.maximum(following - places, 1))
    return zero


def _copies(time: Floats, columns: Sequence[Floats]) -> Bools:
    """Rows that were written twice: the same stamp and the same values."""
    order = np.argsort(time, kind="stable")
    same_time = np.diff(time[order]) == 0
    same = same_time.copy()
    for column in columns:
        values = column[order]
        same &= (values[1:] == values[:-1]) | (np.isnan(values[1:]) & np.isnan(values[:-1]))
    copies = np.zeros(len(time), dtype=bool)
    if same.sum() > 0.8 * same_time.sum():  # Otherwise the stamps are coarse, and values repeat by chance.
        copies[order[1:]] = same
    return copies


def _only_shuffled(time: Floats) -> bool:
    """Whether sorting gives an even clock by moving rows, and not by interleaving two runs of a restarted one."""
    order = np.argsort(time, kind="stable")
    if np.sum(np.diff(order) != 1) > 4 * np.sum(np.diff(time) < 0):
        return False
    steps = np.diff(time[order])
    return bool(steps.min() > 0.5 * np.median(steps) and steps.max() < 4.5 * np.median(steps))


def _without_strays(time: Floats) -> Floats:
    """NaN for the single stamps that lie far from their neighbours."""
    steps = np.diff(time)
    if len(time) < 10 or (steps >= 0).all() or not (steps > 0).any():
        return time
    middle = np.median(neighbourhoods(time, 4, "reflect"), axis=1)
    return np.where(np.abs(time - middle) > 6 * np.median(steps[steps > 0]), np.nan, time)


def _without_jumps(time: Floats) -> Floats:
    """Carries on where the clock was set back, and takes out the jump forward that undoes it."""
    steps = np.diff(time)
    if (steps >= 0).all() or not (steps > 0).any():
        return time
    step = np.median(steps[steps > 0])
    forward = np.flatnonzero(steps > 5 * step)
    shifts = np.zeros(len(time))
    for back in np.flatnonzero(steps < -4 * step):
        shifts[back + 1] = step - steps[back]
        first = max(int(np.searchsorted(forward, back)) - 2, 0)
        for ahead in forward[first : first + 4]:
            if abs(steps[ahead] + steps[back]) < 5 * step and not shifts[ahead + 1]:
                shifts[ahead + 1] = -shifts[back + 1]
                break
    return time + np.cumsum(shifts)


def _filled(time: Floats) -> Floats:
    """Gives rows without a stamp their place between their neighbours, where there is just room for them."""
    known, missing = np.flatnonzero(np.isfinite(time)), np.flatnonzero(np.isnan(time))
    if not len(missing) or len(known) < 2:
        return time
    steps = np.diff(time[known]) / np.diff(known)
    step = np.median(steps[steps > 0]) if steps.any() else 0.0
    after = np.searchsorted(known, missing)
    around = steps[np.clip(after - 1, 0, len(steps) - 1)]
    fits = (after > 0) & (after < len(known)) & (around > 0.7 * step) & (around < 1.4 * step)
    filled = time.copy()
    filled[missing[fits]] = np.interp(missing[fits], known, time[known])
    leading = missing[after == 0]
    filled[leading] = time[known[0]] - step * (known[0] - leading) if step else np.nan
    return filled


def _lagged_step(time: Floats) -> float:
    sample = time[:20_000]
    return float(np.median(sample[_LAG:] - sample[:-_LAG])) / _LAG


def _bursty(time: Floats) -> bool:
    """Whether samples were stamped as they arrived, several at once."""
    return len(time) > 3 * _LAG and bool(np.percentile(np.diff(time[:20_000]), 35) < 0.3 * _lagged_step(time))


def _spread(time: Floats) -> Floats:
    """Shares out the samples of one stamp, or of one burst, over the time until the next."""
    together = np.diff(time) <= (0.3 * _lagged_step(time) if _bursty(time) else 0)
    if not together.any() or together.all():
        return time
    firsts = np.flatnonzero(np.r_[True, ~together])
    sizes = np.diff(firsts, append=len(time))
    spacing = np.diff(time[firsts], append=np.inf) / sizes
    usual = np.median(spacing[:-1])
    spacing[spacing > 3 * usual] = usual
    return np.repeat(time[firsts], sizes) + (np.arange(len(time)) - np.repeat(firsts, sizes)) * np.repeat(
        spacing, sizes
    )
