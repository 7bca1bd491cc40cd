"""Symmetry for reading: both sides, the four measures and their formulas, with no verdict."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gaithost.events import Side
from gaithost.reports.summary import MetricJson, Row, headline_rows, metric_rows

MEASURES = {"si": "Index (%)", "sa": "Angle (%)", "ga": "Asymmetry (%)", "sr": "Ratio (%)"}
FORMULAS = (
    "Index: (R − L) / mean of both. Angle: (45° − arctan(L / R)) / 90°. Asymmetry: ln(R / L). "
    "Ratio: 1 − smaller / larger. All are zero when the sides are equal, and positive when the right is larger. "
    "There is no established limit between normal and abnormal."
)
_MEASURE = re.compile(rf"_({'|'.join(MEASURES)})_pct$")


@dataclass(frozen=True)
class Symmetry:
    index: Row
    sides: Row
    """The quantity that is compared."""
    measures: tuple[str, ...]
    """A text for each of MEASURES."""


@dataclass(frozen=True)
class Headline:
    figure: Row
    sides: Row | None
    """The left and right values that it comes from."""
    more_force_on: Side | None


def without_symmetry(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if not _MEASURE.search(row.name)]


def headlines(instrument: str, metrics: Mapping[str, MetricJson], injured: Side | None = None) -> list[Headline]:
    rows = _means(metrics)
    return [
        Headline(figure, _sides_of(figure, rows), _more_force_on(figure, metrics[figure.name]["value"]))
        for figure in headline_rows(instrument, metrics, injured)
    ]


def symmetries(metrics: Mapping[str, MetricJson], injured: Side | None = None) -> list[Symmetry]:
    rows = _means(metrics, injured)
    texts = {row.name: row.both for row in rows}
    found = []
    for index in (row for row in rows if row.name.endswith("_si_pct")):
        stem = _MEASURE.sub("_", index.name)
        measures = tuple(texts.get(f"{stem}{measure}_pct", "") for measure in MEASURES)
        found.append(Symmetry(index, _sides_of(index, rows) or index, measures))
    return found


def _means(metrics: Mapping[str, MetricJson], injured: Side | None = None) -> list[Row]:
    return metric_rows({name: {**metric, "sd": None} for name, metric in metrics.items()}, injured=injured)


def _sides_of(figure: Row, rows: Sequence[Row]) -> Row | None:
    stem = _MEASURE.sub("_", figure.name)
    return next((row for row in rows if row.name.startswith(stem) and row.left and row.right), None)


def _more_force_on(figure: Row, value: float | None) -> Side | None:
    if figure.name != "force_difference_pct" or not round(value or 0):
        return None
    return "left" if (value or 0) < 0 else "right"
