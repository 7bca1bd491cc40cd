"""The legs' charts: both shanks' signals, the mean cycle, and each stride's figures."""

import numpy as np

from gaithost.analysis.legs.walk import Walk
from gaithost.analysis.signal import evenly_spaced, sampled
from gaithost.recording import Recording
from gaithost.reports.charts.layers import (
    CYCLE_LABEL,
    ROTATION_LABEL,
    TIME_LABEL,
    event_points,
    mean_curve,
    signal_line,
    stride_points,
    walking_shades,
)
from gaithost.reports.charts.model import Chart, Layer, Panel
from gaithost.result import FEWEST_FOR_A_MEAN, Result

_ANGLE_LABEL = "Shank angle (deg, forward +)"
_CYCLE_PCT = np.linspace(0, 100, 101)


def charts(recording: Recording, result: Result) -> list[Chart]:
    walk: Walk = result.traces["walk"]
    found = [Chart("signal", "Shank rotation and angle", _signal_panels(walk, result), timeline=True)]
    if cycles := _cycles(walk):
        panels = [
            Panel(CYCLE_LABEL, _ANGLE_LABEL, cycles, "Mean cycle and SD"),
            Panel(TIME_LABEL, "Seconds", stride_points(result, "swing_time_s"), "Swing time"),
        ]
        if np.isfinite(result.tables["strides"]["stride_length_m"]).any():
            lengths = stride_points(result, "stride_length_m")
            panels.append(Panel(TIME_LABEL, "Metres", lengths, "Stride length (estimate)"))
        found.append(Chart("strides", "Stride by stride", tuple(panels)))
    return found


def _signal_panels(walk: Walk, result: Result) -> tuple[Panel, ...]:
    panels, angles = [], []
    for side, leg in walk.legs.items():
        if len(leg.gait.time_s):
            line = signal_line(leg.gait.time_s, leg.gait.rate_dps, f"{side.capitalize()} shank", side)
            layers = (line, *event_points(result.events, line, side), *walking_shades(result))
            panels.append(Panel(TIME_LABEL, ROTATION_LABEL, layers))
        if leg.motion:
            angle_deg = leg.motion.pitch_deg - leg.upright_deg
            angles.append(signal_line(leg.motion.time_s, angle_deg, f"{side.capitalize()} shank", side))
    if angles or not panels:
        panels.append(Panel(TIME_LABEL, _ANGLE_LABEL, tuple(angles)))
    return tuple(panels)


def _cycles(walk: Walk) -> tuple[Layer, ...]:
    layers: list[Layer] = []
    for side, leg in walk.legs.items():
        rows = walk.strides.of_side(side) & np.isfinite(walk.measures.shank_range_deg)
        if leg.motion and rows.sum() >= FEWEST_FOR_A_MEAN:
            at_s = evenly_spaced(walk.strides.start_s[rows], walk.strides.end_s[rows], len(_CYCLE_PCT))
            cycles_deg = sampled(leg.motion.time_s, leg.motion.pitch_deg, at_s) - leg.upright_deg
            layers += mean_curve(_CYCLE_PCT, cycles_deg, side)
    return tuple(layers)
