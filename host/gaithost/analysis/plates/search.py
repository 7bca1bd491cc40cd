"""Searches in many pieces of a signal at once, so that an hour costs no Python loop per step."""

import numpy as np

from gaithost.arrays import Bools, Floats, Ints


def between(first: Ints | int, last: Ints | int, width: int) -> Bools:
    """A row per piece, true from its `first` to its `last` column."""
    columns = np.arange(width, dtype=np.int16)
    return (columns >= np.reshape(first, (-1, 1)).astype(np.int16)) & (
        columns <= np.reshape(last, (-1, 1)).astype(np.int16)
    )


def last_true(mask: Bools, first: Ints | int, last: Ints | int, otherwise: Ints | int) -> Ints:
    width = mask.shape[1]
    found = mask & between(first, last, width)
    return np.where(found.any(axis=1), width - 1 - found[:, ::-1].argmax(axis=1), otherwise)


def first_true(mask: Bools, first: Ints | int, last: Ints | int, otherwise: Ints | int) -> Ints:
    found = mask & between(first, last, mask.shape[1])
    return np.where(found.any(axis=1), found.argmax(axis=1), otherwise)


def lowest(rows: Floats, first: Ints | int, last: Ints | int) -> Ints:
    """The column of each row's minimum within its limits; the last of equals."""
    width = rows.shape[1]
    return np.asarray(width - 1 - np.where(between(first, last, width), rows, np.inf)[:, ::-1].argmin(axis=1))


def picked(rows: Floats, columns: Ints) -> Floats:
    return rows[np.arange(len(rows)), columns]


def changes(rows: Floats) -> Floats:
    """Each value minus the one before it."""
    return np.diff(rows, prepend=rows[:, :1])


def box_mean(rows: Floats, width: int) -> Floats:
    """Centred mean over an odd number of columns, with the ends held."""
    sums = np.cumsum(np.pad(rows, ((0, 0), (width // 2 + 1, width // 2)), mode="edge"), axis=1)
    return (sums[:, width:] - sums[:, :-width]) / width


def last_crossings(values: Floats, starts: Ints, stops: Ints, levels: Floats, signs: Floats | float = 1.0) -> Floats:
    """Where each piece last rises (or, with sign -1, falls) through its level, between samples."""
    lengths = stops - starts
    offsets = np.cumsum(lengths) - lengths
    samples = np.arange(lengths.sum()) + np.repeat(starts - offsets, lengths)
    short = (values[samples] - np.repeat(levels, lengths)) * np.repeat(signs * np.ones(len(starts)), lengths) <= 0
    before = np.maximum(np.maximum.reduceat(np.where(short, samples, 0), offsets), starts)
    rise = values[before + 1] - values[before]
    share = np.divide(levels - values[before], rise, out=np.zeros(len(before)), where=rise != 0)
    return np.asarray(before + np.clip(share, 0, 1))
