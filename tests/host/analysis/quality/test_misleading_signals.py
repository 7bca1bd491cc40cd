"""Signals and options that would give plausible but wrong figures."""

from dataclasses import replace

import numpy as np
import pytest

from gaithost.analysis import analyze
from gaithost.analysis.quality import checked
from gaithost.errors import InputError
from gaithost.options import Options
from tests.support.faults import assert_unchanged, assert_warns, clean, value, walk
from tests.support.recordings import changed, rows_of, without
from tests.support.walker import crude_walk

STEPS = ["none"] * 10
LEFT = Options(injured="left", weight_kg=70)


def noise(sd):
    return lambda values: np.random.default_rng(0).normal(values.mean(), sd, len(values))


def with_gap(recording, start_s, end_s):
    return rows_of(recording, (recording.time_s < start_s) | (recording.time_s > end_s))


@pytest.mark.parametrize(
    ("instrument", "word", "spike", "metric"),
    [
        ("ankle", "gyro", 32767, "stance_pct"),
        ("hips", "left_hip", 150, "range_of_motion_deg"),
        ("plates", "left_", -9999, "body_weight_kg"),
        ("walker", "acc", 9999, "step_length_m"),
    ],
)
def test_spikes_are_left_out(instrument, word, spike, metric):
    spiked = np.arange(len(walk(instrument).time_s)) % 211 == 100
    result = analyze(changed(walk(instrument), word, lambda values: np.where(spiked, spike, values)))
    assert_warns(result, "were left out")
    assert_unchanged(result)
    assert value(result, metric) == pytest.approx(value(clean(instrument), metric), rel=0.02)


@pytest.mark.parametrize(
    ("instrument", "word", "sd", "reason"),
    [
        ("ankle", "gyro", 100, "only noise"),
        ("hips", "left_hip", 15, "only noise"),
        ("ankle", "gyro", 0.3, "nearly flat"),
        ("hips", "left_hip", 0.5, "nearly flat"),
    ],
)
def test_a_sensor_that_gives_only_noise_gives_neither_steps_nor_standing(instrument, word, sd, reason):
    steps = analyze(changed(walk(instrument), word, noise(sd))).metrics["steps"]
    assert steps.value is None
    assert reason in steps.reason


def test_minutes_as_seconds_are_not_zero_steps():
    result = analyze(replace(walk("ankle"), time_s=walk("ankle").time_s / 60))
    assert_warns(result, "Check that the time is in seconds")
    assert value(result, "steps") is None


def test_excluding_everything_is_refused():
    with pytest.raises(InputError, match="is left"):
        analyze(walk("ankle"), Options(exclude=((0, 100),)))


@pytest.mark.parametrize(
    ("instrument", "word", "change", "words"),
    [
        ("hips", "hip", lambda deg: deg % 360, "0 to 360"),
        ("plates", "_n", np.negative, "sign was turned"),
        ("plates", "plate_mm", lambda mm: mm / 1000, "in metres"),
        ("plates", "machine", lambda pct: pct / 100, "in fractions"),
        ("plates", "machine", lambda pct: pct * 3.6, "in degrees"),
    ],
)
def test_another_convention_is_converted(instrument, word, change, words):
    recording = without(walk(instrument), "support")
    converted = checked(changed(recording, word, change))
    assert_warns(converted, words)
    for name, values in recording.channels.items():
        np.testing.assert_allclose(converted.channels[name], values, atol=1e-9)


def test_light_feet_under_a_harness_are_not_taken_for_kilograms():
    light = changed(walk("plates"), "_n", lambda values: values / 8)
    light = replace(light, channels={**light.channels, "support_n": np.full(len(light.time_s), 600.0)})
    assert checked(light).warnings == walk("plates").warnings


def test_hips_that_were_not_zeroed_are_named():
    assert_warns(analyze(changed(walk("hips"), "left_hip", lambda deg: deg + 150)), "zero is not upright")


def test_a_harness_that_bears_many_times_the_patient_is_null():
    loaded = replace(walk("hips"), channels={**walk("hips").channels, "support_pct": 0 * walk("hips").time_s + 3000})
    assert "calibration" in analyze(loaded).metrics["weight_support_pct"].reason


@pytest.mark.parametrize("instrument", ["ankle", "hips", "walker"])
def test_a_distance_is_doubted_where_part_of_the_walk_is_missing(instrument):
    given = Options(distance_m=10)
    assert not any("distance" in warning for warning in analyze(walk(instrument), given).warnings)
    assert_warns(analyze(with_gap(walk(instrument), 15, 22), given), "walked on through a gap")


def test_a_distance_in_a_column_is_doubted_where_a_span_is_chosen():
    recording = replace(walk("hips"), channels={**walk("hips").channels, "distance_m": 0 * walk("hips").time_s + 10})
    assert_warns(analyze(recording, Options(span=(10, 30))), "the part that is kept")


def test_centimetres_as_the_distance_are_doubted():
    assert_warns(analyze(walk("ankle"), Options(distance_m=3000)), "faster than anyone walks")


def test_a_flight_whose_step_is_cut_off_does_not_raise_the_speed():
    whole = analyze(crude_walk(STEPS), LEFT)
    fifth_s = whole.tables["walker_steps"]["time_s"][4]
    part = analyze(crude_walk(STEPS), replace(LEFT, span=(0, fifth_s + 1.3)))
    assert value(part, "steps") == 4
    assert value(part, "speed_m_s") == pytest.approx(value(whole, "speed_m_s"), rel=0.05)


def test_a_flat_accelerometer_gives_no_step_length():
    result = analyze(changed(crude_walk(STEPS), "acc_y", np.zeros_like), LEFT)
    assert_warns(result, "accelerometer is flat")
    assert (value(result, "step_length_m"), value(result, "good_steps")) == (None, 10)


@pytest.mark.parametrize(
    ("word", "change", "words"),
    [
        ("gyro", np.radians, "may be rad/s"),
        ("mag", lambda ut: 0 * ut + 20, "compass and the gyro disagree"),
        ("leg2", np.negative, "wired backwards"),
        ("leg1", lambda force_n: np.minimum(force_n, 70), "is clipped"),
    ],
)
def test_a_walkers_faulty_sensor_is_named(word, change, words):
    recording = crude_walk(STEPS, turn_deg=5)
    assert analyze(recording, LEFT).warnings == ()
    assert_warns(analyze(changed(recording, word, change), LEFT), words)


def test_a_faulty_cell_casts_doubt_on_the_verdicts_alone():
    metrics = analyze(changed(crude_walk(STEPS), "leg2", np.negative), LEFT).metrics
    assert (metrics["good_steps"].doubt, metrics["steps"].doubt) == ("a load cell is faulty", None)


def test_one_wild_ecg_sample_does_not_cost_the_heart_rate():
    recording = changed(walk("walker"), "ecg", lambda mv: np.where(np.arange(len(mv)) == 300, 1e6, mv))
    assert value(analyze(recording), "heart_rate_bpm") == pytest.approx(value(clean("walker"), "heart_rate_bpm"), abs=2)
