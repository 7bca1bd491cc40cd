import json
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.suites.walker import seeded_walks, step_scores
from gaithost.analysis import analyze
from gaithost.analysis.walker.path import path_m, straight_line
from gaithost.errors import UsageError
from gaithost.options import Options
from gaithost.readers.plain_csv import write_csv
from gaithost.reports.charts.walker import charts
from gaithost.simulation.walker import generate, simulate
from tests.support.command import gaithost_json
from tests.support.recordings import with_channels, without
from tests.support.walker import FRAME_N, crude_walk, leg_forces

FAILURES = ["none", "none", "aborted", "none", "injured_foot", "none", "healthy_foot", "none"]
KNOWN = Options(injured="left", weight_kg=70)


def steps_of(recording, options=KNOWN):
    return analyze(recording, options).tables["walker_steps"]


def test_over_a_thousand_simulated_steps():
    scores = step_scores(seeded_walks(51.2))
    assert scores["steps"] >= 1000
    assert scores["classed right, %"] >= 99
    assert scores["length error, median, %"] <= 5
    assert scores["lift error, median, %"] <= 10
    assert scores["azimuth error, 95th percentile, deg"] <= 3


@pytest.mark.parametrize(
    "kind",
    [
        {"rate_hz": 20},
        {"rate_hz": 500},
        {"rest_s": 0.3},
        {"rest_s": 0},
        {"rest_s": 0.3, "offsets_n": (5, 4, 6, 2)},
        {"offsets_n": (15, 40, -6, 22)},
        {"load_n": 30},
        {"pace": 0.5},
        {"pace": 3},
        {"noise_n": 0},
        {"noise_n": 2},
        {"spike_g": 1.5, "ramp_s": 0.1},
        {"tilt_deg": 15},
        {"mount_deg": 8},
    ],
    ids=str,
)
def test_walkers_unlike_the_simulator(kind):
    table = steps_of(crude_walk(FAILURES, **kind))
    assert list(table["failure"]) == FAILURES
    assert np.nanmedian(table["length_mm"]) == pytest.approx(300, rel=0.03)
    assert np.nanmedian(table["lift_mm"]) == pytest.approx(40, rel=0.1)
    assert table["azimuth_deg"] == pytest.approx(70, abs=3)


def test_the_summary_by_hand():
    metrics = analyze(crude_walk(FAILURES), KNOWN).metrics
    counts = [metrics[name].value for name in ("steps", "good_steps", "aborted_steps", "healthy_foot_failures")]
    assert counts == [8, 5, 1, 1]
    assert (metrics["good_steps_pct"].value, metrics["coordination_pct"].value) == (62.5, 63)
    assert metrics["distance_m"].value == pytest.approx(9 * 0.3, rel=0.02)  # The aborting flight moves the frame too.
    assert metrics["path_deviation_mm"].value < 5
    # 130 of 343.8 mm under 200 of 686.7 N.
    assert steps_of(crude_walk(["none"]))["balance_pct"] == pytest.approx(89.0, abs=0.2)


def test_the_path_and_its_deviation_by_hand():
    square = path_m(np.full(3, 1000.0), np.array([0.0, 90.0, 180.0]))
    assert pytest.approx(np.array([[0, 0], [0, 1], [1, 1], [1, 0]]), abs=1e-9) == square.T
    assert straight_line(np.array([[0, 1, 2, 3], [0.1, -0.1, -0.1, 0.1]]))[1] == pytest.approx(0.1)


def test_azimuth_says_its_source_and_runs_clockwise():
    turning = crude_walk(["none"] * 4, heading_deg=320, turn_deg=25)
    for recording, source, degrees in (
        (turning, "magnetometer", [345, 10, 35, 60]),
        (without(turning, "mag"), "gyro", [25, 50, 75, 100]),
    ):
        result = analyze(recording, KNOWN)
        assert result.details["azimuth_source"] == source
        assert result.tables["walker_steps"]["azimuth_deg"] == pytest.approx(degrees, abs=2)


