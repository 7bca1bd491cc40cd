"""Gait timing from one gyro on the shank, or from the board's own step log."""

from dataclasses import replace

import numpy as np

from gaithost.analysis.ankle.leg import why_no_stairs
from gaithost.analysis.ankle.lengths import with_lengths
from gaithost.analysis.ankle.long_wear import find_gait_in_parts
from gaithost.analysis.ankle.settings import SETTINGS
from gaithost.analysis.ankle.stairs import with_stairs
from gaithost.analysis.ankle.step_log import daily_use, logged_bouts, logged_stairs
from gaithost.analysis.parameters import one_leg_metrics
from gaithost.analysis.signal import stretches
from gaithost.analysis.spans import inside, total_s, united
from gaithost.analysis.strides import find_strides
from gaithost.arrays import Span
from gaithost.events import Events
from gaithost.names import imu_channels
from gaithost.options import Options
from gaithost.recording import BoardRecord, Recording
from gaithost.result import Metric, Result

__all__ = ["SETTINGS", "analyze"]


def analyze(recording: Recording, options: Options) -> Result:
    board, side = recording.board, recording.leg or options.injured
    result = Result("ankle", {})
    sampled: tuple[Span, ...] = ()
    up: tuple[Span, ...] = ()
    down: tuple[Span, ...] = ()
    gyro = [name for name in imu_channels()[0] if recording.has(name)]
    if len(recording.time_s) or not board:
        gait = find_gait_in_parts(recording, side, pedalling=options.placement != "thigh")
        result = replace(result, traces={"time_s": gait.time_s, "rate_dps": gait.rate_dps})
        if not board or options.settings["events"] == "signal":
            result = replace(result, events=gait.events, bouts=gait.bouts, turns=gait.turns, warnings=gait.warnings)
            up, down = gait.stairs_up, gait.stairs_down
            sampled = tuple(stretch.span for stretch in stretches(recording, gyro[:1])) if board else ()
    no_stairs = why_no_stairs(recording)
    if board:
        logged = replace(
            board, events=board.events[~inside(board.events.time_s, sampled)], gaps=(*board.gaps, *sampled)
        )
        up, down = up + logged_stairs(logged, 1), down + logged_stairs(logged, -1)
        if len(logged.events.times("HS")) > 1 or not sampled:  # Firmware that logs no swings logs no stairs either.
            no_stairs = None if "swings" in board.tables else "this log does not tell stairs from level ground"
        result = _with_step_log(result, board, logged, recording)
        result = replace(result, events=replace(result.events, side=np.full(len(result.events), side or "", "U5")))

    strides = find_strides(result.events, result.bouts, result.turns, stairs=up + down)
    walking_s = total_s(result.bouts)
    metrics = one_leg_metrics(result.events, strides)
    metrics |= {"walking_time_s": Metric(walking_s, "s"), "bouts": Metric(len(result.bouts), "")}
    if len(gyro) == 3 and len(recording.time_s):
        metrics["turns"] = Metric(len(result.turns), "")
    else:
        metrics["turns"] = Metric.unknown("", "it needs the raw signal of all three gyro axes")
    tables = {"strides": strides.table(), **result.tables}
    result = replace(result, metrics={**metrics, **result.metrics}, tables=tables)
    return with_lengths(with_stairs(result, strides, up, down, no_stairs), recording, strides, options)


def _with_step_log(result: Result, board: BoardRecord, logged: BoardRecord, recording: Recording) -> Result:
    """Adds the cue's figures, and the board's events for the time that the raw signal does not cover."""
    events = Events.merged([result.events, logged.events])
    return replace(
        result,
        events=events,
        bouts=united((*result.bouts, *logged_bouts(logged))),
        metrics={"cued_min": Metric(total_s(board.motor) / 60, "min")},
        tables={"days": daily_use(replace(board, events=events), recording)},
        details={"motor": board.motor},
    )
