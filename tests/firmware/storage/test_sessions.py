from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest

from firmware.storage.sessions import STEP_RESERVE_BYTES
from firmware.unflashed.memory_storage import MemoryStorage
from gaitcore.ticks import ticks_add
from gaithost.devices.client import Refused
from gaithost.readers.board_blocks import blocks_in
from gaithost.simulation import ankle
from tests.support.boards import Bench

WALK = ankle.generate(30, rate_hz=50)


def test_it_cues_and_logs_from_power_on_with_no_laptop():
    walk = ankle.simulate(30, rate_hz=50)
    [logged] = Bench(walk.recording).run().recordings()
    true_s, found_s = walk.events.times("HS"), logged.board.events.times("HS")
    assert len(true_s) - 5 <= len(found_s) <= len(true_s)
    assert np.abs(found_s[:, None] - true_s).min(axis=1).max() < 0.1
    assert len(logged.board.motor) >= len(found_s) - 1
    assert len(logged.time_s) == 0 and logged.simulated


def test_raw_samples_are_logged_for_the_time_asked_in_a_session_of_their_own():
    bench = Bench(WALK)
    with bench.client() as client:
        client.record(10)
        assert client.status()["recording"]
        bench.run()
        assert not client.status()["recording"]
    raw, steps = bench.recordings()
    assert 10 <= raw.duration_s < 11.5 and len(steps.time_s) == 0 < len(steps.board.events)
    first = int(np.argmin(np.abs(WALK.channels["gyro_y_dps"][:3] - raw.channels["gyro_y_dps"][0])))
    for name, values in raw.channels.items():
        np.testing.assert_allclose(values, WALK.channels[name][first : first + len(values)], atol=0.051)


def test_settings_survive_a_restart_and_drive_the_motor():
    bench = Bench(WALK)
    with bench.client() as client:
        client.configure(vibration_pct=35, leg="right")
    again = Bench(WALK, bench.board.storage)
    with again.client() as client:
        assert client.status()["settings"]["vibration_pct"] == 35
        assert again.run_until(lambda: again.board.motor_pct).board.motor_pct == 35
        client.configure(vibration_pct=0)
    [logged] = again.run().recordings()
    assert len(logged.board.motor) == 1 and len(logged.board.events.times("HS")) > 15


def test_a_change_of_leg_starts_a_new_session():
    bench = Bench(WALK).run(15)
    with bench.client() as client:
        client.configure(leg="right")
    assert [(each.leg, set(each.board.events.side)) for each in bench.run().recordings()] == [
        ("left", {"left"}),
        ("right", {"right"}),
    ]


@pytest.mark.parametrize("wrong", [{"vibration_pct": 101}, {"vibration_pct": 0.5}, {"vibration_pct": True}, {"x": 1}])
def test_a_wrong_setting_changes_nothing(wrong):
    with Bench(WALK).client() as client:
        before = client.configure()
        with pytest.raises(Refused, match=next(iter(wrong))):
            client.configure(leg="right", **wrong)
        assert client.configure() == before


def test_sessions_after_a_power_loss_keep_their_order_and_have_no_time():
    noon = datetime(2030, 5, 6, 12, tzinfo=timezone(timedelta(hours=2)))
    bench = Bench(WALK)
    with bench.client() as client:
        client.set_clock(noon)
    storage = bench.run().board.storage
    Bench(WALK, storage).run()
    first, second, third = Bench(WALK, storage).run().recordings()
    assert [each.settings["session"] for each in (first, second, third)] == [1, 2, 3]
    assert first.started_at.isoformat() == noon.isoformat()
    assert second.started_at is third.started_at is None
    assert "unknown" in third.warnings[0] and "stops short" in second.warnings[1]


def test_the_clock_holds_through_idle_weeks_that_fill_no_flash():
    start = datetime(2030, 1, 1, tzinfo=UTC)
    bench = Bench(WALK).run().run(3)
    with bench.client() as client:
        client.set_clock(start)
        for _ in range(30 * 24):
            bench.board.now = ticks_add(bench.board.now, 3_600_000 - 100)
            bench.run(0.1)
        assert client.status()["unix_ms"] == (start + timedelta(days=30)).timestamp() * 1000
        assert client.status()["sessions"] == 1


def test_two_weeks_of_ten_thousand_steps_a_day_fit_in_a_megabyte():
    bench = Bench(ankle.generate(300, recovery=0.2), MemoryStorage(STEP_RESERVE_BYTES)).run()  # No room for samples.
    [data], [logged] = bench.logs(), bench.recordings()
    header_bytes = list(blocks_in(data))[1].end
    bytes_a_stride = (len(data) - header_bytes) / len(logged.board.events.times("HS"))
    # The board's own leg takes 5,000 of them; here it has 7,500. Each day's file wastes up to a sector.
    assert 14 * (7_500 * bytes_a_stride + header_bytes + 4096) < 2**20


def test_raw_samples_never_crowd_out_steps():
    storage = MemoryStorage(2 * STEP_RESERVE_BYTES + 64 * 1024)
    storage.files["code/filler"] = bytearray(STEP_RESERVE_BYTES + 20 * 1024)
    bench = Bench(WALK, storage)
    with bench.client() as client:
        client.record()
        bench.run()
        assert "steps are still logged" in client.status()["warnings"][0]
        with pytest.raises(Refused, match="no room"):
            client.record()
    [logged], [roomy] = bench.recordings(), Bench(WALK).run().recordings()
    assert 0 < logged.time_s[-1] < 20
    assert len(logged.board.events) == len(roomy.board.events)


def test_a_full_flash_overwrites_nothing_and_cueing_goes_on():
    storage = MemoryStorage()
    Bench(WALK, storage).run().logs()
    storage.append("sessions/000001.log", [bytes(storage.space()[0] - storage.spare_bytes)])
    earlier = [storage.read("sessions/000001.log")]
    bench = Bench(WALK, storage).run(25)
    assert bench.run_until(lambda: bench.board.motor_pct).logs() == earlier
    with bench.client() as client:
        assert client.status()["flash_full"] and "full" in client.status()["warnings"][0]
        client.erase(force=True)
        assert not client.status()["flash_full"] and client.status()["warnings"] == []
