"""The five instruments have one shape."""

import numpy as np
import pytest

from gaithost.analysis import analyze
from gaithost.instruments import INSTRUMENTS
from gaithost.reports.charts import charts_of
from gaithost.simulation.walk import SimulatedWalk


@pytest.mark.parametrize("instrument", INSTRUMENTS.values(), ids=INSTRUMENTS)
def test_an_instrument_is_simulated_analysed_and_charted_like_the_others(instrument):
    simulation = instrument.module("simulation")
    walk = simulation.simulate(20, 1, recovery=0.5, rate_hz=50)
    assert isinstance(walk, SimulatedWalk)
    assert (walk.recording.instrument, walk.recording.simulated) == (instrument.name, True)
    np.testing.assert_equal(simulation.generate(20, 1, recovery=0.5, rate_hz=50).channels, walk.recording.channels)

    result = analyze(walk.recording)
    assert {*instrument.headline, "steps", "cadence_spm", "speed_m_s", "walking_time_s"} <= result.metrics.keys()
    first = charts_of(walk.recording, result)[0]
    assert (first.name, first.timeline) == ("signal", True)
