from pathlib import Path

import numpy as np
import pytest

from gaithost import analyze, read
from gaithost.devices import cue
from gaithost.devices.client import Refused
from gaithost.errors import UsageError
from gaithost.simulation import ankle
from tests.support.boards import Bench

WALK = ankle.generate(60, rate_hz=50)
STORED = Path(__file__).parents[3] / "stored"


def pin_levels(bench, seconds):
    """What the motor's pin had, every 20 ms."""
    return np.array([bench.run(0.02).board.motor_pct for _ in range(round(seconds * 50))])


def test_the_board_runs_a_trial_alone_and_logs_its_blocks():
    bench, trial = Bench(WALK).run(4), cue.Trial(45, "011010", block_s=5, lead_s=3)
    with bench.client() as client:
        cue.start_trial(client, trial)
        with pytest.raises(Refused, match="trial is running"):
            cue.try_level(client, 80)
    assert not pin_levels(bench, 3.04).any()
    blocks = pin_levels(bench, 30).reshape(6, -1)[:, :-2]
    assert blocks.max(axis=1).tolist() == [0, 45, 45, 0, 45, 0]
    assert not pin_levels(bench, 5).any()
    [logged] = bench.recordings()
    result = analyze(logged)
    assert result.tables["cue_blocks"]["cue_pct"].tolist() == [0, 45, 45, 0, 45, 0]
    np.testing.assert_allclose(result.tables["cue_blocks"]["start_s"], 7 + 5 * np.arange(6), atol=0.1)
    assert bench.controller.settings.values["vibration_pct"] == 80


def test_every_change_of_level_reaches_the_strides():
    bench = Bench(WALK).run(10)
    with bench.client() as client:
        client.configure(vibration_pct=30)
        bench.run(20)
        cue.try_level(client, 55)
        bench.run(10)
        cue.end_cue(client)
    bench.board.charge_pct = 3
    [logged] = bench.run().recordings()
    result = analyze(logged)
    assert result.tables["cue_levels"]["cue_pct"].tolist() == [80, 30, 55, 30, 0]
    strides = result.tables["strides"]
    assert set(strides["cue_pct"][(strides["start_s"] > 12) & (strides["start_s"] < 29)]) == {30}
    assert result.metrics["cue_pct"].value == 30 == result.tables["days"]["cue_pct"][0]
    assert "changed" in result.metrics["cue_pct"].note


def test_a_tried_level_ends_by_itself_and_alone_makes_no_session():
    bench = Bench(WALK)
    bench.board.sensor.resting = True
    with bench.client() as client:
        cue.try_level(client, 0)
        assert bench.run(890).controller.motor.level_pct == 0
        assert bench.run(20).controller.motor.level_pct == 80
    assert not bench.logs()


def test_a_buzz_is_one_short_pulse_whatever_the_leg_does():
    bench = Bench(WALK).run(10)
    with bench.client() as client:
        cue.buzz(client, 20)
        levels = pin_levels(bench, 3)
        assert set(levels[:30]) == {20} and not levels[40:].any()
        bench.board.charge_pct = 3
        bench.run(11)
        with pytest.raises(Refused, match="battery"):
            cue.buzz(client, 20)


@pytest.mark.parametrize("wrong", [{"level_pct": 101}, {"order": "0x1"}, {"order": ""}, {"block_s": 0}, {"order": 1}])
def test_a_wrong_trial_changes_nothing(wrong):
    bench = Bench(WALK)
    with bench.client() as client:
        with pytest.raises(Refused):
            client.request(
                "cue", **{"action": "trial", "level_pct": 50, "order": "01", "block_s": 5, "lead_s": 0, **wrong}
            )
        assert client.status()["cue"] == {"level_pct": 80, "block": 0, "blocks": 0}


def test_orders_are_balanced_and_random():
    orders = {cue.plan_trial(50, seed=seed).order for seed in range(200)}
    assert len(orders) == 20
    assert all(
        order[::2].count("1") == 3 and all(a != b for a, b in zip(order[::2], order[1::2], strict=True))
        for order in orders
    )
    with pytest.raises(UsageError, match="level"):
        cue.plan_trial(0)


def test_stored_logs_tell_their_level_as_surely_as_they_know_it():
    released = analyze(read(STORED / "ankle-format-1.gaitlog")).metrics["cue_pct"]
    assert (released.basis, released.value) == ("estimated", 80) and "did not log changes" in released.note
    trial = analyze(read(STORED / "ankle-cue-trial.gaitlog"))
    assert trial.tables["cue_blocks"]["cue_pct"].tolist() == [0, 45, 45, 0, 45, 0]
