"""Each sample among its neighbours, and signals cut into pieces, without a Python loop."""

from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gaithost.arrays import Floats, Ints

_ENOUGH_FOR_A_PERCENTILE = 20_000


def neighbourhoods(values: Floats, reach: int, mode: Literal["symmetric", "reflect"] = "symmetric") -> Floats:
    """Each row with the `reach` rows on either side of it, along a new last axis. `mode` is that of `numpy.pad`."""
    padded = np.pad(values, [(reach, reach)] + [(0, 0)] * (values.ndim - 1), mode=mode)
    return sliding_window_view(padded, 2 * reach + 1, axis=0)


def moving_mean(values: Floats, width: int) -> Floats:
    """Centred mean over `width` samples (rounded up to an odd number), with the ends mirrored."""
    reach = width // 2
    sums = np.cumsum(np.pad(values, (reach + 1, reach), mode="reflect"))
    return (sums[2 * reach + 1 :] - sums[: -2 * reach - 1]) / (2 * reach + 1)


def running_median(values: Floats, reach: int) -> Floats:
    """The median of each value and `reach` more on either side, with the ends mirrored."""
    return np.sort(neighbourhoods(values, reach), axis=1)[:, reach] if len(values) else values


def running_range(values: Floats, block: int, before: int, after: int) -> Floats:
    """Greatest minus least value in each sample's own block of samples and in so many blocks before and after it."""
    starts = np.arange(0, len(values), block)
    highs, lows = (
        sliding_window_view(np.pad(extreme.reduceat(values, starts), (before, after), mode="edge"), before + 1 + after)
        for extreme in (np.maximum, np.minimum)
    )
    return np.repeat(highs.max(axis=1) - lows.min(axis=1), block)[: len(values)]


def blocks(values: Floats, width: int) -> Floats:
    """The last axis cut into whole blocks of `width` samples. What is left over is dropped."""
    count = values.shape[-1] // width
    return values[..., : count * width].reshape(*values.shape[:-1], count, width)


def window_rows(first: Ints, width: int, length: int) -> Ints:
    """A row of `width` sample indices from each start, held inside the signal."""
    return np.asarray(np.clip(first[:, None] + np.arange(width), 0, length - 1))


def sparse_step(count: int) -> int:
    """The step through so many samples that leaves enough of them for a mean or a percentile."""
    return count // _ENOUGH_FOR_A_PERCENTILE + 1
