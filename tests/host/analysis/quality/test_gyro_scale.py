"""A gyroscope's unit, scale and overflow are found from gravity and mended."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from gaithost.analysis import analyze
from gaithost.analysis.quality import checked
from gaithost.simulation import ankle
from tests.support.faults import assert_unchanged, assert_warns, clean, value, walk
from tests.support.recordings import changed, with_channels, without

ASKEW = ankle.Sensor(mounting_deg=(25, -40, 70), bias_dps=(2, -1, 3))


@cache
def gait(name):
    return ankle.generate(20, gait=name, sensor=ASKEW)


def wrapped(recording, full_scale_dps):
    return changed(recording, "gyro", lambda dps: (dps + full_scale_dps) % (2 * full_scale_dps) - full_scale_dps)


def size(recording):
    return np.std([values for name, values in recording.channels.items() if "gyro" in name])


@pytest.mark.parametrize("name", ["normal", "very_slow", "parkinsonian", "hemiplegic_left", "running"])
def test_a_sound_gyro_is_left_alone_and_radians_are_converted(name):
    assert checked(gait(name)).warnings == ()
    assert size(checked(changed(gait(name), "gyro", np.radians))) == pytest.approx(size(gait(name)))


@pytest.mark.parametrize("peak_rad_s", [19, 21, 26, 34])
@pytest.mark.parametrize("lacking", [(), ("acc",)])
def test_radians_are_known_whatever_one_jolt_reaches(peak_rad_s, lacking):
    recording = changed(without(walk("ankle"), *lacking), "gyro", np.radians)
    recording.channels["gyro_y_dps"][2000] = peak_rad_s
    result = analyze(recording)
    assert_warns(result, "unit is rad/s")
    assert_unchanged(result)
    assert result.metrics["stance_pct"].basis == "measured"


@pytest.mark.parametrize("name", ["normal", "very_slow", "hemiplegic_left"])
@pytest.mark.parametrize("error", [1 / 16, 1 / 8, 1 / 4, 4, 8, 16, np.degrees(1)])
def test_a_wrong_range_is_undone(name, error):
    mended = checked(changed(gait(name), "gyro", lambda dps: error * dps))
    assert_warns(mended, "scale is wrong")
    assert size(mended) == pytest.approx(size(gait(name)))


@pytest.mark.parametrize("error", [0.1, 5, 16.4, 131, 1000])
def test_any_other_scale_keeps_the_timing_and_casts_doubt_on_the_sizes(error):
    result = analyze(changed(walk("ankle"), "gyro", lambda dps: error * dps))
    assert_unchanged(result)
    assert value(result, "stance_pct") == pytest.approx(value(clean("ankle"), "stance_pct"), abs=1)
    assert (value(result, "turns"), result.metrics["stride_time_s"].doubt) == (0, None)
    assert result.to_json()["metrics"]["speed_m_s"]["doubt"] == "the gyroscope's scale was wrong"


def test_one_legs_wrong_scale_leaves_the_others_figures_trusted():
    metrics = analyze(changed(walk("legs"), "left_gyro", lambda dps: dps / 8)).metrics
    assert metrics["left_shank_range_deg"].doubt
    assert (metrics["right_shank_range_deg"].doubt, metrics["right_shank_range_deg"].basis) == (None, "measured")


@pytest.mark.parametrize("error", [1 / 16, 1 / 8, 4, 16])
def test_without_an_accelerometer_a_wrong_scale_is_named(error):
    result = analyze(changed(without(walk("ankle"), "acc"), "gyro", lambda dps: error * dps))
    assert_warns(result, "range setting")
    assert value(result, "turns") is None
    assert value(result, "steps") is None or result.metrics["steps"].doubt


def test_a_ride_over_rough_ground_is_not_a_walk_in_radians():
    recording, rng = walk("ankle"), np.random.default_rng(1)

    def rumble(sd):
        noise = np.convolve(rng.normal(size=len(recording.time_s)), np.hanning(15), "same")
        return sd * noise / noise.std()

    shaken = {name: rumble(2) if "gyro" in name else rumble(0.1) + ("_z_" in name) for name in recording.channels}
    result = analyze(with_channels(recording, **shaken))
    assert (value(result, "steps"), result.warnings) == (0, ())


@pytest.mark.parametrize("full_scale_dps", [125, 200, 250, 300])
@pytest.mark.parametrize("lacking", [(), ("acc",)])
def test_wrapped_peaks_are_restored(full_scale_dps, lacking):
    recording = without(walk("ankle"), *lacking)
    mended = checked(wrapped(recording, full_scale_dps))
    assert_warns(mended, "The peaks were restored")
    np.testing.assert_allclose(mended.channels["gyro_y_dps"], recording.channels["gyro_y_dps"], atol=2)


def test_wrapping_in_radians_is_mended_twice_over():
    assert_unchanged(analyze(changed(wrapped(walk("ankle"), 250), "gyro", np.radians)))


def test_clipped_jolts_at_a_low_rate_are_not_taken_for_wrapping():
    recording = without(ankle.generate(15, rate_hz=20), "acc")
    for row in range(40, 280, 22):
        recording.channels["gyro_x_dps"][row : row + 3] = 300, -190, -120
    recording.channels["gyro_x_dps"][150] = -300
    mended = checked(changed(recording, "gyro", lambda dps: dps.clip(-256, 254)))
    assert not any("wraps" in warning for warning in mended.warnings)
    assert mended.channels["gyro_x_dps"][40:43].tolist() == [254, -190, -120]


def test_what_wraps_beyond_repair_gives_no_stance():
    recording = ankle.generate(30, rate_hz=50)
    jolts = 150 * np.random.default_rng(0).normal(size=len(recording.time_s)) * (recording.channels["acc_z_g"] > 1.4)
    jolted = replace(recording, channels={**recording.channels, "gyro_y_dps": recording.channels["gyro_y_dps"] + jolts})
    result = analyze(wrapped(jolted, 150))
    assert_warns(result, "Not every peak could be restored")
    assert value(result, "stance_pct") is None
