"""What a day's log tells of lengths: each swing's angle, and the raw samples of the day's steady walk."""

from dataclasses import replace

import numpy as np

from gaithost.analysis.ankle.leg import find_leg_gait
from gaithost.analysis.ankle.step_log import SAME_LANDING_S
from gaithost.analysis.lengths.paths import Paths, stride_paths
from gaithost.analysis.lengths.pivot import Place
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.signal import nearest
from gaithost.analysis.spans import overlapping
from gaithost.analysis.strides import Strides
from gaithost.arrays import Floats
from gaithost.recording import Recording


def daily_walk(recording: Recording) -> Recording | None:
    """The samples that the board kept by itself, as a recording on the session's clock."""
    table = dict(recording.board.tables.get("daily_walk", {})) if recording.board else {}
    time_s = table.pop("time_s", np.zeros(0))
    return replace(recording, time_s=time_s, channels=table, board=None) if len(time_s) > 1 else None


def level_paths(walk: Recording, strides: Strides, place: Place) -> tuple[Paths, list[Finding]]:
    """The logged strides' paths, where the walk has their samples. The log knows no turns; samples do."""
    gait = find_leg_gait(walk)
    turns_or_climbs = overlapping(strides.start_s, strides.end_s, (*gait.turns, *gait.stairs))
    level = np.flatnonzero(~strides.ends_a_bout & ~turns_or_climbs)
    found, findings = stride_paths(walk, None, strides[level], place)
    paths = Paths.unknown(len(strides))
    paths.fill(level, found)
    return paths, findings


def logged_swings_deg(recording: Recording, strides: Strides) -> Floats:
    """The angle of the swing that ends each stride, as the board measured it. Firmware 0.1.0 logged none."""
    swings = recording.board.tables.get("swings") if recording.board else None
    if not swings or not len(swings["time_s"]):
        return np.full(len(strides), np.nan)
    rows = nearest(swings["time_s"], strides.end_s)
    same = abs(swings["time_s"][rows] - strides.end_s) < SAME_LANDING_S
    return np.where(same, swings["swing_angle_deg"][rows], np.nan)
