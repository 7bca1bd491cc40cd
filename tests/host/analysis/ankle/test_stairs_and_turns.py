"""Stairs and turns, on the laptop and in a board's own log."""

from dataclasses import replace

import numpy as np
import pytest

from gaithost import analyze, read
from gaithost.analysis.spans import inside
from gaithost.recording import Recording
from gaithost.reports.charts import charts_of
from gaithost.simulation import ankle, legs
from tests.support.legs import stiff_walk

ASKEW = ankle.Sensor(mounting_deg=(40, 160, -70), bias_dps=(6, -9, 4))
FLIGHTS = [(12, 24, 0.17), (34, 46, -0.17)]


def without(recording, word):
    return replace(recording, channels={name: row for name, row in recording.channels.items() if word not in name})


def turning(walk, start_s, end_s, angle_deg):
    """An upright sensor's walk with a steady turn added, about the line in which the shank's sensor finds up."""
    recording, pitch = walk.recording, np.radians(walk.shank_angle_deg["left"])
    rate_dps = angle_deg / (end_s - start_s) * inside(recording.time_s, [(start_s, end_s)])
    added = {"gyro_x_dps": rate_dps * np.sin(pitch), "gyro_z_dps": rate_dps * np.cos(pitch)}
    return replace(recording, channels={name: row + added.get(name, 0) for name, row in recording.channels.items()})


@pytest.mark.parametrize("gait", ["normal", "very_slow", "hemiplegic_left"])
def test_stair_strides_are_timed_marked_and_left_out_of_the_means(gait):
    walk = ankle.simulate(58, gait=gait, sensor=ASKEW, stairs=FLIGHTS)
    result, rise_m = analyze(walk.recording), walk.swings["left"].rise_m[1:]
    assert result.events.times("HS") == pytest.approx(walk.events.times("HS", "left"), abs=0.06)
    strides = result.tables["strides"]
    assert list(strides["stairs"]) == list(rise_m != 0)
    assert list(inside(strides["end_s"], result.details["stairs"]["up"])) == list(rise_m > 0)
    assert result.metrics["stair_strides"].value == np.count_nonzero(rise_m)
    assert result.metrics["stride_time_s"].n == np.sum(rise_m == 0)
    assert result.metrics["stride_length_m"].value == pytest.approx(legs.GAITS[gait].stride_length_m, rel=0.08)
    assert any("stairs" in warning for warning in result.warnings)


def test_two_legs_leave_stairs_out_too():
    walk = legs.simulate(58, stairs=FLIGHTS)
    result = analyze(walk.recording)
    true = sum(np.count_nonzero(swings.rise_m) for swings in walk.swings.values())
    assert true <= result.metrics["stair_strides"].value <= true + 4  # A stride of each leg spans each flight's ends.
    assert result.metrics["stride_length_m"].value == pytest.approx(1.32, rel=0.05)


def test_stairs_one_step_at_a_time_count_and_a_threshold_does_not():
    assert analyze(ankle.generate(30, stairs=[(10, 20, 0.085)])).metrics["stair_strides"].value >= 8
    assert analyze(ankle.generate(30, stairs=[(10, 20, 0.03)])).metrics["stair_strides"].value == 0


def test_a_walk_on_stairs_alone_is_the_right_way_round_and_has_no_level_means():
    walk = ankle.simulate(15, stairs=[(0, 15, 0.17)], sensor=ASKEW)
    result = analyze(walk.recording)
    assert result.events.times("HS") == pytest.approx(walk.events.times("HS", "left"), abs=0.06)
    assert result.metrics["stance_pct"].value is None


def test_the_chart_shows_the_flights():
    recording = ankle.generate(30, stairs=[(10, 20, 0.17)])
    layers = [layer for chart in charts_of(recording, analyze(recording)) for p in chart.panels for layer in p.layers]
    assert "Stairs" in [layer.label for layer in layers]


def test_with_no_accelerometer_stairs_are_unknown_and_turns_are_not():
    metrics = analyze(without(ankle.generate(30, turns_s=[15], sensor=ASKEW), "acc")).metrics
    assert metrics["stair_strides"].value is None and "accelerometer" in metrics["stair_strides"].reason
    assert metrics["turns"].value == 1


@pytest.mark.parametrize("angle_deg", [180, -180])
def test_a_slow_turn_is_one_turn(angle_deg):
    ((start_s, end_s),) = analyze(turning(ankle.simulate(26), 8, 18, angle_deg)).turns
    assert (start_s, end_s) == pytest.approx((8, 18), abs=1.2)


def test_a_turn_on_the_spot_counts_once_and_the_walk_goes_on():
    walk = ankle.simulate(30, pauses=[(14, 15.5)])
    stood_s = walk.events.times("HS", "left")[walk.swings["left"].last][0]
    result = analyze(turning(walk, stood_s + 0.4, stood_s + 1.9, 180))
    assert len(result.turns) == 1 and len(result.bouts) == 1
    assert result.metrics["stride_time_s"].value == pytest.approx(1.1, abs=0.02)


def test_turns_either_way_are_two_and_a_slight_bend_is_none():
    walk = ankle.simulate(30)
    there = replace(walk, recording=turning(walk, 10, 13, 90))
    assert len(analyze(turning(there, 14, 17, -90)).turns) == 2
    assert not analyze(turning(walk, 10, 12, 30)).turns


@pytest.mark.parametrize("has_accelerometer", [True, False])
def test_a_stiff_leg_lands_on_its_jolt_whether_or_not_it_dips_first(has_accelerometer):
    recording, strikes_s = stiff_walk()
    result = analyze(recording if has_accelerometer else without(recording, "acc"))
    assert result.events.times("HS") == pytest.approx(strikes_s, abs=0.03)
    assert result.metrics["swing_time_cv_pct"].value < 3


def test_a_scuff_at_the_swings_peak_is_no_landing():
    recording, strikes_s = stiff_walk()
    scuff_g = 2.0 * inside(recording.time_s, [(at_s - 0.405, at_s - 0.395) for at_s in strikes_s])
    scuffed = Recording("ankle", recording.time_s, {**recording.channels, "acc_x_g": scuff_g})
    assert analyze(scuffed).events.times("HS") == pytest.approx(strikes_s, abs=0.03)


def test_real_stairs_are_found_the_right_way(recordings):
    for way, other in ("up", "down"), ("down", "up"):
        result = analyze(read(recordings / "shanks" / "sfu" / f"sub4_stairs_{way}1.csv"))
        assert result.tables["strides"]["stairs"].mean() > 0.8 and not result.details["stairs"][other]
