"""The shared stride parameters, on events that can be worked by hand."""

import numpy as np
import pytest

from gaithost.analysis.parameters import distance_metrics, two_leg_metrics
from gaithost.analysis.strides import find_strides
from gaithost.errors import UsageError
from gaithost.events import Events
from gaithost.options import Options


def limping(count=10, first="left", second="right"):
    """Strides of 1.2 s. The first leg stands 0.7 s; the second lands 0.5 s after it and stands 0.8 s."""
    starts_s = 1.2 * np.arange(count)
    times = (first, "HS", 0), (first, "TO", 0.7), (second, "HS", 0.5), (second, "TO", 0.1)
    return Events.merged(Events.of(starts_s + offset_s, kind, side) for side, kind, offset_s in times)


def values(events, bouts=((0, 100),), turns=(), **options):
    strides = find_strides(events, bouts, turns, in_step=not options)
    return {name: metric.value for name, metric in two_leg_metrics(events, strides, **options).items()}


def test_timing_of_both_legs():
    expected = {
        "steps": 20,
        "cadence_spm": 100,
        "stride_time_s": 1.2,
        "left_step_time_s": 0.7,
        "right_step_time_s": 0.5,
        "left_stance_time_s": 0.7,
        "right_swing_time_s": 0.4,
        "left_single_support_s": 0.4,
        "right_single_support_s": 0.5,
        "double_support_s": 0.3,
        "left_swing_pct": 100 * 0.5 / 1.2,
        "right_swing_pct": 100 * 0.4 / 1.2,
        "left_single_support_pct": 100 * 0.4 / 1.2,
        "right_single_support_pct": 100 * 0.5 / 1.2,
        "stance_time_si_pct": 100 * 0.1 / 0.75,
        "step_time_cv_pct": 0,
    }
    found = values(limping())
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-6)


def test_mirroring_changes_only_sides_and_signs():
    found, mirrored = values(limping()), values(limping(first="right", second="left"))
    assert mirrored["right_stance_time_s"] == found["left_stance_time_s"]
    assert mirrored["swing_time_ga_pct"] == pytest.approx(-found["swing_time_ga_pct"])


def test_a_missed_heel_strike_does_not_lengthen_the_mean():
    events = limping()
    found = values(events[~np.isclose(events.time_s, 4.8)])
    assert found["left_stride_time_s"] == pytest.approx(1.2)
    assert found["right_step_time_s"] == pytest.approx(0.5)


def test_no_stride_spans_two_bouts_or_a_turn():
    strides = find_strides(limping(), [(0, 5), (5.9, 20)], turns=[(8.5, 9)])
    assert not ((strides.start_s < 5) & (strides.end_s > 5)).any()
    assert strides.turn.sum() == 3 and not strides.counted[strides.turn].any()


def test_too_few_strides_give_a_reason():
    events = limping(2)
    metric = two_leg_metrics(events, find_strides(events, [(0, 9)]))["cadence_spm"]
    assert metric.to_json() == {"value": None, "unit": "steps/min", "reason": "too few strides: 2, and 3 are needed"}


def test_legs_out_of_step_lose_only_what_needs_both():
    found = values(limping(), not_in_step="the sensors are not in step")
    assert found["double_support_s"] is None and found["step_time_s"] is None
    assert found["single_support_pct"] is None and found["left_swing_pct"] == pytest.approx(100 * 0.5 / 1.2)
    assert found["stance_time_si_pct"] == pytest.approx(100 * 0.1 / 0.75)


def test_lengths_follow_from_the_distance_or_the_machines_speed():
    strides = find_strides(limping(), [(0, 12)])
    walked = distance_metrics(Options(distance_m=6), 12, strides)
    assert (walked["speed_m_s"].value, walked["step_length_m"].value) == pytest.approx((0.5, 0.3))
    assert "machine" in distance_metrics(Options(speed_m_s=0.4), 12, strides)["speed_m_s"].note
    assert distance_metrics(Options(), 12, strides)["speed_m_s"].reason == "no distance was given"


@pytest.mark.parametrize(
    "wrong", [{"distance_m": -1}, {"weight_kg": float("nan")}, {"injured": "up"}, {"span": (5, 5)}]
)
def test_impossible_options_are_refused(wrong):
    with pytest.raises(UsageError):
        Options(**wrong)
