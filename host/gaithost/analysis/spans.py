"""Arithmetic on spans of time."""

from collections.abc import Iterable

import numpy as np

from gaithost.arrays import Bools, Floats, Ints, Span


def spans_of(starts_s: Floats, ends_s: Floats) -> tuple[Span, ...]:
    return tuple(zip(starts_s.tolist(), ends_s.tolist(), strict=True))


def united(spans: Iterable[Span], bridge_s: float = 0.0) -> tuple[Span, ...]:
    """The spans in order, joined where they overlap or lie within `bridge_s`."""
    joined: list[Span] = []
    for start_s, end_s in sorted(spans):
        if joined and start_s - joined[-1][1] <= bridge_s:
            joined[-1] = joined[-1][0], max(joined[-1][1], float(end_s))
        else:
            joined.append((float(start_s), float(end_s)))
    return tuple(joined)


def span_index(time_s: Floats, spans: Iterable[Span]) -> Ints:
    """Which span holds each time, or -1. The spans are in order and do not overlap."""
    starts_s, ends_s = np.array([(-np.inf, -np.inf), *spans]).T
    index = np.searchsorted(starts_s, time_s, side="right") - 1
    return np.where(time_s <= ends_s[index], index - 1, -1)


def inside(time_s: Floats, spans: Iterable[Span]) -> Bools:
    return span_index(time_s, united(spans)) >= 0


def overlapping(start_s: Floats, end_s: Floats, spans: Iterable[Span]) -> Bools:
    """Whether each interval shares some time with any of the spans."""
    starts_s, ends_s = np.array([(-np.inf, -np.inf), *united(spans)]).T
    return np.asarray(ends_s[np.searchsorted(starts_s, end_s, side="left") - 1] > start_s)


def clipped(spans: Iterable[Span], within: Span) -> tuple[Span, ...]:
    """The parts of the spans that lie within another."""
    cut = [(max(start_s, within[0]), min(end_s, within[1])) for start_s, end_s in spans]
    return tuple((start_s, end_s) for start_s, end_s in cut if start_s < end_s)


def total_s(spans: Iterable[Span]) -> float:
    return sum((end_s - start_s for start_s, end_s in spans), 0.0)


def runs(mask: Bools) -> tuple[Ints, Ints]:
    """Where each run of True starts, and where it stops (exclusive)."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]
