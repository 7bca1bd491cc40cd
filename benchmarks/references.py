"""Recordings with reference events, as their `index.csv` files list them, and matching against those events."""

import csv
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gaithost.arrays import Floats, Span
from gaithost.events import Events

Rows = Iterator[tuple[str, float]]
"""What a suite yields: what was measured, and its value."""

_END_MARGIN_S = 0.5
_EXCLUDED_MARGIN_S = 0.2


@dataclass(frozen=True)
class Reference:
    path: Path
    facts: Mapping[str, str]
    """The recording's row of the index."""

    @property
    def source(self) -> str:
        return self.path.parent.name

    def events(self) -> Events:
        """The reference events, in seconds from the recording's first sample."""
        labels = self.path.with_suffix(".events.csv")
        rows = _rows(labels) if labels.exists() else []
        time_s = np.array([float(row["time_s"]) for row in rows]) - self._first_sample_s()
        sides, kinds = [row.get("side") or "" for row in rows], [row["event"] for row in rows]
        return Events.merged([Events(time_s, np.array(sides, "U5"), np.array(kinds, "U2"))])

    def spans(self, column: str) -> list[Span]:
        """A column such as `0.0-11.6;12.1-90.0`, in seconds from the recording's first sample."""
        origin_s = self._first_sample_s()
        pairs = [text.split("-") for text in self.facts.get(column, "").split(";") if text]
        return [(float(start) - origin_s, float(end) - origin_s) for start, end in pairs]

    def unscored(self) -> list[Span]:
        """Where the reference cannot be relied on: near its ends, and around what the index excludes."""
        origin_s = self._first_sample_s()
        start_s, end_s = (float(self.facts[name]) - origin_s for name in ("valid_start_s", "valid_end_s"))
        excluded = [(first - _EXCLUDED_MARGIN_S, last + _EXCLUDED_MARGIN_S) for first, last in self.spans("exclude_s")]
        return [(-np.inf, start_s + _END_MARGIN_S), (end_s - _END_MARGIN_S, np.inf), *excluded]

    def _first_sample_s(self) -> float:
        with self.path.open(encoding="utf-8") as file:
            file.readline()
            return float(file.readline().partition(",")[0])


def references(folder: Path) -> Iterator[Reference]:
    for index in sorted(folder.glob("*/index.csv")):
        for row in _rows(index):
            yield Reference(index.parent / row["file"], row)


def nearest_errors_s(found_s: Floats, true_s: Floats) -> Floats:
    """For each true time, the nearest found time minus it; infinite if nothing was found."""
    if not len(found_s):
        return np.full(len(true_s), np.inf)
    errors_s = found_s[None, :] - true_s[:, None]
    return errors_s[np.arange(len(true_s)), np.abs(errors_s).argmin(axis=1)]


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
