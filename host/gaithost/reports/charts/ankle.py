"""Charts of the `ankle` instrument."""

from dataclasses import replace

import numpy as np

from gaithost.analysis.ankle.replay import replay
from gaithost.analysis.quality import checked
from gaithost.analysis.spans import clipped
from gaithost.arrays import Span
from gaithost.cue_log import cue_log
from gaithost.recording import Recording
from gaithost.reports.charts.layers import ROTATION_LABEL, TIME_LABEL, event_points, signal_line, walking_shades
from gaithost.reports.charts.model import Bars, Chart, Colour, Layer, Line, Panel, Points, Shading
from gaithost.result import Result

_CLOSE_UP_S = 8.0
_MOST_REPLAYED_SAMPLES = 120_000  # Twenty minutes at 100 Hz. Replay goes sample by sample, and a chart must not wait.


def charts(recording: Recording, result: Result) -> list[Chart]:
    found = []
    timing = _timing_panel(result)
    if len(result.traces.get("time_s", ())):
        line = signal_line(result.traces["time_s"], result.traces["rate_dps"], colour=recording.leg or "muted")
        motor = _motor(recording, result, line)
        whole = _signal_panel(line, result, motor, (-np.inf, np.inf), walking_shades(result))
        found.append(Chart("signal", "Shank rotation and gait phases", (whole, timing), timeline=True))
        if result.bouts and recording.duration_s > 2 * _CLOSE_UP_S:
            found.append(_close_up(line, result, motor))
    else:
        found.append(Chart("strides", "Stride timing, as the device logged it", (timing,), timeline=True))
    if lengths := _length_panels(result):
        found.append(Chart("lengths", "Stride by stride", lengths))
    if len(result.tables.get("days", {}).get("date", ())) > 1:
        found.insert(0, _daily_use(result))
    return found


def _motor(recording: Recording, result: Result, line: Line) -> Shading:
    """The pulses that the board logged, or else those that it would have given on these samples."""
    if recording.board:
        return Shading(result.details["motor"], "Motor on", "motor", strip=True)
    first = int(np.searchsorted(recording.time_s, line.x[0]))
    rows = slice(first, first + _MOST_REPLAYED_SAMPLES)
    recording = checked(recording)
    channels = {name: values[rows] for name, values in recording.channels.items()}
    played = replace(recording, time_s=recording.time_s[rows], channels=channels)
    label = "Motor would run"
    if played.duration_s < line.x[-1] - 1:
        label += f" (to {played.duration_s:.0f} s)"
    pulses = replay(played).motor
    if log := cue_log(recording):
        is_off = log.at(np.array([on_s for on_s, _ in pulses])).level_pct == 0
        pulses = tuple(pulse for pulse, silent in zip(pulses, is_off, strict=True) if not silent)
    return Shading(clipped(pulses, (line.x[0], line.x[-1])), label, "motor", strip=True)


def _signal_panel(line: Line, result: Result, motor: Shading, span: Span, shades: tuple[Layer, ...] = ()) -> Panel:
    strides = result.tables["strides"]
    known = np.isfinite(strides["stance_time_s"])
    stances = zip(strides["start_s"][known], (strides["start_s"] + strides["stance_time_s"])[known], strict=True)
    shown = (line.x >= span[0]) & (line.x <= span[1])
    line = Line(line.x[shown], line.y[shown], colour=line.colour)
    events = result.events[(result.events.time_s >= line.x[0]) & (result.events.time_s <= line.x[-1])]
    phases = (
        Shading(clipped(stances, span), "Stance", "accent"),
        replace(motor, spans=clipped(motor.spans, span)),
    )
    left_out = tuple(shade for shade in shades if shade.label in ("Turn", "Stairs"))
    layers = (*(phase for phase in phases if phase.spans), *left_out, line, *event_points(events, line))
    return Panel(TIME_LABEL, ROTATION_LABEL, layers)


def _close_up(line: Line, result: Result, motor: Shading) -> Chart:
    sampled = [(start_s, end_s) for start_s, end_s in result.bouts if line.x[0] <= start_s < line.x[-1]]
    start_s, end_s = max(sampled or [(line.x[0], line.x[-1])], key=lambda bout: min(bout[1], line.x[-1]) - bout[0])
    middle_s = line.x[np.searchsorted(line.x, (start_s + min(end_s, line.x[-1])) / 2)]
    panel = _signal_panel(line, result, motor, (middle_s - _CLOSE_UP_S / 2, middle_s + _CLOSE_UP_S / 2))
    return Chart("close_up", "A few strides of the longest bout", (panel,), timeline=True)


def _timing_panel(result: Result) -> Panel:
    strides = result.tables["strides"]
    counted = strides["counted"]
    series: tuple[tuple[str, Colour], ...] = ("stride", "ink"), ("stance", "accent"), ("swing", "muted")
    points = tuple(
        Points(strides["start_s"][counted], strides[f"{name}_time_s"][counted], name.capitalize(), colour)
        for name, colour in series
    )
    return Panel(TIME_LABEL, "Duration (s)", (*points, *walking_shades(result)))


def _length_panels(result: Result) -> tuple[Panel, ...]:
    strides, panels = result.tables["strides"], []
    for name, label in (("stride_length_m", "Stride length (m, estimate)"), ("shank_range_deg", "Shank range (deg)")):
        if (shown := strides["counted"] & np.isfinite(strides[name])).any():
            panels.append(
                Panel(TIME_LABEL, label, (Points(strides["start_s"][shown], strides[name][shown], "", "ink"),))
            )
    return tuple(panels)


def _daily_use(result: Result) -> Chart:
    days = result.tables["days"]
    names = np.array([date or f"Day {number}" for number, date in enumerate(days["date"], start=1)])
    steps = Panel("", "Steps (estimate)", (Bars(names, days["steps"].astype(float)),))
    return Chart(
        "days", "Use per day", (steps, Panel("", "Cued (min)", (Bars(names, days["cued_min"], colour="motor"),)))
    )
