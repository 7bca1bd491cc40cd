"""A result must be possible walking, and running is called by its name."""

from dataclasses import replace

import numpy as np
import pytest

from gaithost.analysis import analyze
from gaithost.options import Options
from gaithost.simulation import ankle
from gaithost.simulation.legs.gaits import Gait, LegStyle
from tests.support.faults import assert_warns, clean, value, walk
from tests.support.recordings import changed, with_channels


def hips_at(cadence_spm, range_deg):
    usual = clean("hips")
    recording = replace(walk("hips"), time_s=walk("hips").time_s * value(usual, "cadence_spm") / cadence_spm)
    return changed(recording, "hip", lambda deg: deg * range_deg / value(usual, "range_of_motion_deg"))


@pytest.mark.parametrize(("cadence_spm", "range_deg"), [(150, 40), (170, 55), (195, 75)])
def test_running_is_named_from_hip_angles(cadence_spm, range_deg):
    result = analyze(hips_at(cadence_spm, range_deg))
    assert_warns(result, "looks like running")
    assert value(result, "cadence_spm") == pytest.approx(cadence_spm, rel=0.02)
    assert (value(result, "stance_pct"), value(result, "double_support_pct")) == (None, None)
    assert np.isnan(result.tables["strides"]["stance_time_s"]).all()


@pytest.mark.parametrize(("cadence_spm", "range_deg"), [(135, 50), (160, 18)])
def test_a_brisk_walk_and_a_hurried_shuffle_are_not_running(cadence_spm, range_deg):
    result = analyze(hips_at(cadence_spm, range_deg))
    assert 55 < value(result, "stance_pct") < 80
    assert not any("running" in warning for warning in result.warnings)


@pytest.mark.parametrize("person", range(3))
def test_running_is_named_from_an_ankle(person):
    result = analyze(ankle.generate(20, gait="running", person=person))
    assert_warns(result, "looks like running")
    assert value(result, "stance_pct") == pytest.approx(40, abs=6)
    assert result.metrics["cadence_spm"].doubt == "this looks like running"


@pytest.mark.parametrize("swing_share", [0.58, 0.62])
def test_a_slow_stride_with_a_short_stance_is_impossible(swing_share):
    gait = Gait(stride_time_s=1.3, left=LegStyle(swing_share))
    result = analyze(ankle.generate(20, gait=gait), Options(placement="shank"))
    assert result.metrics["stance_pct"].reason == "stance and swing do not fit walking"


@pytest.mark.parametrize("slower", [1.3, 1.6])
def test_legs_of_two_different_walks_are_doubted(slower):
    time_s, channels = walk("legs").time_s, walk("legs").channels
    right = {name: np.interp(time_s / slower, time_s, channels[name]) for name in channels if "right" in name}
    result = analyze(with_channels(walk("legs"), **right))
    assert_warns(result, "two legs keep one rhythm")
    assert result.metrics["cadence_spm"].basis == "estimated"


@pytest.mark.parametrize("given", [{"distance_m": 0.4}, {"distance_m": 120}, {"speed_m_s": 3.0}, {"speed_m_s": 9}])
def test_a_speed_that_does_not_fit_the_cadence_is_doubted(given):
    metrics = analyze(walk("ankle"), Options(**given)).metrics
    assert (metrics["speed_m_s"].doubt, metrics["cadence_spm"].doubt) == ("the speed does not fit the steps", None)


@pytest.mark.parametrize("lasts_s", [0.05, 0.15, 0.6])
@pytest.mark.parametrize("flip", [lambda deg: -180 - deg, lambda deg: deg + 180, lambda deg: deg - 90])
def test_flips_of_a_hip_angle_are_left_out(flip, lasts_s):
    flipped = walk("hips").time_s % 13 > 13 - lasts_s - 1e-6
    result = analyze(changed(walk("hips"), "left_hip", lambda deg: np.where(flipped, flip(deg), deg)))
    assert_warns(result, "left hip angle flips")
    assert not any("raw counts" in warning for warning in result.warnings)
    assert value(result, "range_of_motion_deg") == pytest.approx(value(clean("hips"), "range_of_motion_deg"), abs=1)


def test_an_assumed_rate_casts_doubt_on_times_and_not_on_shares():
    metrics = analyze(replace(walk("ankle"), settings={"rate_assumed": True})).metrics
    assert (metrics["cadence_spm"].doubt, metrics["stance_pct"].doubt) == ("the sample rate is assumed", None)
