import csv
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.derived import remounted
from gaithost.analysis import analyze
from gaithost.options import Options
from gaithost.readers import read
from gaithost.readers.join import one_leg
from gaithost.reports.summary import remark_on
from gaithost.simulation import ankle, legs
from tests.support.recordings import changed

WALK = ankle.generate(20, rate_hz=100)
OWN_BOARD = {"board_id": "5100000000a1"}


def speed_of(recording, **settings):
    return analyze(recording, Options(settings=settings)).metrics["speed_m_s"]


def test_one_ankle_gives_the_lengths_of_that_leg_in_a_pair():
    both = legs.generate(20, gait="hemiplegic_left")
    pair, alone = analyze(both), analyze(one_leg(both, "right"))
    own = pair.tables["strides"]["side"] == "right"
    for name in ("stride_length_m", "shank_range_deg"):
        assert alone.tables["strides"][name] == pytest.approx(pair.tables["strides"][name][own], rel=1e-3)
        assert alone.metrics[name].basis == "estimated"


@pytest.mark.parametrize("alone", [False, True])
def test_the_stride_that_stops_a_walk_is_no_variability(alone):
    walk = legs.simulate(24, pauses=[(10, 15)], rate_hz=50)  # The left foot closes each bout with half a stride.
    swings = walk.swings["left"]
    whole_m = swings.length_m[~swings.first & ~swings.last]
    recording = one_leg(walk.recording, "left") if alone else walk.recording
    result = analyze(recording, Options(settings={"sensor_height_m": 0.08}))
    variability = result.metrics["stride_length_cv_pct" if alone else "left_stride_length_cv_pct"]
    assert variability.value == pytest.approx(100 * whole_m.std(ddof=1) / whole_m.mean(), abs=1)
    assert variability.n == len(whole_m)
    assert result.tables["strides"]["stride_length_m"].min() == pytest.approx(whole_m.mean() / 2, rel=0.15)


def test_the_shank_range_needs_only_one_gyro_axis():
    walk = ankle.simulate(20)
    alone = analyze(replace(walk.recording, channels={"gyro_y_dps": walk.recording.channels["gyro_y_dps"]})).metrics
    cycles_deg = walk.shank_angle_deg["left"][400:1610].reshape(-1, 121)  # Each a little over a stride.
    assert alone["shank_range_deg"].value == pytest.approx(np.ptp(cycles_deg, axis=1).mean(), abs=2)
    assert "accelerometer" in alone["speed_m_s"].reason


def test_the_error_is_stated_and_shrinks_where_the_place_is_known():
    fitted, own, given = (
        speed_of(WALK),
        speed_of(replace(WALK, settings=OWN_BOARD)),
        speed_of(WALK, sensor_height_m=0.08),
    )
    assert fitted.error > own.error > given.error
    for speed in (fitted, own, given):
        assert speed.value == pytest.approx(1.2, abs=speed.error)
    assert given.value == pytest.approx(1.2, rel=0.025)
    assert remark_on(given.to_json()) == "may be 0.06 m/s off"
    assert analyze(WALK, Options(distance_m=20)).metrics["speed_m_s"].error is None


def test_a_walk_that_cannot_settle_the_height_says_so():
    noisy = ankle.generate(20, gait="hemiplegic_right", sensor=ankle.Sensor(noise_g=0.06))
    result = analyze(noisy)
    assert any("does not show how high" in warning for warning in result.warnings)
    assert result.metrics["speed_m_s"].error > 0.1 * result.metrics["speed_m_s"].value
    assert not any("how high" in warning for warning in analyze(replace(noisy, settings=OWN_BOARD)).warnings)


def test_an_own_board_worn_too_high_is_noticed():
    result = analyze(replace(ankle.generate(20, sensor=ankle.Sensor(height_m=0.3)), settings=OWN_BOARD))
    assert any("well above the ankle" in warning for warning in result.warnings)
    assert result.metrics["speed_m_s"].value == pytest.approx(1.2, rel=0.05)


def test_a_speed_from_few_strides_says_so():
    assert speed_of(WALK).note is None
    result = analyze(changed(WALK, "acc", lambda values: np.where(WALK.time_s < 9.5, values, np.nan)))
    assert result.metrics["speed_m_s"].note.startswith("from only") and result.metrics["speed_m_s"].doubt
    assert any("may not hold for the rest" in warning for warning in result.warnings)
    assert result.metrics["distance_m"].value is None


def test_no_length_spans_a_gap():
    result = analyze(changed(WALK, "acc", lambda values: np.where(abs(WALK.time_s - 10) < 0.3, np.nan, values)))
    strides = result.tables["strides"]
    assert np.isnan(strides["stride_length_m"][(strides["start_s"] < 9.7) & (strides["end_s"] > 9.7)]).all()
    assert np.nanmin(strides["stride_length_m"][1:-1]) > 1.2


def test_a_sensor_strapped_on_anew_is_fitted_anew():
    sensors = ankle.Sensor(height_m=0.05), ankle.Sensor((180, 0, 60), height_m=0.3)
    before, after = (ankle.generate(60, pauses=[(25, 35)], sensor=sensor) for sensor in sensors)
    channels = {name: np.where(before.time_s < 30, old, after.channels[name]) for name, old in before.channels.items()}
    strides = analyze(replace(before, channels=channels)).tables["strides"]
    for half in (strides["end_s"] < 30, strides["start_s"] > 30):
        assert np.median(strides["stride_length_m"][half]) == pytest.approx(1.32, rel=0.06)


@pytest.mark.parametrize("factor", [0.5, -1])
@pytest.mark.parametrize("settings", [{}, {"sensor_height_m": 0.08}])
def test_a_gyro_that_contradicts_the_accelerometer_gives_no_speed(factor, settings):
    result = analyze(changed(WALK, "gyro", lambda values: factor * values), Options(settings=settings))
    assert result.metrics["speed_m_s"].value is None
    assert any("range settings and axes" in warning for warning in result.warnings)
    assert result.metrics["shank_range_deg"].value is None or result.metrics["shank_range_deg"].doubt


@pytest.mark.parametrize("name", ["belt/pp01_FBIC.csv", "belt/pp08_2FB.csv", "tripod/FZ_PWS.csv"])
def test_real_speeds_are_right_whatever_the_sensors_height(recordings, name):
    path = recordings / "shanks" / name
    index = csv.DictReader(path.with_name("index.csv").read_text().splitlines())
    true_m_s = next(float(row["speed_m_s"]) for row in index if row["file"] == path.name)
    assert speed_of(one_leg(read(path), "left")).value == pytest.approx(true_m_s, rel=0.04)


def test_lengths_do_not_depend_on_how_the_sensor_is_turned(recordings):
    recording = read(recordings / "legs" / "felius" / "s006p_test.csv")
    before, after = (
        analyze(one).tables["strides"]["stride_length_m"] for one in (recording, remounted(recording, 8, "left"))
    )
    np.testing.assert_allclose(after, before, atol=0.002)


def test_every_stride_of_a_long_walk_has_its_length():
    walk = ankle.simulate(400, rate_hz=50)
    found_m = analyze(walk.recording, Options(settings={"sensor_height_m": 0.08})).tables["strides"]["stride_length_m"]
    assert found_m == pytest.approx(walk.swings["left"].length_m[1:], abs=0.06)
