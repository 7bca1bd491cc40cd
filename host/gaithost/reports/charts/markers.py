"""The therapist's markers, as upright lines on the chart of the whole recording."""

from collections.abc import Sequence
from dataclasses import replace
from textwrap import shorten

import numpy as np

from gaithost.recording import Marker
from gaithost.reports.charts.model import Chart, Line, Panel

_MOST_NAMED = 6
_LONGEST_NAME = 32


def with_markers(charts: list[Chart], markers: Sequence[Marker]) -> list[Chart]:
    whole = next((chart for chart in charts if chart.timeline), None)
    if not (whole and markers):
        return charts
    panels = tuple(_marked(panel, markers, is_named=not row) for row, panel in enumerate(whole.panels))
    return [replace(chart, panels=panels) if chart is whole else chart for chart in charts]


def _marked(panel: Panel, markers: Sequence[Marker], is_named: bool) -> Panel:
    low, high = panel.y_range or panel.y_extent() or (0.0, 1.0)

    def upright(some: Sequence[Marker], label: str) -> Line:
        x, y = np.repeat([marker.time_s for marker in some], 3), np.tile([low, high, np.nan], len(some))
        return Line(x.astype(float), y, label * is_named, "ink", "dashed")

    lines = [upright(markers, "Markers")]
    if len(markers) <= _MOST_NAMED:
        names = (shorten(f"{each.time_s:.0f} s: {each.text}", _LONGEST_NAME, placeholder="…") for each in markers)
        lines = [upright([marker], name) for marker, name in zip(markers, names, strict=True)]
    return replace(panel, layers=(*panel.layers, *lines))
