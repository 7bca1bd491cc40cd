from dataclasses import replace

import pytest

from gaithost.analysis import analyze
from gaithost.options import Options
from tests.support.walker import crude_walk


def metrics_of(recording, weight_kg=80):
    return analyze(recording, Options(injured="left", weight_kg=weight_kg)).metrics


@pytest.mark.parametrize("failures", [["none"] * 3, ["none", "aborted", "injured_foot", "healthy_foot", "none"]])
def test_the_load_leaves_out_the_frame_its_flights_and_its_rests(failures):
    load = metrics_of(crude_walk(failures, load_n=196.2, rest_s=10))["frame_load_pct"]
    assert load.value == pytest.approx(25, abs=0.1)  # 20 kg of 80.
    assert load.basis == "measured"


def test_the_load_needs_the_weight():
    assert metrics_of(crude_walk(["none"] * 3), None)["frame_load_pct"].reason == "the patient's weight was not given"


def test_a_dead_cell_puts_the_load_and_the_verdicts_in_doubt():
    walk = crude_walk(["none"] * 6, load_n=300)
    metrics = metrics_of(replace(walk, channels={**walk.channels, "leg2_force_n": walk.channels["leg2_force_n"] / 50}))
    assert metrics["good_steps_pct"].doubt and metrics["balance_pct"].doubt
    assert metrics["frame_load_pct"].doubt or metrics["frame_load_pct"].value is None
    assert not metrics["lift_mm"].doubt
