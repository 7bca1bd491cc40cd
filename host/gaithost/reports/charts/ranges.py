"""Value axes on which a trivial change looks trivial."""

from collections.abc import Sequence
from dataclasses import replace

from gaithost.reports.charts.model import Chart, Panel

_FROM_ZERO = ("m/s", "m", "mm", "steps")
_LEAST_SHARE = 0.4
_LEAST_DIFFERENCE_PCT = 10.0
_MARGIN = 0.08


def calm_range(values: Sequence[float], unit: str, is_difference: bool = False) -> tuple[float, float] | None:
    """A difference between the legs lies around zero. Another figure starts at zero, or spans 40% of its size."""
    if not values:
        return None
    low, high = min(values), max(values)
    if is_difference:
        low, high = min(low, -_LEAST_DIFFERENCE_PCT), max(high, _LEAST_DIFFERENCE_PCT)
    elif low >= 0 and (unit in _FROM_ZERO or high < _LEAST_DIFFERENCE_PCT * (unit == "%")):
        return 0.0, max(high, _LEAST_DIFFERENCE_PCT * (unit == "%")) * (1 + 2 * _MARGIN) or 1.0
    middle = (low + high) / 2
    half = max((high - low) * (0.5 + _MARGIN), abs(middle) * _LEAST_SHARE / 2) or 1.0
    return round(max(middle - half, 0.0) if low >= 0 else middle - half, 5), round(middle + half, 5)


def calmed(chart: Chart) -> Chart:
    """A panel whose values hardly vary gets a wide axis. Otherwise that small variation would fill the panel."""
    panels = (_as_its_twins(panel, chart.panels) for panel in chart.panels) if chart.timeline else chart.panels
    return replace(chart, panels=tuple(map(_calmed, panels)))


def _as_its_twins(panel: Panel, panels: Sequence[Panel]) -> Panel:
    """The two legs' signals share a scale. On scales of their own, a weak swing would look as large as a strong one."""
    twins = [other for other in panels if other.y_label == panel.y_label]
    if panel.y_range or len(twins) < 2:
        return panel
    extents = [extent for twin in twins if (extent := twin.y_extent())]
    if len(extents) < 2:
        return panel
    low, high = min(low for low, _ in extents), max(high for _, high in extents)
    margin = _MARGIN * (high - low) or 1.0
    return replace(panel, y_range=(low - margin, high + margin))


def _calmed(panel: Panel) -> Panel:
    extent = panel.y_extent()
    if panel.y_range or panel.equal_scales or not extent:
        return panel
    low, high = extent
    is_steady = high - low < _LEAST_SHARE * abs(low + high) / 2
    return replace(panel, y_range=calm_range(extent, "")) if is_steady else panel
