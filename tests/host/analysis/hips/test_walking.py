"""Finding the steps, and nothing but the steps."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.references import nearest_errors_s
from gaithost.analysis import analyze, hips
from gaithost.analysis.hips.signals import CHANNELS
from gaithost.events import SIDES
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.simulation.hips import Gait, simulate
from tests.support.hips import NOT_WALKING, added, bump, standing, walk
from tests.support.recordings import with_channels


def steps(recording, **options):
    return analyze(recording, Options(**options)).metrics["steps"].value


@pytest.mark.parametrize("rate_hz", [10, 100])
@pytest.mark.parametrize("stride_s", [0.9, 1.9, 4, 9])
def test_events_are_found_at_any_speed(stride_s, rate_hz):
    walked = walk(15, stride_s=stride_s, rate_hz=rate_hz)
    result = analyze(walked.recording)
    assert [result.metrics[name].value for name in ("steps", "left_steps", "right_steps")] == [15, 8, 7]
    for side in SIDES:
        for kind in ("HS", "TO"):
            errors_s = nearest_errors_s(result.events.times(kind, side), walked.events.times(kind, side))
            assert np.abs(errors_s).mean() < 0.04 * stride_s
    assert result.metrics["stride_time_s"].value == pytest.approx(stride_s, rel=0.01)


@given(st.floats(0, 1), st.sampled_from([10, 25, 100]), st.sampled_from(SIDES), st.integers(0, 999))
def test_every_step_of_a_recovering_patient_is_counted(recovery, rate_hz, injured, seed):
    walks = [(3, 25), (33, 55)]
    walked = simulate(60, seed, recovery=recovery, injured=injured, walks=walks, rate_hz=rate_hz, noise_deg=0.5)
    result = analyze(walked.recording)
    assert len(result.bouts) == 2
    for side in SIDES:
        assert result.metrics[f"{side}_steps"].value == len(walked.events.times("HS", side))


@pytest.mark.parametrize("rate_hz", [10, 100])
@pytest.mark.parametrize("movement", NOT_WALKING)
def test_other_movements_are_no_steps(movement, rate_hz):
    still = standing(rate_hz=rate_hz)
    result = analyze(added(still, *NOT_WALKING[movement](still.time_s)))
    # One hip alone swinging looks just like a walk with the other potentiometer off its leg.
    steps, reason = (None, "nearly flat") if movement == "one leg swung to and fro" else (0, "too few")
    assert result.metrics["steps"].value == steps
    assert result.bouts == ()
    assert reason in result.metrics["cadence_spm"].reason


def test_fidget_tremor_and_sag_change_neither_count_nor_range():
    clean = analyze(walk(20, stand_s=8).recording).metrics
    frail = walk(20, stand_s=8, sag_deg=25, tremor_deg=1.5).recording
    result = analyze(added(frail, bump(frail.time_s, 2, 8) + bump(frail.time_s, 6.5, 6), bump(frail.time_s, 4, 7)))
    assert result.metrics["steps"].value == 20
    assert result.metrics["range_of_motion_deg"].value == pytest.approx(clean["range_of_motion_deg"].value, abs=1.5)
    assert any("drifted" in warning for warning in result.warnings)


def test_a_pause_is_not_walking_time():
    gait = Gait(variability=0)
    # Nine steps, so that the left leg takes both the last step before the pause and the first after it.
    result = analyze(simulate(45, gait=gait, walks=[(3, 11.6), (30, 39.6)]).recording)
    assert result.metrics["steps"].value == 19
    assert result.metrics["walking_time_s"].value == pytest.approx(19 * 0.95, abs=0.3)
    assert result.metrics["cadence_spm"].value == pytest.approx(120 / 1.9, rel=0.01)


def test_the_speed_may_change_within_a_bout():
    recording = walk(40, stride_s=1.5, stand_s=3).recording
    slowed_s = np.interp(recording.time_s, [0, 18, 36], [0, 18, 18 + 18 * 4])
    result = analyze(replace(recording, time_s=slowed_s))
    assert result.metrics["steps"].value == 40
    assert len(result.bouts) == 1


def test_small_steps_after_large_ones_are_counted():
    recording = walk(40).recording
    size = np.interp(recording.time_s, [20, 26], [1, 0.2])
    shrunk = {name: recording.channels[name] * size for name in CHANNELS}
    assert steps(with_channels(recording, **shrunk)) >= 39


def test_a_stiff_hip_still_steps():
    assert steps(walk(20, range_deg=(30, 8)).recording) == 20


def test_a_patient_who_waits_after_each_step_has_the_same_swing():
    walked = walk(16, noise_deg=0)
    recording, strikes_s = walked.recording, walked.events.times("HS")
    waited_s = recording.time_s + 3 * np.searchsorted(strikes_s + 0.05, recording.time_s)
    time_s = np.arange(0, waited_s[-1], 0.02)
    channels = {name: np.interp(time_s, waited_s, recording.channels[name]) for name in CHANNELS}
    metrics = analyze(Recording("hips", time_s, channels)).metrics
    assert metrics["steps"].value == 16
    assert metrics["stride_time_s"].value == pytest.approx(7.9, rel=0.02)
    assert 0.5 < metrics["swing_time_s"].value < 1.1


def test_a_gap_splits_the_walk_and_is_not_walking_time():
    recording = walk(40).recording
    kept = (recording.time_s < 20) | (recording.time_s > 27.6)
    cut = Recording("hips", recording.time_s[kept], {name: row[kept] for name, row in recording.channels.items()})
    result = analyze(cut, Options(distance_m=17))
    assert len(result.bouts) == 2
    assert result.metrics["steps"].value == 32
    assert result.metrics["walking_time_s"].value == pytest.approx(38 - 7.6, abs=0.9)
    assert result.metrics["stride_time_s"].value == pytest.approx(1.9, rel=0.01)
    assert any("through a gap" in warning for warning in result.warnings)


def test_values_repeated_at_148_hz_give_the_events_of_10_hz():
    slow = walk(20, rate_hz=10).recording
    time_s = np.arange(0, slow.duration_s, 1 / 148)
    held = np.searchsorted(slow.time_s, time_s, side="right") - 1
    fast = Recording("hips", time_s, {name: row[held] for name, row in slow.channels.items()})
    assert analyze(fast).events.time_s == pytest.approx(analyze(slow).events.time_s, abs=0.025)


def test_a_few_steps_are_counted_but_give_no_means():
    metrics = analyze(walk(3).recording, Options(distance_m=1)).metrics
    assert metrics["steps"].value == 3
    for name in ("stride_time_s", "range_of_motion_deg", "stride_length_m", "stride_speed_m_s"):
        assert metrics[name].value is None
        assert "too few" in metrics[name].reason


@pytest.mark.parametrize(("right", "reason"), [(0.0, "flat"), (np.nan, "right hip")])
def test_a_dead_hip_is_not_standing_still(right, reason):
    recording = walk().recording
    result = analyze(with_channels(recording, right_hip_deg=np.full(len(recording.time_s), right)))
    assert result.metrics["steps"].value is None
    assert reason in result.metrics["steps"].reason
    assert any(reason in warning for warning in result.warnings)


@given(st.integers(0, 300), st.sampled_from([2, 10, 100]), st.floats(0, 20), st.integers(0, 999))
def test_random_angles_give_a_consistent_result(samples, rate_hz, size_deg, seed):
    left, right = np.random.default_rng(seed).normal(0, size_deg, (2, samples)).cumsum(axis=1)
    recording = Recording("hips", np.arange(samples) / rate_hz, {"left_hip_deg": left, "right_hip_deg": right})
    result = hips.analyze(recording, Options(distance_m=5))
    assert (result.metrics["steps"].value or 0) == len(result.events.times("HS"))
    assert all(0 <= time_s <= recording.duration_s + 1e-6 for time_s in result.events.time_s)
    assert all(start_s < end_s for start_s, end_s in result.bouts)
