"""Channels that a file gives only in a roundabout way."""

from collections.abc import Mapping

import numpy as np

from gaithost.arrays import Floats
from gaithost.events import SIDES
from gaithost.physics import GRAVITY_M_S2

_LEAST_LOAD_N = 50


def from_increments(columns: Mapping[str, Floats], time_s: Floats) -> dict[str, Floats]:
    """Xsens's dq and dv, the turn and the gain in velocity during each sample, as rates."""
    if not all(f"xsens_turn_{axis}" in columns for axis in "xyz"):
        return {}
    steps_s = np.diff(time_s)
    # An increment covers one sample's time, also where the samples before it were lost.
    step_s = steps_s[steps_s < 1.5 * np.percentile(steps_s, 10)].mean()
    turn = np.array([columns[f"xsens_turn_{axis}"] for axis in "xyz"])
    half_angle = np.arcsin(np.minimum(np.linalg.norm(turn, axis=0), 1))
    sign = np.where(columns.get("xsens_turn_w", np.ones(1)) < 0, -1, 1)  # q and -q are the same turn.
    rates_dps = np.degrees(2 * sign * turn / np.sinc(half_angle / np.pi)) / step_s
    channels = {f"gyro_{axis}_dps": values for axis, values in zip("xyz", rates_dps, strict=True)}
    for axis in "xyz":
        if f"xsens_gain_{axis}" in columns and f"acc_{axis}_g" not in columns:
            channels[f"acc_{axis}_g"] = columns[f"xsens_gain_{axis}"] / step_s / GRAVITY_M_S2
    return channels


def upright_forces(columns: Mapping[str, Floats]) -> dict[str, Floats]:
    """A laboratory may turn its axes. Whatever its name, the vertical force is the one that carries the body."""
    forces = {}
    for side in SIDES:
        name = f"{side}_force_n"
        shears = [values for key, values in columns.items() if key.startswith(f"{side}_shear")]
        if shears and name in columns:
            largest = max(shears, key=lambda values: abs(np.nanmean(values)))
            load_n = np.nanmean(largest)
            if abs(load_n) > max(_LEAST_LOAD_N, 2 * np.nanmean(np.abs(columns[name]))):
                forces[name] = np.sign(load_n) * largest
    return forces


def on_one_clock(columns: Mapping[str, Floats]) -> dict[str, Floats]:
    """The signals of a leg that has a time column of its own, at the times of the other."""
    moved = {}
    for side in SIDES:
        own_s, time_s = columns.get(f"{side}_time_s"), columns.get("time_s")
        if own_s is None or time_s is None or np.array_equal(own_s, time_s):
            continue
        own_s, rows = np.unique(own_s, return_index=True)
        own_s, rows = own_s[np.isfinite(own_s)], rows[np.isfinite(own_s)]
        if len(own_s) < 2:
            continue
        after = np.clip(np.searchsorted(own_s, time_s), 1, len(own_s) - 1)
        in_gap = np.diff(own_s)[after - 1] > 5 * np.median(np.diff(own_s))
        for name in (name for name in columns if name.startswith(side)):
            between = np.interp(time_s, own_s, columns[name][rows], left=np.nan, right=np.nan)
            moved[name] = np.where(in_gap, np.nan, between)
    return moved
