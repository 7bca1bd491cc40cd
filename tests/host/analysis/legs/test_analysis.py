import json
from dataclasses import replace

import numpy as np
import pytest

from gaithost.analysis import analyze
from gaithost.analysis.legs.live import LiveLegs
from gaithost.errors import UsageError
from gaithost.events import SIDES
from gaithost.instruments import instrument_named
from gaithost.names import imu_channels
from gaithost.options import Options
from gaithost.readers import read
from gaithost.reports.charts.legs import charts
from gaithost.reports.figures import png
from gaithost.simulation import legs
from tests.support.recordings import changed

ASKEW = {
    "left": legs.Sensor((30, 70, -120), bias_dps=(2, -1, 1), height_m=0.22),
    "right": legs.Sensor((180, -20, 45), bias_dps=(-1, 2, 0)),
}
NEEDS_BOTH = ("step_time_s", "single_support_s", "double_support_s", "step_time_si_pct")


def right_clock_off(recording, offset_s=0.0, drift=0.0):
    time_s = recording.time_s
    return changed(recording, "right", lambda values: np.interp(time_s * (1 + drift) - offset_s, time_s, values))


def middle(recording, start_s, end_s):
    kept = (recording.time_s >= start_s) & (recording.time_s < end_s)
    return replace(changed(recording, "", lambda values: values[kept]), time_s=recording.time_s[kept] - start_s)


@pytest.mark.parametrize("gait", legs.GAITS)
def test_stride_length_is_within_its_stated_error_at_any_mounting(gait):
    walk = legs.simulate(30, gait=gait, person=2, **ASKEW)
    result = analyze(walk.recording)
    for side in SIDES:
        length = result.metrics[f"{side}_stride_length_m"]
        assert length.value == pytest.approx(walk.swings[side].length_m[1:].mean(), abs=length.error)
        assert length.error < 0.12 * length.value
        assert length.basis == "estimated"
    distance, ends_m = result.metrics["distance_m"], length.value  # The first and last swings are short.
    assert distance.value == pytest.approx(walk.swings["left"].length_m.sum(), abs=distance.error + ends_m)
    assert result.metrics["steps"].value == len(walk.events.times("HS"))
    assert result.details["in_step"]
    assert ["running" in warning for warning in result.warnings] == [True] * (gait == "running")


@pytest.mark.parametrize("rate_hz", [25, 51.2, 200])
def test_speed_holds_at_any_rate_with_turns_and_pauses(rate_hz):
    result = analyze(legs.generate(45, rate_hz=rate_hz, turns_s=[12], pauses=[(22, 29)]))
    assert result.metrics["speed_m_s"].value == pytest.approx(1.32 / 1.1, rel=0.05)
    assert len(result.bouts) == 2


def test_the_shank_angle_follows_the_true_one():
    walk = legs.simulate(20, **ASKEW)
    for side, leg in analyze(walk.recording).traces["walk"].legs.items():
        angle_deg = np.interp(walk.recording.time_s, leg.motion.time_s, leg.motion.pitch_deg) - leg.upright_deg
        assert np.sqrt(np.mean((angle_deg - walk.shank_angle_deg[side]) ** 2)) < 2


def test_symmetry_points_to_the_leg_with_the_longer_swing():
    left, right = (analyze(legs.generate(30, gait=f"hemiplegic_{side}")).metrics for side in SIDES)
    assert left["swing_time_si_pct"].value < -20
    assert right["swing_time_si_pct"].value == pytest.approx(-left["swing_time_si_pct"].value, abs=3)
    assert left["left_step_time_s"].value == pytest.approx(0.57 * 1.6, abs=0.04)


def test_a_given_distance_overrides_the_estimate():
    result = analyze(legs.generate(30), Options(distance_m=10))
    values = {name: metric.value for name, metric in result.metrics.items()}
    assert values["speed_m_s"] == pytest.approx(10 / values["walking_time_s"])
    assert result.metrics["speed_m_s"].basis == "measured"
    assert values["left_stride_length_m"] == pytest.approx(values["stride_length_m"], rel=0.05)


