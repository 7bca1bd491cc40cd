from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from firmware.storage.sessions import STEP_RESERVE_BYTES
from firmware.unflashed.memory_storage import MemoryStorage
from gaithost import analyze, read
from gaithost.options import Options
from gaithost.simulation import ankle
from tests.support.boards import Bench

WALK = ankle.simulate(70, gait="hemiplegic_left", rate_hz=50, pauses=[(20, 28)])
TRUE_M_S = np.median(WALK.swings["left"].length_m) / np.median(np.diff(WALK.swings["left"].strike_s))


def kept_s(logged):
    return len(logged.board.tables.get("daily_walk", {}).get("time_s", ())) / 50


@pytest.fixture(scope="module")
def home():
    [logged] = Bench(WALK.recording).run().recordings()
    return logged


def test_a_home_session_has_a_speed_from_half_a_minute_of_steady_walking(home):
    assert kept_s(home) == pytest.approx(31, abs=2)
    result = analyze(home)
    speed = result.metrics["speed_m_s"]
    assert speed.value == pytest.approx(TRUE_M_S, rel=0.04)
    assert (speed.basis, speed.error > 0) == ("estimated", True)
    assert speed.note.startswith("from only")
    assert all("clock" in warning or "date" in warning for warning in result.warnings)


def test_it_is_still_a_step_log(home):
    metrics = analyze(home).metrics
    assert not len(home.time_s)
    assert metrics["bouts"].value == 2
    assert metrics["turns"].value is None
    assert metrics["distance_m"].value is None


def test_a_part_that_is_left_out_gives_no_speed(home):
    assert analyze(home, Options(span=(60, 70))).metrics["speed_m_s"].value is None


def test_each_strides_swing_angle_is_logged(home):
    logged, sampled = analyze(home), analyze(WALK.recording)
    strides = logged.tables["strides"]
    assert np.isfinite(strides["shank_range_deg"]).all()
    assert logged.metrics["shank_range_deg"].value == pytest.approx(sampled.metrics["shank_range_deg"].value, abs=2)


def test_steps_keep_their_room_in_flash():
    [logged] = Bench(WALK.recording, MemoryStorage(STEP_RESERVE_BYTES + 20_000)).run(20).recordings()
    assert len(logged.board.events.times("HS")) > 8
    assert not kept_s(logged)
    assert "raw signal" in analyze(logged).metrics["speed_m_s"].reason


@pytest.mark.parametrize(("hours_later", "keeps"), [(0, False), (13, True)])
def test_another_session_keeps_samples_only_half_a_day_later(hours_later, keeps):
    bench = Bench(WALK.recording).run(24)
    bench.controller.clock._uptime_ms += hours_later * 3_600_000
    bench.controller.new_session()
    first, second = bench.run(20).recordings()
    assert (kept_s(first) > 5, kept_s(second) > 0) == (True, keeps)


def test_a_recording_in_the_middle_of_it_is_a_recording():
    bench = Bench(WALK.recording).run(14)
    bench.controller.record(None)
    before, recorded = bench.run(5).recordings()
    assert kept_s(before) > 0
    assert (kept_s(recorded), len(recorded.time_s)) == (0, pytest.approx(250, abs=2))


def test_a_log_of_release_0_1_0_has_no_angles():
    released = read(Path(__file__).parents[3] / "stored" / "ankle-format-1.gaitlog")
    steps_only = replace(released, time_s=released.time_s[:0], channels={})
    assert analyze(steps_only).metrics["shank_range_deg"].value is None


def test_the_stored_home_log_opens():
    metrics = analyze(read(Path(__file__).parents[3] / "stored" / "ankle-daily-walk.gaitlog")).metrics
    assert metrics["speed_m_s"].value == pytest.approx(1.2, rel=0.05)
    assert metrics["shank_range_deg"].value == pytest.approx(64, abs=3)
