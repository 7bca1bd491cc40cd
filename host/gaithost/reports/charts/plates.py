"""Force plates: the signal, the gaitograms, the force curves and the events' consistency (Spelitz 2020, 8.2-8.6)."""

import numpy as np

from gaithost.analysis.plates.clock import DOUBLE_SUPPORT_PCT, STANCE_PCT, STEP_PCT
from gaithost.analysis.plates.curves import EVENTS, Curves, phase_in_cycle_pct
from gaithost.analysis.plates.cycles import Cycles
from gaithost.analysis.plates.forces import POINTS, difference_curve_pct
from gaithost.analysis.plates.walk import Walk
from gaithost.arrays import Floats
from gaithost.events import SIDES
from gaithost.names import label_of
from gaithost.recording import Recording
from gaithost.reports.charts.layers import TIME_LABEL, event_points, mean_curve, signal_line, walking_shades
from gaithost.reports.charts.model import Band, Chart, Colour, Layer, Line, Panel, Points, Shading, Symbol
from gaithost.result import Result

_MOST_FAINT_CYCLES = 30
_CONTEXT_PCT = 25
_PLAN_LABELS = "To the right (mm)", "Forward (mm)"
_SYMBOLS: dict[str, Symbol] = {"heel_strike": "down", "toe_off": "up"}
_DUE_PCT = 0, STANCE_PCT, STEP_PCT, DOUBLE_SUPPORT_PCT
"""The machine's events, in the order of EVENTS."""


def charts(recording: Recording, result: Result) -> list[Chart]:
    walks: list[Walk] = result.traces.get("walks", [])
    parts: list[Cycles] = result.traces.get("cycles", [])
    if not walks:
        return []
    weight_n = result.traces["weight_n"]
    scale, label = (100 / weight_n, "Force (% of body weight)") if np.isfinite(weight_n) else (1.0, "Force (N)")
    found = [_signal(walks, result, scale, label)]
    if not parts:
        return found
    curves = Curves.joined([Curves.of(part) for part in parts])
    on_machine = result.details["cycles_from"] == "machine"
    if parts[0].walk.loads.has_gaitogram:
        found.append(_gaitograms(curves, parts[0].walk, result))
    return [*found, *_force_curves(curves, scale, label, on_machine), _consistency(curves, parts, result, on_machine)]


def _signal(walks: list[Walk], result: Result, scale: float, label: str) -> Chart:
    time_s = np.concatenate([walk.loads.time_s for walk in walks])
    layers = list(walking_shades(result))
    for foot, side in enumerate(SIDES):
        force = scale * np.concatenate([walk.loads.force_n[foot] for walk in walks])
        line = signal_line(time_s, force, side.capitalize(), side)
        layers += [line, *event_points(result.events, line, side)]
    panels = [Panel(TIME_LABEL, label, tuple(layers))]
    if supports_n := [walk.loads.support_n for walk in walks if walk.loads.support_n is not None]:
        harness = signal_line(time_s, scale * np.concatenate(supports_n), "Harness", "muted")
        panels.append(Panel(TIME_LABEL, label, (harness,)))
    return Chart("signal", "Forces and events", tuple(panels), timeline=True)


def _gaitograms(curves: Curves, walk: Walk, result: Result) -> Chart:
    titles = {0: "Static: as if the plates stood still", 1: "Dynamic: with the plates' movement"}
    if walk.loads.plate_mm is None:
        titles = {1: "As the plates measured it"}
    elif not walk.loads.has_points:
        del titles[0]
    cycles, panels = result.tables["cycles"], []
    crossings: tuple[Layer, ...] = ()
    if np.isfinite(cycles["intersection_ml_mm"]).any():
        crossings = (Points(cycles["intersection_ml_mm"], cycles["intersection_ap_mm"], "Intersection", "accent"),)
    for frame, title in titles.items():
        closed_mm = np.concatenate([curves.cop_mm[:, frame], curves.cop_mm[:, frame, :, :1]], axis=2)
        layers: list[Layer] = [_faint(curves.cop_mm[:, frame, 0], curves.cop_mm[:, frame, 1], "muted")]
        for foot, side in enumerate(SIDES):
            lines_mm = curves.stance_lines_mm(frame, foot)
            mean_mm = lines_mm.mean(axis=0)
            layers += [
                _faint(lines_mm[:, 0], lines_mm[:, 1], side),
                Line(mean_mm[0], mean_mm[1], f"{side.capitalize()} stance line", side, "bold"),
            ]
        layers.append(Line(closed_mm[:, 0].mean(axis=0), closed_mm[:, 1].mean(axis=0), "Mean path", "ink"))
        layers += _event_marks(curves.event_cop_mm[:, frame, 0], curves.event_cop_mm[:, frame, 1])
        panels.append(Panel(*_PLAN_LABELS, (*layers, *(crossings if frame else ())), title, equal_scales=True))
    if len(panels) == 1 and crossings:
        panels.append(Panel(*_PLAN_LABELS, crossings, "Where the two transfers cross", equal_scales=True))
    return Chart("gaitogram", "Path of the centre of pressure", tuple(panels))