def test_gyroscopes_alone_give_timing_and_angles_but_no_length():
    recording = legs.generate(30)
    full, bare = analyze(recording).metrics, analyze(changed(recording, "acc", lambda _: None)).metrics
    assert "accelerometer" in bare["speed_m_s"].reason
    assert bare["shank_range_deg"].value == pytest.approx(full["shank_range_deg"].value, abs=2)
    assert bare["double_support_s"].value == pytest.approx(full["double_support_s"].value, abs=0.01)


@pytest.mark.parametrize(
    ("offset_s", "drift"), [(0.2, 0), (-0.5, 0), (1.1, 0), (-3.3, 0), (6.6, 0), (0.07, 0.002), (0, 0.02)]
)
def test_sensors_out_of_step_lose_only_what_needs_both_legs(offset_s, drift):
    recording = legs.generate(100)
    result = analyze(middle(right_clock_off(recording, offset_s, drift), 10, 90))
    assert not result.details["in_step"]
    assert any("not in step" in warning for warning in result.warnings)
    assert all(result.metrics[name].value is None for name in NEEDS_BOTH)
    assert result.metrics["cadence_spm"].value == pytest.approx(120 / 1.1, rel=0.02)
    assert abs(result.metrics["swing_time_si_pct"].value) < 4
    assert result.metrics["speed_m_s"].value == pytest.approx(1.2, rel=0.05)


def test_strides_without_an_accelerometer_do_not_shrink_the_shank_range():
    recording = legs.generate(50)
    out = (recording.time_s > 20) & (recording.time_s < 27)
    result = analyze(changed(recording, "left_acc", lambda values: np.where(out, np.nan, values)))
    for name in ("left_shank_range_deg", "left_peak_swing_rate_dps", "left_stride_time_s"):
        assert result.metrics[name].value == pytest.approx(analyze(recording).metrics[name].value, rel=0.01)
    assert any("no angle or length" in warning for warning in result.warnings)


def test_a_sensor_turned_on_the_leg_in_a_rest_gives_no_wrong_angles():
    before, after = (legs.generate(60, pauses=[(30, 40)], left=legs.Sensor((0, 0, turn))) for turn in (0, 90))
    channels = {name: np.where(before.time_s < 35, old, after.channels[name]) for name, old in before.channels.items()}
    result = analyze(replace(before, channels=channels))
    range_deg = analyze(before).metrics["left_shank_range_deg"].value
    assert result.metrics["left_shank_range_deg"].value == pytest.approx(range_deg, rel=0.03)
    assert any("turned on the leg" in warning for warning in result.warnings)


@pytest.mark.parametrize("factor", [0.8, 2])
def test_a_wrongly_scaled_accelerometer_is_set_right_by_gravity(factor):
    result = analyze(changed(legs.generate(20), "acc", lambda values: factor * values))
    assert result.metrics["speed_m_s"].value == pytest.approx(1.2, rel=0.05)
    assert any("reads gravity as" in warning for warning in result.warnings)


def test_a_wrongly_scaled_gyroscope_is_not_blamed_on_the_accelerometer():
    warnings = " ".join(analyze(changed(legs.generate(20), "left_gyro", lambda values: 2 * values)).warnings)
    assert "its range settings and axes" in warnings
    assert "reads gravity as" not in warnings


def test_legs_that_disagree_on_stride_length_are_named():
    normal = legs.GAITS["normal"]
    long, short = (legs.generate(20, gait=replace(normal, stride_length_m=length_m)) for length_m in (1.3, 0.9))
    channels = {name: (short if "left" in name else long).channels[name] for name in long.channels}
    assert any("should be alike" in warning for warning in analyze(replace(long, channels=channels)).warnings)


def test_phases_are_estimates_at_a_low_rate():
    metrics = analyze(legs.generate(15, rate_hz=25)).metrics
    assert (metrics["double_support_s"].basis, metrics["stride_time_s"].basis) == ("estimated", "measured")


