"""Two files as two legs: what their clocks allow, and each file's own faults."""

import json
from dataclasses import replace

import numpy as np
import pytest

from gaithost.analysis import analyze
from gaithost.options import Options
from gaithost.readers.join import join_legs, one_leg
from tests.support.faults import assert_unchanged, assert_warns, clean, value, walk
from tests.support.recordings import changed, rows_of


def file_of(side, late_s=0.0, clock_s=0.0):
    """Started `late_s` after the walk's own start, when its clock read `clock_s`."""
    leg = rows_of(one_leg(walk("legs"), side), walk("legs").time_s >= late_s - 1e-6)
    return replace(leg, time_s=leg.time_s - leg.time_s[0], settings={"clock_start_s": clock_s})


@pytest.mark.parametrize("late_s", [0.0, 0.03, 0.08, 0.15, 0.4])
def test_files_that_each_count_from_zero_give_no_measured_limp(late_s):
    result = analyze(join_legs(file_of("left"), file_of("right", late_s)))
    assert_warns(result, "share no clock")
    for name in ("step_time_si_pct", "left_step_time_s", "double_support_pct"):
        assert value(result, name) is None or (result.metrics[name].basis, result.metrics[name].doubt) == (
            "estimated",
            "the two files share no clock",
        )
    assert result.metrics["stance_time_si_pct"].basis == "measured"


@pytest.mark.parametrize("late_s", [0.0, 0.15, 2.0])
def test_files_on_one_running_clock_are_aligned_and_trusted(late_s):
    result = analyze(join_legs(file_of("left", 0, 500), file_of("right", late_s, 500 + late_s)))
    assert (result.warnings, result.metrics["step_time_si_pct"].basis) == ((), "measured")
    assert value(result, "step_time_si_pct") == pytest.approx(value(clean("legs"), "step_time_si_pct"), abs=0.5)


def test_the_user_may_vouch_for_the_clocks():
    result = analyze(join_legs(file_of("left"), file_of("right")), Options(settings={"in_step": "yes"}))
    assert result.metrics["step_time_si_pct"].basis == "measured"


def test_a_session_joined_by_the_first_release_is_doubted_too():
    stored = replace(walk("legs"), settings={"left": {"clock_start_s": 0.0}, "right": {"clock_start_s": 0.0}})
    assert analyze(stored).metrics["step_time_si_pct"].doubt


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize("lost_share", [0.25, 0.5])
def test_lost_samples_are_named_with_their_share_on_either_side(side, lost_share):
    files = {leg: file_of(leg, 0, 500) for leg in ("left", "right")}
    count = len(files[side].time_s)
    files[side] = rows_of(files[side], np.random.default_rng(0).permutation(count) >= lost_share * count)
    legs = join_legs(**files)
    result = analyze(replace(legs, settings=json.loads(json.dumps(legs.settings))))
    assert [text.partition(" of the samples")[0] for text in result.warnings] == [
        f"{side.capitalize()} sensor: About {lost_share:.0%}"
    ]
    assert [bool(result.metrics[f"{leg}_stance_pct"].doubt) for leg in files] == [leg == side for leg in files]


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (lambda dps: dps.clip(-250, 250), "is clipped"),
        (lambda dps: (dps + 250) % 500 - 250, "wraps around"),
        (lambda dps: np.where(np.arange(len(dps)) % 500 == 250, 9999, dps), "spikes"),
    ],
)
def test_a_fault_that_resampling_would_blur_is_named_once(fault, words):
    result = analyze(join_legs(file_of("left", 0, 500), changed(file_of("right", 0, 500.005), "gyro_y", fault)))
    assert [text.startswith("Right sensor") for text in result.warnings if words in text] == [True]
    assert_unchanged(result)