def _force_curves(curves: Curves, scale: float, label: str, on_machine: bool) -> list[Chart]:
    x_label = "Machine's cycle (%)" if on_machine else "Cycle, from left heel strike (%)"
    wide_pct = np.arange(
        -_CONTEXT_PCT - STEP_PCT * bool(np.any(curves.event_pct < -_CONTEXT_PCT)), POINTS + _CONTEXT_PCT + 1
    )
    transfers = tuple((float(at), float(at + DOUBLE_SUPPORT_PCT)) for at in range(-50, 101, 50) if at >= wide_pct[0])
    layers: list[Layer] = [Shading(transfers, "Machine's double support")] if on_machine else []
    layers += _mean_curves(wide_pct.astype(np.float64), scale * curves.force_n[..., wide_pct % POINTS])
    layers += _event_marks(curves.event_pct, scale * curves.event_n)

    phase_pct = np.arange(POINTS, dtype=np.float64)
    swing = (Shading(((float(STANCE_PCT), float(POINTS)),), "Machine's swing"),) if on_machine else ()
    left_n, right_n = curves.synchronised_n.mean(axis=0)
    difference_pct, zero = difference_curve_pct(left_n, right_n), np.zeros(POINTS)
    difference = (
        Band(phase_pct, np.minimum(difference_pct, 0), zero, "Left presses more", "left"),
        Band(phase_pct, zero, np.maximum(difference_pct, 0), "Right presses more", "right"),
        Line(phase_pct, difference_pct),
        # The usual limits of an instruction keep a trifling difference from filling the panel.
        Line(np.array([0, 99, np.nan, 0, 99]), np.array([20, 20, np.nan, -20, -20]), "", "muted", "faint"),
    )
    own_label = "Each foot's own cycle (%)"
    synchronised = (
        Panel(own_label, label, (*swing, *_mean_curves(phase_pct, scale * curves.synchronised_n)), "Mean and SD"),
        Panel(own_label, "Right minus left (% of the range)", (*swing, *difference), "Difference"),
    )
    return [
        Chart("forces", "Force through the cycle, mean and SD", (Panel(x_label, label, tuple(layers)),)),
        Chart("synchronised", "Left and right, synchronised", synchronised),
    ]


def _consistency(curves: Curves, parts: list[Cycles], result: Result, on_machine: bool) -> Chart:
    number = result.tables["cycles"]["cycle"].astype(np.float64)
    layers: list[Layer] = []
    for column, (side, event) in enumerate(EVENTS):
        low_pct, high_pct = np.concatenate([_range_pct(part, side, event) for part in parts], axis=1)
        layers += [Band(number, low_pct, high_pct, "", side), Line(number, curves.event_pct[:, column], "", side)]
    if on_machine:
        ends = np.tile([number[0], number[-1], np.nan], len(_DUE_PCT))
        layers.append(Line(ends, np.repeat(np.array(_DUE_PCT, float), 3), "Machine's events", "muted", "dashed"))
    layers += _event_marks(np.repeat(number[:, None], len(EVENTS), axis=1), curves.event_pct)
    panel = Panel("Cycle", "Time in the cycle (%)", tuple(layers), "Bands span the customary definitions of each event")
    return Chart("consistency", "Event consistency", (panel,))


def _range_pct(cycles: Cycles, side: str, event: str) -> Floats:
    """The earliest and latest of an event and its comparison events, per cycle."""
    steps, event_s = cycles.walk.steps, cycles.measures[f"{side}_{event}_s"]
    rows = {time_s: row for row, time_s in enumerate(steps[f"{event}_s"].tolist())}
    prefix = "hs" if event == "heel_strike" else "to"
    chosen = [rows.get(time_s, -1) for time_s in event_s.tolist()]
    others_s = [np.append(column, np.nan)[chosen] for name, column in steps.items() if name[:-3] == prefix]
    phase_pct = phase_in_cycle_pct(cycles, np.column_stack([event_s, *others_s]))
    return np.array([np.fmin.reduce(phase_pct, axis=1), np.fmax.reduce(phase_pct, axis=1)])


def _mean_curves(phase_pct: Floats, forces: Floats) -> list[Layer]:
    return [layer for foot, side in enumerate(SIDES) for layer in mean_curve(phase_pct, forces[:, foot], side)]


def _event_marks(x: Floats, y: Floats) -> list[Layer]:
    return [
        Points(x[:, column], y[:, column], label_of(f"{side}_{event}"), side, _SYMBOLS[event], True)
        for column, (side, event) in enumerate(EVENTS)
    ]


def _faint(x: Floats, y: Floats, colour: Colour) -> Line:
    """Some of the cycles' paths, evenly chosen, as one broken line."""
    skip = -(-len(x) // _MOST_FAINT_CYCLES)
    x, y = (np.pad(rows[::skip], ((0, 0), (0, 1)), constant_values=np.nan).ravel() for rows in (x, y))
    return Line(x, y, "", colour, "faint")
