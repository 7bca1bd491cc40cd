"""A session's charts as JSON for the pages to draw. Long signals are thinned to the part in view."""

from dataclasses import replace

import numpy as np

from gaithost.analysis.spans import clipped
from gaithost.arrays import Floats, Ints, Span
from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.tables import Json, Session
from gaithost.clinic.errors import NotFoundError
from gaithost.clinic.records.results import analysed
from gaithost.reports.charts import charts_of
from gaithost.reports.charts.model import Bars, Chart, Layer, Line, Points, Shading, thinned
from gaithost.result import json_value

USUAL_POINTS = 4000
# A browser draws a line as one shape, and each symbol as a shape of its own.
_POINTS_A_SYMBOL = 8


def session_charts(
    database: Database,
    actor: Actor,
    session_id: int,
    name: str | None = None,
    span: Span | None = None,
    most_points: int = USUAL_POINTS,
) -> list[Json]:
    """All charts, or the named one. `span` zooms those that lie on the recording's clock."""
    session, charts = charts_named(database, session_id, name)
    audit.saw(database, actor, session)
    return [_chart_json(zoomed(chart, span), most_points) for chart in charts]


def charts_named(database: Database, session_id: int, name: str | None) -> tuple[Session, list[Chart]]:
    session, recording, result = analysed(database, session_id)
    charts = charts_of(recording, result, session.started_at)
    chosen = [chart for chart in charts if name in (None, chart.name)]
    if name and not chosen:
        raise NotFoundError(f"This session has no such chart. It has: {', '.join(c.name for c in charts) or 'none'}.")
    return session, chosen


def zoomed(chart: Chart, span: Span | None) -> Chart:
    if span is None or not chart.timeline:
        return chart
    panels = (replace(panel, layers=tuple(_cut(layer, span) for layer in panel.layers)) for panel in chart.panels)
    return replace(chart, panels=tuple(panels))


def _cut(layer: Layer, span: Span) -> Layer:
    start_s, end_s = span
    if isinstance(layer, Shading):
        return replace(layer, spans=clipped(layer.spans, span))
    if layer.x.dtype.kind not in "fi":
        return layer
    rows = np.flatnonzero((layer.x >= start_s) & (layer.x <= end_s))
    if len(rows) and isinstance(layer, Line):
        # A sample beyond each end carries the line to the edges.
        rows = np.arange(max(rows[0] - 1, 0), min(rows[-1] + 2, len(layer.x)))
    return _rows(layer, rows)


def _rows(layer: Layer, rows: Ints) -> Layer:
    columns: Json = {name: value[rows] for name, value in vars(layer).items() if isinstance(value, np.ndarray)}
    return replace(layer, **columns)


def _chart_json(chart: Chart, most_points: int) -> Json:
    panels = [
        {**vars(panel), "layers": [_layer_json(layer, most_points) for layer in panel.layers]} for panel in chart.panels
    ]
    return {**vars(chart), "panels": panels}


def _layer_json(layer: Layer, most_points: int) -> Json:
    """`thinned` tells a page that zooming in will show more."""
    count = _size(layer)
    if isinstance(layer, Line):
        x, y = thinned(layer.x, layer.y, most_points)
        layer = replace(layer, x=x, y=y)
    elif count > most_points and isinstance(layer, Shading):
        layer = replace(layer, spans=_merged(np.array(layer.spans), most_points))
    elif count > most_points // _POINTS_A_SYMBOL and isinstance(layer, Points):
        layer = _rows(layer, _spread(layer, most_points // _POINTS_A_SYMBOL))
    elif count > most_points and not isinstance(layer, Bars):
        layer = _rows(layer, np.linspace(0, count - 1, most_points).astype(np.intp))
    return {"kind": type(layer).__name__.lower(), "thinned": _size(layer) < count, **json_value(vars(layer))}


def _size(layer: Layer) -> int:
    return len(layer.spans if isinstance(layer, Shading) else layer.x)


def _spread(layer: Points, most_symbols: int) -> Ints:
    """One symbol from each cell of the finest grid that leaves few enough, so that an outlier always stays."""
    rows = np.flatnonzero(np.isfinite(layer.x) & np.isfinite(layer.y))
    if len(rows) <= most_symbols:
        return rows
    x, y = ((values - values.min()) / (np.ptp(values) or 1) for values in (layer.x[rows], layer.y[rows]))
    cells = most_symbols
    while (
        len(kept := np.unique((x * cells).round() * (cells + 1) + (y * cells).round(), return_index=True)[1])
        > most_symbols
    ):
        cells = cells * 3 // 4
    return rows[np.sort(kept)]


def _merged(spans: Floats, most_spans: int) -> tuple[Span, ...]:
    """Closes the pauses that are too short to see."""
    apart = spans[1:, 0] - spans[:-1, 1] > (spans[-1, 1] - spans[0, 0]) / most_spans
    starts, ends = spans[np.append(True, apart), 0], spans[np.append(apart, True), 1]
    return tuple(zip(starts.tolist(), ends.tolist(), strict=True))
