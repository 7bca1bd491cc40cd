import numpy as np
import pytest

from gaithost.analysis.ankle.leg import find_leg_gait
from gaithost.analysis.ankle.long_wear import find_gait_in_parts
from gaithost.simulation import ankle


@pytest.mark.parametrize("most_samples", [5_000, 7_500])
def test_parts_give_the_gait_of_the_whole(most_samples):
    recording = ankle.generate(300, rate_hz=50, pauses=[(95, 108)], turns_s=[148])
    whole, joined = find_leg_gait(recording), find_gait_in_parts(recording, None, most_samples)
    assert joined.events.kind.tolist() == whole.events.kind.tolist()
    assert joined.events.time_s == pytest.approx(whole.events.time_s, abs=0.01)
    assert (len(joined.bouts), len(joined.turns)) == (2, 1)
    assert np.ravel(joined.bouts + joined.turns) == pytest.approx(np.ravel(whole.bouts + whole.turns), abs=0.01)
    assert joined.time_s == pytest.approx(whole.time_s)
