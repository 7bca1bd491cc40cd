import numpy as np
import pytest

from gaithost.errors import UsageError
from gaithost.simulation.plates import GAITS, generate
from tests.support.plates import analysed, given, robot, values


def test_the_plates_move_as_published():
    channels = generate(3, rate_hz=100, cadence_spm=40).channels
    phase_pct, left_mm, right_mm = (channels[n] for n in ("machine_cycle_pct", "left_plate_mm", "right_plate_mm"))
    assert phase_pct[[right_mm.argmax(), left_mm.argmin(), right_mm.argmin()]] == pytest.approx([50, 57, 7], abs=0.7)
    assert sorted(phase_pct[np.flatnonzero(np.diff(left_mm > right_mm))]) == pytest.approx([28, 78], abs=0.7)


@pytest.mark.parametrize("gait", GAITS)
def test_events_come_in_walking_order_and_the_loads_add_up_to_the_weight(gait):
    recording, truth = robot(gait)
    order = [("left", "HS"), ("right", "TO"), ("right", "HS"), ("left", "TO")]
    assert set(np.diff([order.index((side, kind)) for _, side, kind in truth]) % 4) == {1}
    carried_n = sum(recording.channels[name] for name in ("left_force_n", "right_force_n", "support_n"))
    assert carried_n.mean() == pytest.approx(735.5, abs=1)


def test_a_seed_repeats_its_walk():
    first, again, other = (generate(5, seed).channels["left_force_n"] for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_recovery_shows_in_the_measures():
    results = [analysed(generate(recovery=recovery)) for recovery in (0, 0.5, 1)]
    for name, sign in (("cadence_spm", 1), ("force_difference_pct", -1), ("stance_time_si_pct", -1)):
        assert all(sign * np.diff([values(result)[name] for result in results]) > 5)
    assert ("left", "Push harder") in given(results[0])
    assert results[0].simulated


def test_an_unknown_gait_is_refused():
    with pytest.raises(UsageError, match="backward"):
        generate(gait="skipping")
