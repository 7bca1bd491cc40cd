"""The walker's figures: forces and balance with the states, the path, and the steps one by one."""

import numpy as np

from gaitcore.walker import steps
from gaithost.analysis.spans import spans_of
from gaithost.analysis.walker.judging import Changes
from gaithost.analysis.walker.loads import Loads
from gaithost.arrays import Floats
from gaithost.events import other_side
from gaithost.recording import Recording
from gaithost.reports.charts.layers import TIME_LABEL, signal_line
from gaithost.reports.charts.model import Chart, Colour, Layer, Line, Panel, Points, Shading
from gaithost.result import Result, Table

_STEP_MEASURES = {
    "balance_pct": ("Least balance", "%"),
    "coordination_pct": ("Coordination", "% good of the last ten"),
    "length_mm": ("Length", "mm"),
    "lift_mm": ("Lift", "mm"),
    "heart_rate_bpm": ("Heart rate", "bpm"),
}
_MOST_CENTRE_POINTS = 20_000


def charts(recording: Recording, result: Result) -> list[Chart]:
    if "walker_steps" not in result.tables:
        return []
    sampled = len(result.traces["loads"].time_s) > 1
    found = [
        Chart("signal", "Centre of forces and balance", _timeline(result) if sampled else (), timeline=True),
        Chart("path", "Path and load", (*_path(result), *_base(result))),
        Chart("steps", "Step by step", _step_panels(result.tables["walker_steps"])),
    ]
    return [chart for chart in found if chart.panels]


def _timeline(result: Result) -> tuple[Panel, ...]:
    loads: Loads = result.traces["loads"]
    changes: Changes = result.traces["changes"]
    table, time_s = result.tables["walker_steps"], loads.time_s
    until_s = np.append(changes.time_s[1:], time_s[-1])[: len(changes.time_s)]

    def shade(states: tuple[int, ...], label: str, colour: Colour) -> Shading:
        chosen = np.isin(changes.state, states)
        return Shading(spans_of(changes.time_s[chosen], until_s[chosen]), label, colour)

    injured = result.details["injured"]
    healthy = other_side(injured)
    phases = [
        shade((steps.FLYING, steps.ABORTING), "In the air", "muted"),
        shade((steps.INJURED_MOVING,), f"Injured foot ({injured})", injured),
        shade((steps.HEALTHY_MOVING,), f"Healthy foot ({healthy})", healthy),
    ]
    named = tuple(phase for phase in phases if phase.spans)
    plain = tuple(Shading(phase.spans, "", phase.colour) for phase in named)
    centre = signal_line(time_s, np.where(loads.loaded, loads.x_mm, np.nan))
    # State 10 is drawn at 6, so that the other states have room.
    levels = np.repeat(np.minimum(np.append(0, changes.state), 6), 2).astype(np.float64)
    states = Line(np.concatenate([time_s[:1], np.repeat(changes.time_s, 2), time_s[-1:]]), levels)
    verdicts = _by_quality(table, table["end_s"], np.zeros(len(table["end_s"])), is_event=True)
    panels = [Panel(TIME_LABEL, "Centre of forces (mm, right +)", (*named, centre))]
    if np.isfinite(balance_pct := result.traces["balance_pct"]).any():
        panels.append(Panel(TIME_LABEL, "Balance (%)", (*plain, signal_line(time_s, balance_pct, "", "accent"))))
    panels.append(Panel(TIME_LABEL, "Total force (N)", (*plain, signal_line(time_s, loads.total_dn / 10))))
    panels.append(Panel(TIME_LABEL, "Phase of step (6 = aborted)", (*plain, states, *verdicts)))
    return tuple(panels)


def _path(result: Result) -> tuple[Panel, ...]:
    x_m, y_m = result.tables["path"]["x_m"], result.tables["path"]["y_m"]
    if len(x_m) < 2:
        return ()
    line_m = result.traces["line_m"]
    layers = (
        Line(line_m[0], line_m[1], "Straight line", "muted", "dashed"),
        Line(x_m, y_m, "", "accent"),
        Points(x_m[1:], y_m[1:], "Landings", "accent"),
        Points(x_m[:1], y_m[:1], "Start", "ink", "diamond"),
    )
    if result.details["azimuth_source"] == "magnetometer":
        return (Panel("East (m)", "North (m)", layers, "Path, by the compass", equal_scales=True),)
    return (
        Panel("Right (m)", "Ahead (m)", layers, "Path from the first heading, by the gyroscope", equal_scales=True),
    )


def _base(result: Result) -> tuple[Panel, ...]:
    loads: Loads = result.traces["loads"]
    if not loads.loaded.any():
        return ()
    frame = result.traces["frame"]
    legs_x = np.array([frame.front_mm, -frame.front_mm, -frame.rear_mm, frame.rear_mm, frame.front_mm]) / 2
    legs_y = np.array([1, 1, -1, -1, 1]) * frame.length_mm / 2
    every = len(loads.time_s) // _MOST_CENTRE_POINTS + 1
    x_mm, y_mm = (np.where(loads.loaded, values, np.nan)[::every] for values in (loads.x_mm, loads.y_mm))
    layers = (
        Line(x_mm, y_mm, "Centre of forces", "accent", "faint"),
        Line(legs_x, legs_y, "", "muted"),
        Points(legs_x[:4], legs_y[:4], "Legs", "ink"),
    )
    return (Panel("Right (mm)", "Forward (mm)", layers, "Load on the frame, from above", equal_scales=True),)


def _step_panels(table: Table) -> tuple[Panel, ...]:
    number = np.arange(1.0, len(table["time_s"]) + 1)
    return tuple(
        Panel("Step", unit, (Line(number, table[name], "", "muted"), *_by_quality(table, number, table[name])), title)
        for name, (title, unit) in _STEP_MEASURES.items()
        if np.isfinite(table[name]).any()
    )


def _by_quality(table: Table, x: Floats, y: Floats, is_event: bool = False) -> tuple[Layer, ...]:
    good = table["quality"] == "good"
    points = (
        Points(x[good], y[good], "Good step", "good", "dot", is_event),
        Points(x[~good], y[~good], "Bad step", "bad", "cross", is_event),
    )
    return tuple(layer for layer in points if len(layer.x))
