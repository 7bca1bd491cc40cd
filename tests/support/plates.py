"""Simulated walks on force plates, and what their results hold."""

from dataclasses import replace

import numpy as np

from gaithost.analysis import analyze
from gaithost.options import Options
from gaithost.simulation.plates import Gait, simulate
from tests.support.recordings import only

FORCES = "left_force_n", "right_force_n"
FREE_FEET = Gait(stance_load=(1, 1), pull=(0, 0))


def robot(gait="normal", duration_s=60, seed=0, rate_hz=10, **more):
    """By default as the thesis recorded: 10 Hz and 40 steps a minute, so a cycle takes 3 s."""
    walk = simulate(duration_s, seed, gait=gait, rate_hz=rate_hz, cadence_spm=40, **more)
    return walk.recording, walk.events


def treadmill(duration_s=30, seed=0, gait=FREE_FEET):
    """Two forces and nothing else, from feet that leave the ground. A cycle takes 1.2 s."""
    walk = simulate(duration_s, seed, gait=gait, rate_hz=100, cadence_spm=100)
    return only(walk.recording, *FORCES), walk.events


def analysed(recording, **settings):
    return analyze(recording, Options(settings=settings))


def values(result):
    return {name: metric.value for name, metric in result.metrics.items()}


def given(result):
    table = result.tables["instructions"]
    return set(zip(table["side"].tolist(), table["instruction"].tolist(), strict=True))


def swapped(text):
    return text.replace("left", "\0").replace("right", "left").replace("\0", "right")


def mirrored(recording):
    channels = {swapped(name): -x if "cop_ml" in name else x for name, x in recording.channels.items()}
    if "machine_cycle_pct" in channels:
        channels["machine_cycle_pct"] = (channels["machine_cycle_pct"] + 50) % 100
    return replace(recording, channels=channels)


def errors_s(found, truth, margin_s=1.0):
    """How far each true event, except at the very ends, is from the nearest one found of its kind and side."""
    inner = (truth.time_s > truth.time_s[0] + margin_s) & (truth.time_s < truth.time_s[-1] - margin_s)
    return np.array([np.abs(found.times(kind, side) - time_s).min() for time_s, side, kind in truth[inner]])
