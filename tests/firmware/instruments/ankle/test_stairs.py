from dataclasses import replace

import numpy as np

from gaithost import analyze, read
from gaithost.simulation import ankle
from tests.support.boards import Bench
from tests.support.released import STORED


def test_a_step_log_marks_its_stair_strides_and_an_older_one_says_that_it_cannot():
    walk = ankle.simulate(36, rate_hz=104, stairs=[(8, 15, 0.17), (22, 29, -0.17)])
    [logged] = Bench(walk.recording).run().recordings()
    result, swings = analyze(logged), walk.swings["left"]
    strides = result.tables["strides"]
    assert not len(logged.time_s)
    assert np.allclose(strides["end_s"][strides["stairs"]], swings.strike_s[swings.rise_m != 0], atol=0.15)
    assert not (strides["stairs"] & strides["counted"]).any()
    assert [len(flights) for flights in result.details["stairs"].values()] == [1, 1]

    older = replace(logged, board=replace(logged.board, tables={}))
    assert "does not tell stairs" in analyze(older).metrics["stair_strides"].reason


def test_the_stored_log_with_one_flight_up_still_opens():
    result = analyze(read(STORED / "ankle-stairs.gaitlog"))
    assert (result.metrics["stair_strides"].value, len(result.details["stairs"]["up"])) == (6, 1)
