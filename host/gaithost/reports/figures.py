"""Draws a Chart with matplotlib, without pyplot, so that it needs no screen and is safe in threads."""

from collections.abc import Mapping
from datetime import date, timedelta
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedFormatter, FixedLocator, MaxNLocator

from gaithost.reports.charts.clock import clock_ticks
from gaithost.reports.charts.model import COLOURS, Band, Bars, Chart, Colour, Layer, Line, Panel, Points, thinned
from gaithost.reports.fonts import FAMILY, family_with

_FIRST_DAY = date(1970, 1, 1)
_FEWEST_DAYS = 6
_MOST_POINTS = 12_000
_MARKERS = {"dot": "o", "down": "v", "up": "^", "cross": "X", "diamond": "D"}
_LINE_STYLES: dict[str, dict[str, Any]] = {
    "solid": {"linewidth": 1.1},
    "faint": {"linewidth": 0.7, "alpha": 0.35},
    "bold": {"linewidth": 2.2},
    "dashed": {"linewidth": 1.1, "linestyle": "--"},
}


def png(chart: Chart, subtitle: str = "", colours: Mapping[Colour, str] | None = None, width_in: float = 11.0) -> bytes:
    count = len(chart.panels)
    rows, columns = (count, 1) if chart.timeline else (-(-count // 3), count if count <= 3 else 2 + (count > 4))
    height_in = (1.0 if chart.title else 0.3) + rows * (2.5 if chart.timeline else chart.row_height_in)
    figure = Figure(figsize=(width_in, height_in), dpi=120, layout="constrained")
    title = f"{chart.title} · {subtitle}" if subtitle else chart.title
    if title:
        figure.suptitle(
            title, x=0.01, ha="left", fontsize=12, fontweight="bold", color=COLOURS["ink"], parse_math=False
        )
    grid = figure.subplots(rows, columns, sharex=chart.timeline, squeeze=False).ravel()
    for axes, panel in zip(grid, chart.panels, strict=False):
        _draw_panel(axes, panel, {**COLOURS, **(colours or {})}, chart.timeline)
        if chart.timeline:
            axes.label_outer()
    for unused in grid[count:]:
        unused.remove()
    image = BytesIO()
    figure.savefig(image, format="png")
    return image.getvalue()


def _draw_panel(axes: Axes, panel: Panel, colours: Mapping[Colour, str], timeline: bool) -> None:
    for layer in panel.layers:
        _draw_layer(axes, layer, colours[layer.colour])
    axes.set(xlabel=panel.clock_label or panel.x_label, ylabel=panel.y_label)
    axes.set_title(panel.title, loc="left", fontsize=10, parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.2)
    axes.set_axisbelow(True)
    if panel.y_range:
        axes.set_ylim(panel.y_range)
    if panel.has_dates:
        _show_dates(axes)
    if panel.equal_scales:
        axes.set_aspect("equal", adjustable="datalim")
    if timeline:
        axes.margins(x=0.005)
    if panel.clock_label:
        ticks = clock_ticks(panel, axes.get_xlim(), most=10 if timeline else 5)
        axes.xaxis.set(major_locator=FixedLocator(list(ticks)), major_formatter=FixedFormatter(list(ticks.values())))
    if not any(layer.label for layer in panel.layers):
        return
    if timeline:
        # A marker's name is the therapist's own: it may be in any script, and a dollar sign starts no formula.
        for name in axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8).get_texts():
            families = dict.fromkeys([FAMILY, *filter(None, map(family_with, name.get_text()))])
            name.set(parse_math=False, fontfamily=list(families))
    else:
        columns = 1 if max(len(layer.label) for layer in panel.layers) > 24 and panel.has_dates else 3
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=columns, frameon=False, fontsize=8)


def _show_dates(axes: Axes) -> None:
    first, last = axes.get_xlim()
    if last - first > 1000 or last - first < _FEWEST_DAYS:  # One lone point gets years around it otherwise.
        known = axes.dataLim.intervalx
        first, last = known[0] - _FEWEST_DAYS / 2, known[1] + _FEWEST_DAYS / 2
        axes.set_xlim(first, last)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    pattern = "%b %Y" if last - first > 300 else "%b"
    axes.xaxis.set_major_formatter(lambda x, _: f"{(day := _FIRST_DAY + timedelta(days=x)).day} {day:{pattern}}")


def _draw_layer(axes: Axes, layer: Layer, colour: str) -> None:
    common: dict[str, Any] = {"color": colour, "label": layer.label or None}
    if isinstance(layer, Line):
        axes.plot(*thinned(layer.x, layer.y, _MOST_POINTS), **common, **_LINE_STYLES[layer.style])
    elif isinstance(layer, Points):
        size = 5 if len(layer.x) < 200 else 2.5
        axes.plot(layer.x, layer.y, linestyle="none", marker=_MARKERS[layer.symbol], markersize=size, **common)
    elif isinstance(layer, Band):
        axes.fill_between(layer.x, layer.low, layer.high, alpha=0.2, linewidth=0, **common)
    elif isinstance(layer, Bars):
        axes.bar(layer.x, layer.y, **common)
        if layer.x.dtype.kind == "U" and len(layer.x) > 5:
            axes.set_xticks(np.arange(len(layer.x))[:: -(-len(layer.x) // 14)])
            axes.tick_params(axis="x", labelrotation=60)
    else:
        boxes = [(start, end - start) for start, end in layer.spans]
        height, alpha = (0.035, 0.85) if layer.strip else (1.0, 0.16)
        limits = axes.dataLim.intervaly.copy()
        axes.broken_barh(boxes, (0, height), transform=axes.get_xaxis_transform(), alpha=alpha, linewidth=0, **common)
        axes.dataLim.intervaly = limits
