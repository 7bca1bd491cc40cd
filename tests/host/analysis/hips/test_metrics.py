import json

import numpy as np
import pytest
from pytest import approx

from benchmarks.suites.hips import DERIVATIONS, measure
from gaithost.analysis import analyze
from gaithost.instruments import INSTRUMENTS
from gaithost.options import Options
from tests.support.hips import standing, walk
from tests.support.recordings import with_channels


def values(recording, **options):
    return {name: metric.value for name, metric in analyze(recording, Options(**options)).metrics.items()}


@pytest.mark.parametrize("rate_hz", [10, 100])
def test_six_metres_in_fourteen_steps(rate_hz):
    """The walk for which the thesis printed 3.1 m/s and a swing of 0.0013 s."""
    found = values(walk(14, stride_s=1.9, rate_hz=rate_hz).recording, distance_m=6)
    assert (found["steps"], found["left_steps"], found["right_steps"]) == (14, 7, 7)
    assert found["speed_m_s"] == approx(0.45, abs=0.01)
    assert found["stride_speed_m_s"] == approx(0.45, abs=0.01)
    assert found["swing_time_s"] == approx(0.7, abs=0.07)
    assert found["stance_time_s"] + found["swing_time_s"] == approx(found["stride_time_s"])
    assert found["single_support_s"] + found["double_support_s"] == approx(found["stance_time_s"], abs=0.02)
    assert found["cadence_spm"] == approx(120 / 1.9, rel=0.01)
    assert found["step_length_m"] == approx(6 / 14, rel=0.02)
    assert found["stride_length_m"] == approx(12 / 14, rel=0.02)


def test_angles_are_given_for_each_hip_and_stride():
    result = analyze(walk(41, range_deg=(40, 20)).recording)
    found = {name: metric.value for name, metric in result.metrics.items()}
    assert (found["left_flexion_deg"], found["left_extension_deg"]) == approx((28, 12), abs=1.5)
    assert (found["left_range_of_motion_deg"], found["right_range_of_motion_deg"]) == approx((40, 20), rel=0.06)
    assert found["range_of_motion_si_pct"] == approx(-66.7, abs=3)
    strides = result.to_json()["strides"]
    assert len(strides) == 39
    for stride in strides:
        assert stride["range_of_motion_deg"] == approx(stride["flexion_deg"] + stride["extension_deg"], abs=1e-4)


def test_what_cannot_be_known_says_why_and_estimates_are_marked():
    metrics = analyze(with_channels(walk().recording, support_pct=None)).metrics
    for name in ("speed_m_s", "stride_speed_m_s", "step_length_m", "stride_length_m"):
        assert (metrics[name].value, metrics[name].reason) == (None, "no distance was given")
    assert "not measurable" in metrics["step_width_m"].reason
    assert "not recorded" in metrics["weight_support_pct"].reason
    for name in ("stance_time_s", "swing_time_s", "single_support_s", "double_support_s"):
        assert metrics[name].basis == "estimated"
    assert metrics["stride_time_s"].basis == "measured"


def test_standing_has_the_same_metrics_as_walking_and_is_valid_json():
    still = analyze(standing(), Options(distance_m=6))
    assert list(still.metrics) == list(analyze(walk().recording).metrics)
    assert set(INSTRUMENTS["hips"].headline) <= set(still.metrics)
    assert json.loads(json.dumps(still.to_json(), allow_nan=False))["metrics"]["speed_m_s"]["value"] is None


def test_weight_support_is_that_of_the_walk():
    recording = walk(20).recording
    support_pct = np.where((recording.time_s > 4.5) & (recording.time_s < 24.5), 30.0, 90.0)
    assert values(with_channels(recording, support_pct=support_pct))["weight_support_pct"] == approx(30)


def test_a_load_in_newtons_needs_the_body_weight():
    recording = walk().recording
    loaded = with_channels(recording, support_pct=None, support_n=np.full(len(recording.time_s), 196.13))
    assert "body weight" in analyze(loaded).metrics["weight_support_pct"].reason
    assert values(loaded, weight_kg=80)["weight_support_pct"] == approx(25, abs=0.01)


@pytest.mark.parametrize(
    "column",
    [
        lambda t: np.full(len(t), 8.0),
        lambda t: np.where(t == 0, 8.0, np.nan),
        lambda t: np.interp(t, [5, 24], [100, 108]),
        lambda t: np.interp(t, [5, 24], [0, 8]) % 5,
    ],
    ids=["repeated total", "total given once", "running", "running and reset"],
)
def test_distance_from_a_column(column):
    recording = walk(20).recording
    recording = with_channels(recording, distance_m=column(recording.time_s))
    assert values(recording)["distance_m"] == approx(8, abs=0.1)
    assert values(recording, distance_m=3)["distance_m"] == 3


@pytest.mark.parametrize("options", [{"speed_m_s": 0.225}, {"settings": {"speed": "medium"}}])
def test_distance_from_the_walkers_speed_and_the_time_it_moved(options):
    recording = walk(20).recording
    assert values(recording, **options)["distance_m"] == approx(0.225 * 19, rel=0.01)
    driven = with_channels(recording, moving=((recording.time_s >= 4) & (recording.time_s < 25)).astype(float))
    metrics = analyze(driven, Options(**options)).metrics
    assert metrics["distance_m"].value == approx(0.225 * 21, rel=0.01)
    assert metrics["stride_length_m"].value == approx(0.225 * 1.9, rel=0.01)
    assert "machine" in metrics["speed_m_s"].note


@pytest.mark.parametrize(("direction", "steps", "turns"), [(0, 30, 0), (-1, 30, 0), (0.5, 40, 1)])
def test_steps_while_stopped_or_reversing_are_left_out_and_turns_are_marked(direction, steps, turns):
    recording = walk(40).recording
    moving = np.where((recording.time_s > 14.5) & (recording.time_s < 24), direction, 1.0)
    result = analyze(with_channels(recording, moving=moving))
    assert (result.metrics["steps"].value, len(result.turns)) == (steps, turns)
    assert any("backward" in warning for warning in result.warnings) == (direction < 0)
    assert any("10 steps were taken while" in warning for warning in result.warnings) == (direction == 0)


def test_a_walker_that_never_drove_does_not_hide_the_walk():
    recording = walk(20).recording
    assert values(with_channels(recording, moving=np.zeros(len(recording.time_s))))["steps"] == 20


@pytest.mark.parametrize("how", DERIVATIONS, ids=lambda how: how.label)
def test_accuracy_on_real_walks(recordings, how):
    figures = measure(recordings, how, seeds=1)
    assert figures["event F1, %"] > 98
    assert figures["heel strike error, ms"] < 40
    assert figures["toe off error, ms"] < 35
    assert figures["steps miscounted, %"] < 5
    assert figures["stride time error, median %"] < 1.5
