"""Where feet lift, a plate reads nothing in its foot's swing, and nothing of the other foot."""

from functools import cache

import numpy as np
import pytest

from tests.support.faults import assert_warns
from tests.support.plates import FORCES, analysed, robot, treadmill, values
from tests.support.recordings import only, with_channels

SAME = ("cadence_spm", "left_stance_pct", "right_stance_pct", "force_difference_pct", "body_weight_kg")


@cache
def walk():
    return treadmill(40)


@cache
def sound():
    return analysed(walk()[0])


def assert_as_sound(result):
    assert {name: values(result)[name] for name in SAME} == pytest.approx(
        {name: values(sound())[name] for name in SAME}, abs=1
    )


def moved(share_at, stances):
    """With a share of some right stances, by the time from 0 to 1 within them, on the left plate."""
    recording, truth = walk()
    (left_n, right_n), time_s = (recording.channels[name] for name in FORCES), recording.time_s
    share, lifts_s = np.zeros(len(time_s)), truth.times("TO", "right")
    for strike_s in truth.times("HS", "right")[stances]:
        within = (time_s - strike_s) / (lifts_s[lifts_s > strike_s][0] - strike_s)
        share += np.where((within > -0.05) & (within < 1.05), share_at(within), 0)
    return with_channels(recording, left_force_n=left_n + share * right_n, right_force_n=(1 - share) * right_n)


def test_a_sound_walk_is_quiet():
    assert (sound().warnings, sound().details["cross_belt_steps"]) == ((), 0)


@pytest.mark.parametrize("noise_n", [0, 8])
@pytest.mark.parametrize("offset_n", [-200, 60, 120, 300, 700])
def test_an_offset_of_any_size_is_removed_and_named(offset_n, noise_n):
    right_n = walk()[0].channels["right_force_n"]
    off_n = right_n + np.random.default_rng(0).normal(offset_n, noise_n, len(right_n))
    result = analysed(with_channels(walk()[0], right_force_n=off_n))
    assert_warns(result, "That offset was removed")
    assert result.details["plate_offsets_n"]["right"] == pytest.approx(offset_n, abs=3)
    assert_as_sound(result)


def test_an_offset_that_wavers_is_named():
    recording = walk()[0]
    wavering_n = recording.channels["right_force_n"] + 150 + 60 * np.sin(2.1 * recording.time_s)
    result = analysed(with_channels(recording, right_force_n=wavering_n))
    assert result.metrics["force_difference_pct"].doubt == "the right plate is not empty in swing"


@pytest.mark.parametrize("stances", [[9], [6, 20], [8, 9, 22], [4, 9, 14, 19, 24]])
def test_steps_wholly_on_the_other_belt_are_counted_and_left_out(stances):
    result = analysed(moved(np.ones_like, stances))
    assert_warns(result, f"{len(stances)} step(s) landed wholly or partly on the other plate")
    assert result.metrics["steps"].doubt
    assert_as_sound(result)


@pytest.mark.parametrize("share", [0.15, 0.3, 0.5])
@pytest.mark.parametrize("stances", [[12], list(range(3, 28, 2))])
@pytest.mark.parametrize("part", ["heel", "toes"])
def test_steps_partly_on_the_other_belt_make_no_limp(part, stances, share):
    def across(within):
        return share * np.clip(2.5 * (0.7 - (within if part == "heel" else 1 - within)), 0, 1)

    result = analysed(moved(across, stances))
    assert result.details["cross_belt_steps"] == len(stances)
    assert values(result)["stance_time_si_pct"] == pytest.approx(values(sound())["stance_time_si_pct"], abs=1)
    assert_as_sound(result)


@pytest.mark.parametrize("gait", ["normal", "dragging", "on_left"])
def test_strapped_feet_are_neither_offset_nor_crossing(gait):
    for recording in (robot(gait, rate_hz=50)[0], only(robot(gait, rate_hz=50)[0], *FORCES)):
        assert analysed(recording).details["cross_belt_steps"] == 0
    assert analysed(robot(gait, rate_hz=50)[0]).warnings == ()
