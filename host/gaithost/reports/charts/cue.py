"""The vibration level under a session's signal, and the picture of what the cue changed."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gaithost.analysis.cue.blocks import PAIN_SCORE
from gaithost.cue_log import LEVEL
from gaithost.recording import Recording
from gaithost.reports.charts.layers import TIME_LABEL
from gaithost.reports.charts.model import Band, Bars, Chart, Layer, Line, Panel, Points
from gaithost.reports.cue_answer import FIGURES
from gaithost.result import Result, Table

_LEVEL_LABEL = "Vibration (%)"


def with_cue_charts(charts: list[Chart], recording: Recording, result: Result) -> list[Chart]:
    if "cue_levels" not in result.tables or np.isnan(result.tables["cue_levels"][LEVEL]).all():
        return charts
    effect = _effect_chart(result)
    return [*([effect] if effect else []), *(_with_level(chart, recording, result) for chart in charts)]


def _with_level(chart: Chart, recording: Recording, result: Result) -> Chart:
    if chart.name == "days":
        days = chart.panels[0].layers[0]
        assert isinstance(days, Bars)
        panel = Panel("", _LEVEL_LABEL, (Bars(days.x, result.tables["days"][LEVEL], colour="motor"),))
    elif chart.timeline and chart.name in ("signal", "strides"):
        levels = result.tables["cue_levels"]
        time_s = np.repeat(np.append(levels["time_s"], recording.duration_s), 2)[1:-1]
        zero = Line(time_s[[0, -1]], np.zeros(2), colour="muted", style="faint")
        panel = Panel(
            TIME_LABEL, _LEVEL_LABEL, (zero, Line(time_s, np.repeat(levels[LEVEL], 2), "Level", "motor", "bold"))
        )
    else:
        return chart
    return replace(chart, panels=(*chart.panels, panel))


def _effect_chart(result: Result) -> Chart | None:
    effect = result.details.get("cue_effect", {})
    panels = [
        _blocks_panel(result.tables["cue_blocks"], name, row) for name, row in effect.items() if row["low"] is not None
    ]
    return Chart("cue_effect", "Each block, and the means with the cue off and on", tuple(panels)) if panels else None


def _blocks_panel(blocks: Table, name: str, effect: Mapping[str, Any]) -> Panel:
    figure, values = FIGURES[name], blocks[name]
    cued, known = blocks[LEVEL] > 0, np.isfinite(values)
    middle_s = (blocks["start_s"] + blocks["end_s"]) / 2
    whole_s, flat = np.array([blocks["start_s"][0], blocks["end_s"][-1]]), np.ones(2)
    low, high = effect["off"] + effect["low"], effect["off"] + effect["high"]
    shown = np.append(values[known], (low, high))
    reach = max(0.55 * np.ptp(shown), figure.least_span / 2)
    middle = (shown.min() + shown.max()) / 2
    layers: tuple[Layer, ...] = (
        Band(whole_s, low * flat, high * flat, "95% interval", "motor"),
        Line(whole_s, effect["off"] * flat, colour="ink", style="dashed"),
        Line(whole_s, effect["on"] * flat, colour="motor", style="dashed"),
        Points(middle_s[known & ~cued], values[known & ~cued], "Cue off", "ink"),
        Points(middle_s[known & cued], values[known & cued], "Cue on", "motor", "diamond"),
    )
    y_range = (-0.5, 10.5) if name == PAIN_SCORE else (middle - reach, middle + reach)
    return Panel(TIME_LABEL, figure.unit, layers, figure.label, y_range=y_range)
