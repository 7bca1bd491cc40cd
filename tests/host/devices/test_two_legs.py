from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from gaithost.devices.connect import connect_over
from gaithost.devices.live import Samples
from gaithost.devices.two_legs import Track, joined, record_legs, reserve_file
from gaithost.errors import DeviceError, UsageError
from gaithost.simulation import ankle, hips
from gaithost.simulation.board import SimulatedBoard


def bursty_track(seed, offset_s, drift_ppm, duration_s=1800, hole=(0, 0)):
    """A board whose one channel is the true time. Its radio delivers in bursts, and now and then stalls for seconds."""
    random, track = np.random.default_rng(seed), Track()
    true_s = np.arange(0, duration_s, 1 / 104)[: duration_s * 104 // 4 * 4].reshape(-1, 4) + random.uniform(0, 0.01)
    board_s = np.floor((true_s * (1 + drift_ppm * 1e-6) + offset_s) * 1000) / 1000
    waits_s = np.where(random.random(40_000) < 0.005, random.uniform(1, 5, 40_000), random.uniform(0.03, 0.3, 40_000))
    bursts_s = np.cumsum(waits_s)
    sent_s = true_s[:, -1] + random.uniform(0, 0.01, len(true_s))
    arrived_s = np.maximum.accumulate(
        bursts_s[np.searchsorted(bursts_s, sent_s)] + random.exponential(0.01, len(sent_s))
    )
    for board, true, arrived in zip(board_s, true_s, arrived_s.tolist(), strict=True):
        if not hole[0] < true[0] < hole[1]:
            track.add(Samples(board, {"gyro_y_dps": true}, arrived_s=arrived + 500))
    return track


@pytest.mark.parametrize(("duration_s", "seed"), [(1800, 0), (60, 2), (60, 4), (15, 6)])
def test_two_clocks_are_aligned_within_10_ms_under_drift_and_bursty_delivery(duration_s, seed):
    tracks = {
        "left": bursty_track(seed, 12.3, 80, duration_s),
        "right": bursty_track(seed + 1, 9876.5, -70, duration_s),
    }
    legs = joined(tracks, simulated=True)
    assert legs.duration_s > duration_s - 0.1 and legs.warnings == ()
    assert np.abs(legs.channels["left_gyro_y_dps"] - legs.channels["right_gyro_y_dps"]).max() < 0.010


def test_a_hole_in_one_leg_stays_empty_and_is_reported():
    legs = joined({"left": bursty_track(0, 0, 0, 30), "right": bursty_track(1, 0, 0, 30, hole=(10, 12))}, True)
    empty_s = legs.time_s[np.isnan(legs.channels["right_gyro_y_dps"])]
    assert (empty_s[0], empty_s[-1]) == pytest.approx((10, 12), abs=0.1)
    assert np.isfinite(legs.channels["left_gyro_y_dps"]).all()
    assert legs.warnings == ("2.0 s of the right leg are missing.",)


@pytest.mark.parametrize(
    ("second", "message"),
    [(replace(ankle.generate(10), leg="left"), "which leg"), (hips.generate(10), "hips firmware")],
)
def test_the_wrong_pair_of_boards_is_refused_and_left_idle(second, message):
    with SimulatedBoard(ankle.generate(10), settings={"leg": "left"}) as one, SimulatedBoard(second) as other:
        with pytest.raises(DeviceError, match=message):
            record_legs([partial(lambda board: connect_over(board.connect()), board) for board in (one, other)], 1)
        assert not one.firmware.controller.detection.recording


def test_an_existing_file_is_not_overwritten_and_a_failed_recording_leaves_none(tmp_path):
    with pytest.raises(DeviceError), reserve_file(tmp_path / "walk.csv"):
        raise DeviceError("No board.")
    assert not list(tmp_path.iterdir())
    (tmp_path / "walk.csv").write_text("kept")
    with pytest.raises(UsageError, match="exists"), reserve_file(tmp_path / "walk.csv"):
        pass
