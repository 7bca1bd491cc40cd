from dataclasses import replace

import numpy as np
import pytest

from gaitcore.ankle import tuning
from gaithost.readers.plain_csv import write_csv
from gaithost.simulation import ankle
from tests.support.command import gaithost_here, gaithost_json


@pytest.fixture
def walk(tmp_path):
    write_csv(ankle.generate(15), tmp_path / "walk.csv")
    return tmp_path / "walk.csv"


def test_each_file_gets_its_line_and_a_bad_one_stops_nothing(walk, tmp_path):
    missing, played = gaithost_json("replay", "--axis=-y", tmp_path / "missing.csv", walk, expect=1)
    assert set(missing) == {"file", "error"}
    assert played["simulated"] and len(played["motor"]) == sum(event["event"] == "HS" for event in played["events"]) > 8
    switches_s = np.array(played["motor"])
    assert switches_s == pytest.approx(switches_s.round(2))


def test_the_motor_does_not_run_through_a_gap(tmp_path):
    walk = ankle.simulate(15)
    time_s = walk.recording.time_s
    gap_at_s = walk.events.times("HS", "left")[5] + 0.3
    write_csv(replace(walk.recording, time_s=time_s + 20 * (time_s > gap_at_s)), tmp_path / "gap.csv")
    (played,) = gaithost_json("replay", tmp_path / "gap.csv", run=gaithost_here)
    assert np.diff(played["motor"]).max() < 1.5 and "gap" in played["warnings"][0]


def test_the_table_and_a_wrong_axis(walk):
    assert "motor pulses" in gaithost_here("replay", walk).stdout
    assert "x, y or z" in gaithost_here("replay", "--axis=w", walk, expect=2).stderr


def test_a_tuning_constant_is_tried_without_changing_the_real_one(tmp_path):
    write_csv(ankle.generate(15, rate_hz=50), walk := tmp_path / "walk.csv")

    def pulses_s(*more):
        [played] = gaithost_json("replay", walk, *more, run=gaithost_here)
        return [off_s - on_s for on_s, off_s in played["motor"]]

    usual = pulses_s()
    assert max(usual) > 0.6 and 0 < max(pulses_s("--set", "motor_longest_ms=500")) <= 0.5
    assert not pulses_s("--set", "SWING_FLOOR_DDPS=9000")
    assert pulses_s() == usual == pulses_s("--set", f"GAP_MS={tuning.GAP_MS}")
    for wrong, words in (
        ("MOTOR_LONGEST=1", "MOTOR_LONGEST_MS"),
        ("GAP_MS=0.5", "whole"),
        ("MOUNTING_PERIOD_MS=0", "cannot work"),
    ):
        assert words in gaithost_here("replay", walk, "--set", wrong, expect=2).stderr
