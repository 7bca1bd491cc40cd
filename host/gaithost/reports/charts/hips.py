"""The hips' charts: the angles as recorded, the mean cycle, and each stride's range of motion."""

import numpy as np

from gaithost.analysis.hips.angles import CYCLE_PCT
from gaithost.analysis.hips.flexion import SIGNS
from gaithost.arrays import Bools
from gaithost.events import SIDES, Side
from gaithost.recording import Recording
from gaithost.reports.charts.layers import TIME_LABEL, event_points, signal_line, walking_shades
from gaithost.reports.charts.model import Band, Chart, Layer, Line, Panel, Points
from gaithost.result import FEWEST_FOR_A_MEAN, Result


def charts(recording: Recording, result: Result) -> list[Chart]:
    found = [_signals(recording, result)]
    if all(_strides_of(result, side).sum() >= FEWEST_FOR_A_MEAN for side in SIDES):
        panels = (
            Panel("Gait cycle from heel strike (%)", "Flexion (deg)", _cycles(result), "Mean cycle and SD"),
            Panel(TIME_LABEL, "Degrees", _per_stride(result, "range_of_motion_deg"), "Range of motion"),
            Panel(TIME_LABEL, "Seconds", _per_stride(result, "step_time_s"), "Step time"),
        )
        found.append(Chart("strides", "Stride by stride", panels))
    return found


def _signals(recording: Recording, result: Result) -> Chart:
    panels = []
    for side, sign in zip(SIDES, SIGNS[result.details["flexion"]["sign"]], strict=True):
        if recording.has(name := f"{side}_hip_deg"):
            line = signal_line(recording.time_s, recording.channels[name], f"{side.capitalize()} hip", side)
            layers = (line, *event_points(result.events, line, side), *walking_shades(result))
            panels.append(Panel(TIME_LABEL, f"Degrees, flexion {'up' if sign > 0 else 'down'}", layers))
    if recording.has("support_pct") and np.isfinite(support_pct := recording.channels["support_pct"]).any():
        line = signal_line(recording.time_s, support_pct, "Weight support", "accent")
        # The line at zero keeps the scale honest: a steady support would otherwise fill the panel with its noise.
        no_support = Line(line.x[[0, -1]], np.zeros(2), colour="muted", style="faint")
        panels.append(Panel(TIME_LABEL, "% of body weight", (line, no_support)))
    return Chart("angles", "Hip angles", tuple(panels) or (Panel(TIME_LABEL, "Degrees", ()),), timeline=True)


def _strides_of(result: Result, side: Side) -> Bools:
    strides = result.tables["strides"]
    return np.asarray(strides["counted"] & (strides["side"] == side), dtype=bool)


def _cycles(result: Result) -> tuple[Layer, ...]:
    layers: list[Layer] = []
    for side in SIDES:
        cycles_deg = result.traces["cycle_deg"][_strides_of(result, side)]
        mean_deg, sd_deg = cycles_deg.mean(axis=0), cycles_deg.std(axis=0, ddof=1)
        layers.append(Band(CYCLE_PCT, mean_deg - sd_deg, mean_deg + sd_deg, colour=side))
        layers.append(Line(CYCLE_PCT, mean_deg, side.capitalize(), side, "bold"))
    return tuple(layers)


def _per_stride(result: Result, column: str) -> tuple[Layer, ...]:
    strides = result.tables["strides"]
    rows = {side: _strides_of(result, side) for side in SIDES}
    return tuple(
        Points(strides["end_s"][rows[side]], strides[column][rows[side]], side.capitalize(), side) for side in SIDES
    )