def test_the_user_can_overrule_the_check():
    shifted, settings = right_clock_off(legs.generate(20), 0.4), {"in_step": "yes"}
    assert analyze(shifted, Options(settings=settings)).metrics["step_time_s"].value
    assert analyze(legs.generate(20), Options(settings={"in_step": "no"})).metrics["step_time_s"].value is None
    with pytest.raises(UsageError):
        analyze(shifted, Options(settings={"sensor_height_m": "12"}))


def test_a_gap_in_one_sensor_is_not_a_clock_fault_nor_a_long_stride():
    recording = legs.generate(40)
    lost = (recording.time_s > 15) & (recording.time_s < 22)
    result = analyze(changed(recording, "left", lambda values: np.where(lost, np.nan, values)))
    assert result.details["in_step"]
    assert result.metrics["left_stride_length_m"].value == pytest.approx(1.32, rel=0.05)
    assert result.metrics["distance_m"].value == pytest.approx(analyze(recording).metrics["distance_m"].value, rel=0.03)


def test_a_sensor_left_on_the_table_is_named():
    walking, standing = legs.generate(20), legs.generate(20, pauses=[(0, 20)])
    channels = {name: (standing if "left" in name else walking).channels[name] for name in walking.channels}
    result = analyze(replace(walking, channels=channels))
    assert any("left sensor shows no steps" in warning for warning in result.warnings)
    assert result.metrics["steps"].basis == "estimated"
    assert result.metrics["swing_time_si_pct"].value is None


@pytest.mark.parametrize("pauses", [[], [(0, 12)], [(4, 12)]])
def test_any_walk_has_its_headline_its_json_and_its_charts(pauses):
    recording = legs.generate(12, pauses=pauses)
    result = analyze(recording)
    metrics = json.loads(json.dumps(result.to_json(), allow_nan=False))["metrics"]
    for name in instrument_named("legs").headline:
        assert metrics[name]["reason"] if pauses else metrics[name]["value"] is not None
    assert all(png(chart).startswith(b"\x89PNG") for chart in charts(recording, result))


def test_live_angles_follow_the_true_ones_once_steps_were_seen():
    walk, live = legs.simulate(30, gait="hemiplegic_left", **ASKEW), LiveLegs(100)
    time_s, channels, angles_deg = walk.recording.time_s, walk.recording.channels, {side: [] for side in SIDES}
    assert live.review() is None
    for first in range(0, len(time_s), 50):
        rows = slice(first, first + 50)
        for side in SIDES:
            gyro, acc = (np.array([channels[name][rows] for name in names]) for names in imu_channels(side))
            angles_deg[side].extend(live.feed(side, time_s[rows], gyro, acc))
        result = live.review() if first % 200 == 150 else None
    for side in SIDES:
        assert np.isnan(angles_deg[side][0])
        assert np.sqrt(np.mean((angles_deg[side] - walk.shank_angle_deg[side])[1200:] ** 2)) < 3
    assert result.metrics["swing_time_si_pct"].value < -20
    assert result.events.time_s[0] > 14


def test_real_shanks_are_in_step_and_agree_on_stride_length(recordings):
    for path in sorted((recordings / "legs" / "maartenskliniek").glob("pp*1.csv")):
        result = analyze(read(path))
        assert result.details["in_step"]
        left_m, right_m = (result.metrics[f"{side}_stride_length_m"].value for side in SIDES)
        assert left_m == pytest.approx(right_m, rel=0.12)


def test_real_thighs_give_no_speed_and_say_why(recordings):
    for path in sorted((recordings / "legs" / "dsads").glob("p[347]_*.csv")):
        result = analyze(read(path))
        speed = result.metrics["speed_m_s"]
        assert (speed.value is None or speed.doubt) if "stairs" in path.name else "thigh" in speed.reason
        assert result.metrics["cadence_spm"].value


@pytest.mark.parametrize("name", ["p3_run", "p7_stairs_down"])
def test_a_thigh_with_an_unclear_swing_follows_the_other_leg(recordings, name):
    assert analyze(read(recordings / "legs" / "dsads" / f"{name}.csv")).details["in_step"]
