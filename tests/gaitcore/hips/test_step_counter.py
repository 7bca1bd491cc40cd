import numpy as np
import pytest

from benchmarks.references import references
from benchmarks.suites.hips import Derivation, derived, streamed
from gaitcore.hips.steps import StepCounter
from gaithost.simulation.hips import Gait, simulate
from tests.support.hips import NOT_WALKING, added, bump, standing, walk


def counter_after(recording):
    counter = StepCounter()
    for sample in streamed(recording):
        counter.update(*sample)
    return counter


@pytest.mark.parametrize("rate_hz", [10, 100])
@pytest.mark.parametrize("stride_s", [0.9, 1.9, 4, 9])
def test_counts_each_legs_steps_and_shows_cadence_and_range(stride_s, rate_hz):
    counter, shown = StepCounter(), []
    for sample in streamed(walk(15, stride_s=stride_s, rate_hz=rate_hz, range_deg=(36, 24)).recording):
        if counter.update(*sample):
            shown.append((counter.cadence_spm, counter.left_range / 100, counter.right_range / 100))
    assert (counter.steps, counter.left_steps, counter.right_steps) == (15, 8, 7)
    assert np.median(shown, axis=0) == pytest.approx((120 / stride_s, 36, 24), rel=0.12)


@pytest.mark.parametrize("rate_hz", [10, 100])
@pytest.mark.parametrize("movement", NOT_WALKING)
def test_other_movements_are_no_steps(movement, rate_hz):
    still = standing(rate_hz=rate_hz)
    assert counter_after(added(still, *NOT_WALKING[movement](still.time_s))).steps == 0


def test_fidget_tremor_and_sag_add_no_step():
    frail = walk(20, stand_s=8, sag_deg=20, tremor_deg=1).recording
    assert counter_after(added(frail, bump(frail.time_s, 2, 6) + bump(frail.time_s, 3.5, 5))).steps == 20


def test_a_pause_keeps_the_count_and_clears_the_cadence():
    counter = counter_after(simulate(50, gait=Gait(variability=0), walks=[(3, 11.6), (30, 39.6)]).recording)
    assert (counter.steps, counter.cadence_spm) == (19, 0)


def test_a_jump_across_a_gap_is_no_step():
    counter = StepCounter()
    for turn in range(20):
        angle = 2000 if turn % 2 else -2000
        for dt_ms in (600, *[10] * 80):
            counter.update(dt_ms, angle, -angle)
    assert counter.steps == 0


def test_real_walks_lack_only_the_steps_that_the_files_ends_cut(recordings):
    for reference in references(recordings / "hips"):
        counted = counter_after(derived(reference, Derivation("10 Hz"), seed=0)).steps
        assert 0 <= len(reference.events().times("HS")) - counted <= 2, reference.path.name