def test_iron_is_noticed_and_can_be_taken_off():
    turning = crude_walk(["none"] * 8, turn_deg=40)
    magnetised = with_channels(turning, mag_x_ut=turning.channels["mag_x_ut"] + 30)
    assert any("compass" in warning for warning in analyze(magnetised, KNOWN).warnings)
    result = analyze(magnetised, replace(KNOWN, settings={"compass_offset_ut": "30,0,0"}))
    assert not result.warnings
    assert result.tables["walker_steps"]["azimuth_deg"][0] == pytest.approx(110, abs=2)


@pytest.mark.parametrize(
    ("absent", "unknown"),
    [
        (("ecg",), {"heart_rate_bpm"}),
        (("ecg", "acc_x", "gyro_y", "mag_z"), {"heart_rate_bpm"}),
        (("acc",), {"lift_mm", "length_mm"}),
        (("gyro", "mag"), {"azimuth_deg"}),
        (("acc", "gyro", "mag"), {"lift_mm", "length_mm", "azimuth_deg"}),
    ],
)
def test_a_missing_sensor_nulls_only_what_needs_it(absent, unknown):
    result = analyze(without(generate(30), *absent))
    last = result.to_json()["walker_steps"][-1]
    assert {name for name, value in last.items() if value is None} == unknown
    assert all(metric.reason for metric in result.metrics.values() if metric.value is None)


def test_lengths_without_a_gyro_are_estimates():
    assert analyze(without(generate(30), "gyro")).metrics["step_length_m"].basis == "estimated"


def test_heart_rate_follows_the_beats_and_stops_with_the_hands():
    walk = simulate(60, seed=3)
    table = analyze(walk.recording).tables["walker_steps"]
    true_bpm = np.interp(table["end_s"], walk.beats_s[6:], 360 / (walk.beats_s[6:] - walk.beats_s[:-6]))
    assert table["heart_rate_bpm"][1:] == pytest.approx(true_bpm[1:], abs=2)
    let_go = with_channels(walk.recording, ecg_mv=walk.recording.channels["ecg_mv"] * (walk.recording.time_s < 30))
    rates = analyze(let_go).tables["walker_steps"]["heart_rate_bpm"]
    assert np.isnan(rates[table["end_s"] > 33]).all()


@pytest.mark.parametrize("injured", ["left", "right"])
def test_an_unstated_side_is_inferred_and_an_unstated_weight_is_not(injured):
    result = analyze(crude_walk(FAILURES, injured))
    assert result.details["injured"] == injured
    assert list(result.tables["walker_steps"]["failure"]) == FAILURES
    assert any(f"the {injured} was taken" in warning for warning in result.warnings)
    assert "weight" in result.metrics["balance_pct"].reason


def test_a_stated_side_is_obeyed():
    assert set(steps_of(crude_walk(["none"] * 3, "right"))["failure"]) == {"injured_foot"}
    assert any("Check that side" in warning for warning in analyze(crude_walk(["none"] * 3, "right"), KNOWN).warnings)


@pytest.mark.parametrize("drift_n", [30, -30])
@pytest.mark.parametrize("rest_s", [2, 0.3])
def test_drift_of_more_than_the_frames_weight_is_followed(drift_n, rest_s):
    walk = crude_walk(["none"] * 60, rate_hz=25, rest_s=rest_s)
    drifted = with_channels(walk, leg1_force_n=walk.channels["leg1_force_n"] + drift_n * walk.time_s / walk.duration_s)
    assert list(steps_of(drifted)["failure"]) == ["none"] * 60


def test_a_given_calibration_is_used():
    walk = crude_walk(FAILURES, offsets_n=(30, 0, 0, 0))
    assert list(steps_of(walk, replace(KNOWN, settings={"cell_offsets_n": "30,0,0,0"}))["failure"]) == FAILURES
    assert not len(steps_of(walk, replace(KNOWN, settings={"cell_offsets_n": [0, 0, 0, 0]}))["failure"])


