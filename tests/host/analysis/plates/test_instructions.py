"""Table 8.1 of Spelitz 2020."""

import numpy as np
import pytest

from gaithost.analysis.plates import SETTINGS
from gaithost.analysis.plates.cycles import no_cycles
from gaithost.analysis.plates.instructions import instructions
from gaithost.analysis.settings import resolved
from gaithost.simulation.plates import Gait
from tests.support.plates import analysed, given, mirrored, robot, swapped, treadmill


def told(name, value, cycles=8):
    recent = {column: np.zeros(cycles) for column in no_cycles()} | {name: np.full(cycles, value)}
    table = instructions(recent, resolved(SETTINGS, {}, "plates"))
    return list(zip(table["side"].tolist(), table["instruction"].tolist(), strict=True))


@pytest.mark.parametrize(
    ("name", "limit", "side", "instruction"),
    [
        ("left_toe_off_timing_pct", -8, "left", "Push longer"),
        ("right_toe_off_timing_pct", 8, "right", "Lift earlier"),
        ("left_heel_strike_timing_pct", 8, "left", "Push earlier"),
        ("right_heel_strike_timing_pct", -8, "right", "Lift longer"),
        ("stance_force_difference_pct", 20, "left", "Push harder"),
        ("stance_force_difference_pct", -20, "right", "Push harder"),
        ("swing_force_difference_pct", 20, "right", "Lift harder"),
        ("swing_force_difference_pct", -20, "left", "Lift harder"),
        ("left_swing_ratio_pct", 10, "left", "Lift harder"),
    ],
)
def test_each_criterion_fires_just_beyond_its_limit(name, limit, side, instruction):
    assert told(name, 1.01 * limit) == [(side, instruction)]
    assert told(name, float(limit)) == []
    assert told(name, np.nan) == []
    assert told(name, 2.0 * limit, cycles=2) == []


@pytest.mark.parametrize(
    ("fault", "instruction"),
    [
        (Gait(strike_shift_pct=(-1, -6), lift_shift_pct=(-11, 1), stance_load=(0.8, 0.72)), "Push longer"),
        (Gait(lift_shift_pct=(11, 1)), "Lift earlier"),
        (Gait(strike_shift_pct=(11, -1), lift_shift_pct=(1, 6)), "Push earlier"),
        (Gait(strike_shift_pct=(-11, -1)), "Lift longer"),
        (Gait(stance_load=(0.45, 0.72)), "Push harder"),
        (Gait(drag=(0.17, 0), pull=(0, 0.02)), "Lift harder"),
    ],
)
def test_each_instruction_fires_alone_on_its_fault_of_either_foot(fault, instruction):
    recording, _ = robot(fault)
    assert given(analysed(recording)) == {("left", instruction)}
    assert given(analysed(mirrored(recording))) == {(swapped("left"), instruction)}


@pytest.mark.parametrize("seed", range(8))
def test_a_normal_walk_gets_none(seed):
    assert given(analysed(robot(seed=seed, rate_hz=(10, 50)[seed % 2])[0])) == set()
    assert given(analysed(treadmill(seed=seed)[0])) == set()


def test_the_limits_can_be_set():
    early, weak = robot("early")[0], robot(Gait(stance_load=(0.62, 0.72)))[0]
    assert given(analysed(early, timing_limit_pct=15, swing_ratio_limit_pct=30)) == set()
    assert given(analysed(weak)) == set()
    assert given(analysed(weak, force_difference_limit_pct=8)) == {("left", "Push harder")}
