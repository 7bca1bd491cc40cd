from io import BytesIO

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware.main import run
from firmware.unflashed.memory_storage import MemoryStorage
from firmware.unflashed.virtual import VirtualBoard
from gaitcore.ticks import ticks_diff
from gaithost.devices.client import Refused
from gaithost.devices.download import download
from gaithost.readers.board_log import parse_board_log
from gaithost.recording import Recording
from gaithost.simulation import ankle
from tests.support.boards import Bench, encoded_readings

WALK = ankle.generate(40, rate_hz=50)


class Watched(VirtualBoard):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.switches, self.watchdog = [], []

    def set_motor(self, level_pct):
        if bool(level_pct) != bool(self.motor_pct):
            self.switches.append(self.now)
        super().set_motor(level_pct)

    def pulses_ms(self):
        ends = [*self.switches, self.now]
        return [ticks_diff(off, on) for on, off in zip(ends[::2], ends[1::2], strict=False)]

    def start_watchdog(self):
        self.watchdog.append(("start", self.now))

    def feed_watchdog(self):
        self.watchdog.append(("feed", self.now))

    def release_watchdog(self):
        self.watchdog.append(("release", self.now))


def cueing(**options):
    bench = Bench(WALK, board_class=Watched, **options).run(10)
    return bench.run_until(lambda: not bench.board.motor_pct).run_until(lambda: bench.board.motor_pct)


def board_that_raises(error):
    class Failing(Watched):
        def sleep_ms(self, ms):
            if self.motor_pct and self.now > 15_000:
                raise error
            super().sleep_ms(ms)

    return Failing(BytesIO(encoded_readings(WALK)))


def test_an_exception_stops_the_motor_saves_the_steps_and_restarts_the_board(capsys):
    board = board_that_raises(ZeroDivisionError())
    run(board, "ankle")
    assert (board.motor_pct, board.resets) == (0, 1)
    assert max(board.pulses_ms()) < 1500
    assert "ZeroDivisionError" in capsys.readouterr().out
    assert parse_board_log(board.storage.read("sessions/000001.log")).board.events.time_s[-1] > 14


