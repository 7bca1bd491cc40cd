import numpy as np
import pytest

from gaithost.recording import Recording
from gaithost.simulation import walker
from tests.support.live import viewed

LEVEL, AT_THE_EDGE, TOO_HEAVY = [50] * 4, [100, 2, 2, 100], [150, 150, 210, 150]  # A cell takes 196 N.


def hazards_after(*holds):
    """Each hold is its seconds and the four forces."""
    forces_n = np.concatenate([np.tile(forces, (round(50 * held_s), 1)) for held_s, forces in holds]).T.astype(float)
    channels = {f"leg{leg}_force_n": force_n for leg, force_n in enumerate(forces_n, 1)}
    recording = Recording("walker", np.arange(forces_n.shape[1]) / 50, channels, settings={"tared": 1})
    return viewed(recording).parts()["hazards"]


@pytest.mark.parametrize(
    ("forces", "name", "text"),
    [(AT_THE_EDGE, "tipping", "Near tipping"), (TOO_HEAVY, "overload", "Overload on the rear left leg")],
)
def test_a_hazard_shows_while_it_lasts_and_a_little_longer_and_stays_counted(forces, name, text):
    assert hazards_after((1, LEVEL), (0.1, forces))["now"] == []
    assert hazards_after((1, LEVEL), (0.2, forces))["now"] == [text]
    assert hazards_after((1, LEVEL), (8, forces), (3, LEVEL))["now"] == [text]
    over = hazards_after((1, forces), (1, LEVEL), (1, forces), (5, LEVEL))
    assert over == {"now": [], "counts": {"tipping": 0, "overload": 0, name: 2}}


def test_a_dead_cell_is_named_and_not_taken_for_tipping():
    found = hazards_after((16, [6] * 4), (16, [70, 6, 70, 70]), (1, AT_THE_EDGE))
    assert found["now"] == ["The front left cell seems dead, so tipping cannot be seen"]


def test_an_ordinary_walk_raises_no_alarm():
    found = viewed(walker.simulate(30, 3, recovery=0.3, cell_offset_n=0).recording).parts()["hazards"]
    assert found["counts"] == {"tipping": 0, "overload": 0}