@pytest.mark.parametrize("settings", [{"frame_kg": 0}, {"cell_offsets_n": "1,2"}, {"front_width_mm": "wide"}])
def test_a_bad_setting_is_refused(settings):
    with pytest.raises(UsageError, match=next(iter(settings))):
        analyze(crude_walk(["none"]), Options(settings=settings))


@pytest.mark.parametrize("levels_n", [[FRAME_N], [FRAME_N, 200], [200, FRAME_N], [FRAME_N, 12.3, 200], [35, 210]])
def test_resting_leaning_and_hovering_at_the_threshold_are_no_steps(levels_n):
    base = without(crude_walk(["none"] * 9), "acc", "gyro", "mag")
    total_n = np.array(levels_n)[(base.time_s // 2).astype(int) % len(levels_n)]
    noise = np.random.default_rng(0).normal(0, 0.5, (4, len(total_n)))
    result = analyze(
        with_channels(base, **dict(zip(base.channels, leg_forces(total_n, 0) + noise, strict=True))), KNOWN
    )
    assert result.metrics["steps"].value == 0
    assert result.metrics["good_steps_pct"].value is None
    assert any("No step was found" in warning for warning in result.warnings)


@pytest.mark.parametrize("reading_n", [0.0, 6.1, np.nan])
def test_a_dead_cell_is_a_warning(reading_n):
    walk = crude_walk(FAILURES)
    warnings = analyze(with_channels(walk, leg3_force_n=np.full(len(walk.time_s), reading_n)), KNOWN).warnings
    assert any("(leg 3) seems dead" in warning for warning in warnings)


def test_overload_and_tipping_are_warnings_and_a_sound_walk_has_none():
    assert not analyze(crude_walk(FAILURES), KNOWN).warnings
    assert any("Overload" in warning for warning in analyze(crude_walk(FAILURES, load_n=650), KNOWN).warnings)
    assert any("tipping" in warning for warning in analyze(crude_walk(FAILURES, sway_mm=255), KNOWN).warnings)


def test_a_step_with_a_gap_is_left_out_not_failed():
    table = steps_of(crude_walk(["none"] * 4), replace(KNOWN, exclude=((6.3, 7.0),)))
    assert list(table["failure"]) == ["none"] * 3
    assert table["time_s"] == pytest.approx([2.0, 8.2, 11.3], abs=0.03)


@pytest.mark.parametrize("samples", [0, 1, 2, 5, 40, 130, 160])
def test_a_scrap_of_a_recording_gives_an_empty_result(samples):
    walk = generate(5, recovery=1)
    rows = slice(290, 290 + samples)
    scrap = replace(walk, time_s=walk.time_s[:samples], channels={n: v[rows] for n, v in walk.channels.items()})
    result = analyze(scrap)
    assert json.loads(json.dumps(result.to_json(), allow_nan=False))["walker_steps"] == []
    assert all(chart.panels for chart in charts(scrap, result))


def test_recovery_shows_in_the_figures():
    early, late = (analyze(generate(120, recovery=recovery)).metrics for recovery in (0, 1))
    for name in ("good_steps_pct", "balance_pct", "lift_mm", "step_length_m", "distance_m"):
        assert late[name].value > early[name].value


def test_the_command_line(tmp_path):
    walk = simulate(40, seed=2, recovery=0.2, injured="left")
    write_csv(walk.recording, tmp_path / "walk.csv")
    [result] = gaithost_json("analyze", tmp_path / "walk.csv", "--injured", "left", "--weight-kg", 70)
    assert [step["failure"] for step in result["walker_steps"]] == [step.failure for step in walk.steps]
    assert None not in result["walker_steps"][-1].values()
