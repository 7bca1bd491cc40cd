"""The ankle board on a modelled port that refuses to sleep with its radio or motor on."""

from functools import cache

import numpy as np
import pytest

from firmware.protocol.serial import LineLink
from gaithost.analysis.ankle.replay import replay
from gaithost.recording import Recording
from gaithost.simulation import ankle
from tests.support.hardware import chips
from tests.support.hardware.worn_board import BUTTON, CHANNELS, USB, WornBoard, rows_of, turning_over

RADIO_S = 600


@cache
def walk():
    return rows_of(ankle.generate(8))


def asleep(board):
    board.rest(RADIO_S + 5)
    assert not board.port.radio.is_on
    return board


def share_of(board, state, action):
    board.port.spent_ms.clear()
    action()
    spent_ms = board.port.spent_ms
    return sum(ms for key, ms in spent_ms.items() if key[0] == state) / spent_ms.total()


def rattles(board, since_ms):
    """The pulses' count, which must all be far quicker than steps."""
    pulses_ms = np.array([pulse for pulse in board.pulses_ms() if pulse[0] > since_ms])
    assert np.diff(pulses_ms.ravel()).max(initial=0) < 130
    return len(pulses_ms)


@pytest.mark.parametrize(
    ("name", "imu"), [("esp32-s3", chips.Lsm6dsox), ("esp32", chips.Mpu6050), ("nano-rp2040-connect", chips.Lsm6dsox)]
)
def test_it_sleeps_at_rest_and_cues_the_first_steps_as_a_board_that_never_slept(name, imu):
    with WornBoard(name, imu) as board:
        asleep(board.move(walk()))
        assert share_of(board, "light sleep", lambda: board.run(3)) > 0.94
        start_ms = board.now_ms
        assert share_of(board, "running", lambda: board.move(walk())) < 0.35
        assert board.port.mhz == (125 if "rp2040" in name else 80)
        board.run(3).controller.new_session()
    rows = np.array([*walk(), *[(0, 0, 0, *walk()[-1][3:])] * 5000, *walk()])[::5]
    awake = Recording("ankle", np.arange(len(rows)) / 100, dict(zip(CHANNELS, rows.T, strict=True)))
    second_s = (len(walk()) + 5000) / 500
    due_ms = [1000 * (at_s - second_s) for pulse in replay(awake).motor if pulse[0] > second_s for at_s in pulse]
    edges_ms = [at_ms - start_ms for at_ms in board.port.motor_edges_ms if at_ms > start_ms]
    assert len(due_ms) >= 8 and edges_ms[: len(due_ms)] == pytest.approx(due_ms, abs=30)
    assert not any(logged.board.gaps for logged in board.recordings())


def test_a_raw_recording_misses_no_still_sample_and_keeps_the_radio_on():
    with WornBoard() as board:
        with board.run(5).client() as client:
            client.record(6)
        board.run(7)
        assert board.rest(RADIO_S - 5).port.radio.is_on
    assert np.diff(board.recordings()[0].time_s).max() < 0.02


@pytest.mark.parametrize(("turn_s", "pause_s"), [(0.4, 0.3), (0.8, 0.5), (1.8, 0.3)])
def test_turning_it_over_four_times_is_no_step_and_wakes_the_radio_for_ten_minutes(turn_s, pause_s):
    with WornBoard() as board:
        counted = asleep(board.move(walk())).controller.instrument.summary()
        assert board.move(turning_over(4, turn_s, pause_s)).run(5).port.radio.is_advertising
        assert board.controller.instrument.summary() == counted
        assert board.rest(RADIO_S - 20).port.radio.is_on and not board.rest(30).port.radio.is_on


def test_fewer_or_leisurely_turns_wake_nothing():
    with WornBoard() as board:
        asleep(board).move(turning_over(2)).run(4).move(turning_over(4, pause_s=3.5))
        assert not board.run(1).port.radio.is_on


def test_the_button_wakes_the_radio_and_is_answered():
    with WornBoard() as board:
        since_ms = asleep(board).now_ms
        board.port.levels[BUTTON] = 0
        board.run(0.3).port.levels.clear()
        assert board.run(2).port.radio.is_advertising and rattles(board, since_ms) == 2


@pytest.mark.parametrize("name", ["esp32-s3", "nano-rp2040-connect"])
def test_usb_power_or_a_usb_host_keeps_it_awake(name):
    with WornBoard(name) as board:
        asleep(board).port.levels[USB] = 1
        assert board.rest(2 * RADIO_S).port.radio.is_advertising
        board.port.levels.clear()
        asleep(board).port.has_usb_host = True
        assert board.run(2).port.radio.is_advertising


def test_the_radio_stays_on_by_setting_and_while_a_laptop_holds_it():
    with WornBoard() as board:
        with board.run(1).client() as client:
            assert client.configure(radio="always")["radio"] == "always"
        assert board.rest(3 * RADIO_S).port.radio.is_advertising
        board.controller.change_settings({"radio": "on_demand"})
        board.wire.wired, board.wire.connected = False, True
        assert board.run(1).port.radio.is_on


def test_a_low_battery_is_told_once_and_never_during_a_walk():
    with WornBoard() as board:
        asleep(board).move(walk()[:2000])
        board.port.battery_mv = 3700
        since_ms = board.move(walk()[2000:]).move(walk()).now_ms
        assert min(np.diff(board.pulses_ms()).ravel()) > 200
        board.run(3).rest(600)
        assert rattles(board, since_ms + 2500) == 8


@pytest.mark.parametrize("name", ["esp32-s3", "nano-rp2040-connect"])
def test_a_flat_battery_closes_the_log_and_the_clock_runs_on_until_it_is_charged(name):
    with WornBoard(name) as board:
        with board.run(1).client() as client:
            client.set_clock()
        set_at_ms, set_to_ms = board.now_ms, board.controller.clock.unix_ms(board.firmware.board.ticks_ms())
        since_ms = asleep(board.move(walk())).now_ms
        board.port.battery_mv = 3550
        board.run(120)
        assert rattles(board, since_ms) == 8
        [logged] = board.recordings()
        assert not logged.warnings and not board.imu.rate_hz()
        assert share_of(board, "running", lambda: board.run(3600)) < 0.01 and not board.port.radio.is_on

        board.port.battery_mv = 3900
        board.run_until(lambda: board.firmware and board.imu.rate_hz())
        pulses = len(board.pulses_ms())
        with board.move(walk()).run(3).client() as client:
            assert client.status()["unix_ms"] - set_to_ms == pytest.approx(board.now_ms - set_at_ms, abs=3000)
        assert len(board.pulses_ms()) > pulses + 2


def test_a_board_that_looks_flat_at_power_on_can_be_reached_and_stays_awake_on_usb():
    with WornBoard() as board:
        board.port.battery_mv = 3400
        board.lose_power(1)
        with board.rest(50).client() as client:
            assert "battery" in client.status()["warnings"][0]
        board.port.levels[USB] = 1
        assert board.rest(3000).port.radio.is_advertising


def test_a_scrap_of_a_line_on_the_cable_counts_as_a_laptop_but_a_dead_line_does_not():
    link = LineLink()
    for byte, is_laptop in ((-1, False), (0, False), (255, False), (ord("Q"), True), (-1, False)):
        link.read_byte = iter([byte, -1]).__next__
        assert (link.receive(), link.connected) == (None, is_laptop)