def test_ctrl_c_stops_the_motor_and_leaves_the_repl_usable():
    board = board_that_raises(KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        run(board, "ankle")
    assert (board.motor_pct, board.resets, board.watchdog[-1][0]) == (0, 0, "release")


def test_the_motor_is_off_after_a_reset_that_caught_it_running():
    class Buzzing(VirtualBoard):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            self.motor_pct = 80

    assert Bench(WALK, board_class=Buzzing).board.motor_pct == 0


def test_the_watchdog_waits_ten_seconds_for_mpremote_and_is_then_fed_often():
    (first, started), *feeds = Bench(WALK, board_class=Watched, first_tick=0).run(20).board.watchdog
    assert first == "start" and 10_000 <= started < 10_100
    assert np.diff([started, *(tick for _, tick in feeds), 20_000]).max() < 100


def test_a_low_battery_stops_the_cue_until_it_is_charged_but_not_the_log():
    bench = cueing()
    bench.board.charge_pct = 4
    pulses = len(bench.run(12).board.pulses_ms())
    bench.board.charge_pct = 7
    assert len(bench.run(11).board.pulses_ms()) == pulses and bench.board.motor_pct == 0
    with bench.client() as client:
        assert "battery" in client.status()["warnings"][0]
    [logged] = bench.recordings()
    assert len(logged.board.motor) == pulses < len(logged.board.events.times("HS")) - 8


@pytest.mark.parametrize("silent", [False, True])
def test_a_sensor_that_stops_answering_is_retried_and_logged_as_a_gap(silent):
    bench = cueing()
    sensor, starts = bench.board.sensor, []
    working = sensor.read

    def broken(values):
        working(values)
        if silent:
            return -1
        raise OSError(5)

    def restart():
        starts.append(bench.board.now)
        while working(bench.controller.instrument.reading) >= 0:
            pass

    sensor.read, sensor.start = broken, restart
    assert bench.run(0.6).board.motor_pct == 0
    bench.run(4.4)
    with bench.client() as client:
        assert not client.status()["sensor_ok"] and "wires" in client.status()["warnings"][0]
        sensor.read = working
        bench.run(10)
        assert client.status()["sensor_ok"] and client.status()["sensor_faults"] == 1

    [logged] = bench.recordings()
    [(start_s, end_s)] = logged.board.gaps
    assert 4 <= len(starts) <= 7 and 5 <= end_s - start_s < 6.2
    assert sum(logged.board.events.times("HS") > end_s) >= 5


def test_a_board_with_no_sensor_still_answers_and_finds_it_later():
    class Unplugged(VirtualBoard):
        plugged = False

        def open_sensor(self, instrument):
            if not self.plugged:
                raise OSError("no IMU on the bus")
            return self.sensor

    bench = Bench(WALK, board_class=Unplugged).run(2)
    with bench.client() as client:
        assert "no IMU on the bus" in client.status()["warnings"][0]
        bench.board.plugged = True
        bench.run(2)
        assert client.status()["warnings"] == []


def test_a_failing_flash_does_not_stop_the_cue():
    class Worn(MemoryStorage):
        def append(self, name, pieces):
            raise OSError(5)

    bench = Bench(WALK, Worn(), board_class=Watched).run()
    assert bench.board.pulses_ms() == Bench(WALK, board_class=Watched).run().board.pulses_ms()
    with bench.client() as client:
        assert "refused" in client.status()["warnings"][0]


def test_want_of_memory_for_a_write_or_a_reply_does_not_stop_the_cue():
    class Crowded(MemoryStorage):
        def append(self, name, pieces):
            raise MemoryError

        def read(self, name, offset=0, length=-1):
            if name.startswith("sessions"):
                raise MemoryError
            return super().read(name, offset, length)

    bench = Bench(WALK, Crowded(), board_class=Watched).run()
    assert bench.board.pulses_ms() == Bench(WALK, board_class=Watched).run().board.pulses_ms()
    with bench.client() as client:
        with pytest.raises(Refused, match="short of memory"):
            client.read(1, 0, 100)
        assert "could not be logged" in client.status()["warnings"][0]


def test_a_session_that_cannot_be_measured_is_not_taken_for_empty_and_erased(tmp_path):
    class Flaky(MemoryStorage):
        def size(self, name):
            raise OSError(5)

    bench = Bench(WALK, Flaky()).run()
    with bench.client() as client, pytest.raises(Refused, match="flash failed"):
        download(client, tmp_path)
    assert bench.controller.sessions.saved_through == 0


def test_the_sensor_starts_afresh_after_the_radio_so_that_its_queue_has_not_overflowed():
    starts = []

    class SlowRadio(VirtualBoard):
        def open_links(self, firmware):
            self.sensor.start = lambda: starts.append(self.now)
            self.sleep_ms(1000)
            return []

    Bench(WALK, first_tick=0, board_class=SlowRadio)
    assert starts == [1000]


def test_slow_flash_and_a_download_do_not_move_the_cue(tmp_path):
    class Slow(MemoryStorage):
        def append(self, name, pieces):
            assert not busy.board.motor_pct
            super().append(name, pieces)
            busy.board.sleep_ms(160)

        def write(self, name, data):
            self.files.pop(name, None)
            self.append(name, [data])

    storage = Slow()
    storage.files["sessions/000001.log"] = bytearray(150_000)
    storage.files.update(Bench(WALK).board.storage.files)
    calm, busy = cueing().run(), cueing(storage=storage)
    send = busy.wire.send
    # As slow as a UART: the board stands still while a frame leaves.
    busy.wire.frame_bytes, busy.wire.send = 93, lambda frame: busy.board.sleep_ms(11) or send(frame)
    with busy.client() as client:
        assert download(client, tmp_path)[0].size_bytes == 150_000
    assert ticks_diff(busy.board.now, calm.board.switches[0]) > 20_000
    late_ms = [ticks_diff(*pair) for pair in zip(busy.run().board.switches, calm.board.switches, strict=True)]
    assert min(late_ms) >= 0 and max(late_ms) <= 11


def test_the_motor_is_cut_at_three_seconds_whatever_the_detector_wants():
    bench = Bench(WALK, board_class=Watched)
    bench.controller.instrument.update = lambda _: setattr(bench.controller.instrument, "motor", True)
    [pulse_ms] = bench.run(10).board.pulses_ms()
    assert 2800 < pulse_ms <= 3000


@given(st.integers(0, 2**32), st.sampled_from([5, 10, 50, 240]), st.floats(0, 2000))
def test_no_input_keeps_the_motor_on_past_three_seconds(seed, interval_ms, spread_dps):
    random = np.random.default_rng(seed)
    steps = int(random.integers(300, 400))
    intervals_s = np.where(random.random(500) < 0.02, random.uniform(0, 5, 500), interval_ms / 1000)
    time_s = np.append(WALK.time_s[:steps], WALK.time_s[steps] + np.cumsum(intervals_s))
    held = np.repeat(random.normal(0, spread_dps, (6, 500)), random.integers(1, 200, 500), axis=1)[:, :500]
    channels = {
        name: np.append(values[:steps], row) for (name, values), row in zip(WALK.channels.items(), held, strict=True)
    }
    board = Bench(Recording("ankle", time_s, channels), board_class=Watched).run().run(4).board
    assert board.switches and max(board.pulses_ms()) <= 3000 and board.motor_pct == 0
