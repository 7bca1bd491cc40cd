"""The hips' charts: the angles as recorded, the mean cycle, and each stride's range of motion."""

import numpy as np

from gaithost.analysis.hips.angles import CYCLE_PCT
from gaithost.analysis.hips.flexion import SIGNS
from gaithost.events import SIDES
from gaithost.recording import Recording
from gaithost.reports.charts.layers import (
    CYCLE_LABEL,
    TIME_LABEL,
    counted_strides,
    event_points,
    mean_curve,
    signal_line,
    stride_points,
    walking_shades,
)
from gaithost.reports.charts.model import Chart, Layer, Line, Panel
from gaithost.result import FEWEST_FOR_A_MEAN, Result


def charts(recording: Recording, result: Result) -> list[Chart]:
    found = [_signal(recording, result)]
    if all(counted_strides(result, side).sum() >= FEWEST_FOR_A_MEAN for side in SIDES):
        panels = (
            Panel(CYCLE_LABEL, "Flexion (deg)", _cycles(result), "Mean cycle and SD"),
            Panel(TIME_LABEL, "Degrees", stride_points(result, "range_of_motion_deg"), "Range of motion"),
            Panel(TIME_LABEL, "Seconds", stride_points(result, "step_time_s"), "Step time"),
        )
        found.append(Chart("strides", "Stride by stride", panels))
    return found


def _signal(recording: Recording, result: Result) -> Chart:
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
    return Chart("signal", "Hip angles", tuple(panels) or (Panel(TIME_LABEL, "Degrees", ()),), timeline=True)


def _cycles(result: Result) -> tuple[Layer, ...]:
    cycles_deg = {side: result.traces["cycle_deg"][counted_strides(result, side)] for side in SIDES}
    return tuple(layer for side in SIDES for layer in mean_curve(CYCLE_PCT, cycles_deg[side], side))
