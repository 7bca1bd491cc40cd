"""Symmetry for reading: both sides, the four measures and their formulas, with no verdict."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from gaithost.reports.summary import Row

MEASURES = {"si": "Index (%)", "sa": "Angle (%)", "ga": "Asymmetry (%)", "sr": "Ratio (%)"}
FORMULAS = (
    "Index: (R − L) / mean of both. Angle: (45° − arctan(L / R)) / 90°. Asymmetry: ln(R / L). "
    "Ratio: 1 − smaller / larger. All are zero when the sides are equal, and positive when the right is larger. "
    "There is no established limit between normal and abnormal."
)
_MEASURE = re.compile(rf"_({'|'.join(MEASURES)})_pct$")


@dataclass(frozen=True)
class Symmetry:
    sides: Row
    """The quantity that is compared."""
    measures: tuple[str, ...]
    """A text for each of MEASURES."""


def without_symmetry(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if not _MEASURE.search(row.name)]


def sides_of(figure: Row, rows: Sequence[Row]) -> Row | None:
    """The row with the left and right values that a figure comes from."""
    stem = _MEASURE.sub("_", figure.name)
    return next((row for row in rows if row.name.startswith(stem) and row.left and row.right), None)


def symmetries(rows: Sequence[Row]) -> list[Symmetry]:
    texts = {row.name: row.both for row in rows}
    found = []
    for index in (row for row in rows if row.name.endswith("_si_pct")):
        stem = _MEASURE.sub("_", index.name)
        sides = sides_of(index, rows) or index
        found.append(Symmetry(sides, tuple(texts.get(f"{stem}{measure}_pct", "") for measure in MEASURES)))
    return found
