from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from gaithost.devices.capture import Capture
from gaithost.devices.connect import connect_over
from gaithost.devices.download import fetch
from gaithost.devices.live import Samples
from gaithost.errors import InputError, UsageError
from gaithost.instruments import INSTRUMENTS
from gaithost.readers.board_log import parse_board_log
from gaithost.simulation import ankle
from gaithost.simulation.board import SimulatedBoard


def sessions_on(board):
    with connect_over(board.connect()) as client:
        return [parse_board_log(fetch(client, session)) for session in client.sessions(close=True)]


@pytest.mark.parametrize("name", ["ankle", "hips", "walker"])
def test_each_firmware_logs_the_walk_as_one_simulated_session(name):
    walk = INSTRUMENTS[name].module("simulation").generate(20.0, 0)
    with SimulatedBoard(replace(walk, simulated=False), raw=True) as board:
        [session] = sessions_on(board)
    assert (session.instrument, session.simulated, session.warnings) == (name, True, ())
    np.testing.assert_allclose(session.time_s, walk.time_s, atol=1e-3)


def test_each_wearing_is_a_session_with_its_own_date():
    walk, monday = ankle.generate(15), datetime(2026, 3, 2, 9, tzinfo=UTC)
    with SimulatedBoard(replace(walk, started_at=monday)) as board:
        board.wear(walk)
        first, second = sessions_on(board)
    assert first.started_at == monday and abs((datetime.now(UTC) - second.started_at).total_seconds()) < 300
    assert first.board.gaps == second.board.gaps == () and len(second.board.events) > 20


def test_in_real_time_it_walks_round_and_round_and_outlasts_a_dropped_link():
    walk, batches = ankle.generate(10, rate_hz=50), []
    with (
        SimulatedBoard(walk, real_time=True, speed=10) as board,
        Capture(lambda: connect_over(board.connect())) as capture,
    ):
        while not batches or batches[-1].time_s[-1] < batches[0].time_s[0] + 12:
            if isinstance(message := capture.read(0.1), Samples):
                batches.append(message)
                if len(batches) == 20:
                    board.drop_links()
    np.testing.assert_allclose(np.diff(np.concatenate([batch.time_s for batch in batches])), 0.02, atol=1e-6)


def test_what_cannot_be_played_is_refused():
    walk = ankle.generate(10)
    with pytest.raises(InputError, match="no raw samples"):
        SimulatedBoard(replace(walk, time_s=np.empty(0), channels={}))
    with pytest.raises(UsageError, match="No single board"):
        SimulatedBoard(replace(walk, instrument="plates"))
    with pytest.raises(UsageError, match="leg must be"):
        SimulatedBoard(walk, settings={"leg": "both"})
