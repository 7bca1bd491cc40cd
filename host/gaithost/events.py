"""Heel strikes, toe offs and mid-swings: what every instrument finds and all stride parameters come from."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from gaithost.arrays import Bools, Column, Floats, ParallelArrays

Side = Literal["left", "right"]
Kind = Literal["HS", "TO", "MS"]
SIDES: tuple[Side, Side] = ("left", "right")


def other_side(side: Side) -> Side:
    return "right" if side == "left" else "left"


@dataclass(frozen=True, eq=False)
class Events(ParallelArrays):
    """Events in time order, as columns. `side` is empty where one sensor's leg is not known."""

    time_s: Floats
    side: Column
    kind: Column

    @classmethod
    def of(cls, time_s: ArrayLike, kind: Kind, side: Side | None) -> "Events":
        times = np.sort(np.asarray(time_s, dtype=np.float64))
        return cls(times, np.full(len(times), side or "", "U5"), np.full(len(times), kind, "U2"))

    @classmethod
    def merged(cls, parts: Iterable["Events"] = ()) -> "Events":
        every = cls.joined([cls.of([], "HS", None), *parts])
        return every[np.argsort(every.time_s, kind="stable")]

    def times(self, kind: Kind, side: Side | None = None) -> Floats:
        """Times of one kind of event, on one leg or on any."""
        chosen: Bools = self.kind == kind
        return self.time_s[chosen if side is None else chosen & (self.side == side)]

    def __iter__(self) -> Iterator[tuple[float, Side | None, Kind]]:
        for time_s, side, kind in zip(self.time_s.tolist(), self.side.tolist(), self.kind.tolist(), strict=True):
            yield time_s, side or None, kind

    def to_json(self) -> list[dict[str, object]]:
        return [{"time_s": round(time_s, 4), "side": side, "event": kind} for time_s, side, kind in self]
