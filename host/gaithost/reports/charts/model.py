"""A chart as plain data, with colours given by meaning so that a theme can choose them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from gaithost.arrays import Column, Floats, Span

Colour = Literal["left", "right", "ink", "muted", "accent", "good", "bad", "motor"]
COLOURS: dict[Colour, str] = {
    "left": "#e8801a",
    "right": "#1f6fd0",
    "ink": "#26313d",
    "muted": "#8d98a5",
    "accent": "#0b8a83",
    "good": "#2f9e55",
    "bad": "#d23c3c",
    "motor": "#8a55c9",
}
Symbol = Literal["dot", "down", "up", "cross", "diamond"]


@dataclass(frozen=True, eq=False)
class Line:
    """NaN breaks the line. An empty label keeps a layer out of the legend."""

    x: Floats
    y: Floats
    label: str = ""
    colour: Colour = "ink"
    style: Literal["solid", "faint", "bold", "dashed"] = "solid"


@dataclass(frozen=True, eq=False)
class Points:
    x: Floats
    y: Floats
    label: str = ""
    colour: Colour = "ink"
    symbol: Symbol = "dot"
    is_event: bool = False
    """Event labels can be switched off together."""


@dataclass(frozen=True, eq=False)
class Band:
    x: Floats
    low: Floats
    high: Floats
    label: str = ""
    colour: Colour = "muted"


@dataclass(frozen=True, eq=False)
class Bars:
    x: Column
    """Numbers, or a text for each bar."""
    y: Floats
    label: str = ""
    colour: Colour = "accent"


@dataclass(frozen=True, eq=False)
class Shading:
    """Spans of the x axis, over the panel's whole height or as a strip along its foot."""

    spans: tuple[Span, ...]
    label: str = ""
    colour: Colour = "muted"
    strip: bool = False


Layer = Line | Points | Band | Bars | Shading


@dataclass(frozen=True, eq=False)
class Panel:
    x_label: str
    y_label: str
    layers: tuple[Layer, ...]
    title: str = ""
    equal_scales: bool = False
    y_range: Span | None = None
    has_dates: bool = False
    """Its x values are then days since 1970, by the local clock."""
    clock_label: str = ""
    """If given, the x axis has this label, and shows its seconds as a clock does."""
    clock_start_s: float | None = None
    """The time at x = 0, in seconds since 1970. Without it, that clock starts at 0:00."""

    def y_extent(self) -> Span | None:
        """The least and greatest value that is drawn. Bars rise from zero."""
        drawn = [values for layer in self.layers for values in _heights(layer) if np.isfinite(values).any()]
        return (float(min(map(np.nanmin, drawn))), float(max(map(np.nanmax, drawn)))) if drawn else None


def _heights(layer: Layer) -> tuple[Floats, ...]:
    if isinstance(layer, Shading):
        return ()
    if isinstance(layer, Band):
        return layer.low, layer.high
    return (layer.y, np.zeros(1)) if isinstance(layer, Bars) else (layer.y,)


@dataclass(frozen=True, eq=False)
class Chart:
    name: str
    """Short and fit for a file name."""
    title: str
    panels: tuple[Panel, ...]
    timeline: bool = False
    """Panels stack on the recording's clock and zoom together; otherwise they stand side by side."""
    row_height_in: float = 3.7


def thinned(x: Floats, y: Floats, most_points: int) -> tuple[Floats, Floats]:
    """A long line cut down to each bucket's least and greatest sample, so that no peak or gap disappears."""
    size = -(-2 * len(x) // most_points)
    if size <= 2:
        return x, y
    buckets = np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size)
    extremes = np.column_stack([buckets.argmin(axis=1), buckets.argmax(axis=1)])
    rows = np.minimum((np.sort(extremes) + size * np.arange(len(buckets))[:, None]).ravel(), len(x) - 1)
    return x[rows], y[rows]
