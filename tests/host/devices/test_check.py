"""`gaithost device check`, with a person who does as asked and a gyro that may be off."""

import json

import numpy as np
import pytest

from firmware.protocol import stopwatch
from gaithost.devices import check
from gaithost.devices.check import findings
from gaithost.devices.client import Client
from gaithost.errors import DeviceError
from gaithost.recording import Recording
from gaithost.simulation import hips
from gaithost.simulation.board import SimulatedBoard
from tests.support.boards import Bench
from tests.support.command import gaithost_here

TIME_S = np.arange(0, 30, 0.01)
UP = np.array([0.0, 0.6, -0.8])


def on_a_table(gyro_gain):
    """Askew, with an offset; turned once round between 15 s and 19 s."""
    rate_dps = gyro_gain * np.outer(UP, np.where((TIME_S >= 15) & (TIME_S < 19), -90.0, 0)) + 1.5
    channels = {f"gyro_{axis}_dps": rate_dps[index] for index, axis in enumerate("xyz")}
    channels |= {f"acc_{axis}_g": np.full(len(TIME_S), UP[index]) for index, axis in enumerate("xyz")}
    return Recording("ankle", TIME_S, channels, leg="left")


class Person:
    def __init__(self, bench):
        self.bench = bench

    def do(self, instruction):
        if instruction.startswith("Turn"):
            self.bench.run(12)

    def confirm(self, question):
        if "feel" in question:
            return self.bench.board.motor_pct > 0
        return False if "voltmeter" in question else None


@pytest.mark.parametrize(("gyro_gain", "verdict"), [(1.0, "ok"), (0.872, "failed")])
def test_the_gyro_is_measured_and_nothing_of_the_check_stays_on_the_board(gyro_gain, verdict):
    bench = Bench(on_a_table(gyro_gain))
    bench.controller.record(500)
    bench.run(1)
    with bench.client() as client:
        before = client.sessions(close=True)
        found = {finding.check: finding for finding in check.measure(client, Person(bench), bench.run)}
        assert before and client.sessions(close=True) == before and not client.status()["recording"]
    assert (found["Gyro scale"].verdict, found["Gyro scale"].value) == (verdict, pytest.approx(360 * gyro_gain, abs=2))
    assert (found["Sensor rate"].value, found["Gravity"].value) == pytest.approx((100, 1), abs=0.01)
    assert found["Motor"].verdict == "ok" and found["Link speed"].value > 0
    assert found["Loop time"].verdict == "not checked"


def test_a_board_that_is_recording_is_left_alone():
    bench = Bench(on_a_table(1))
    bench.controller.record(None)
    with bench.client() as client, pytest.raises(DeviceError, match="is recording"):
        check.measure(client, None)


def test_what_was_skipped_does_not_count_as_passed():
    verdicts = {finding.check: finding.verdict for finding in check.go_through_list("hips", Person(None))}
    assert verdicts.pop("Battery gauge") == "failed" and set(verdicts.values()) == {"not checked"}
    assert "Cue" not in verdicts


def test_the_stopwatch_tells_work_from_waiting(monkeypatch):
    class Loop:
        now_us = (1 << 30) - 20_000

        def wait(self, ms, unattended):
            self.now_us += 1000 * ms

        def poll(self):
            self.now_us += 2000
            return True

    loop = Loop()
    monkeypatch.setattr(stopwatch.time, "ticks_us", lambda: loop.now_us % (1 << 30), raising=False)
    watch = stopwatch.Stopwatch(loop, loop)
    for turn in range(100):
        loop.poll()
        loop.now_us += 300_000 if turn == 50 else 0
        loop.wait(5, False)
    reply = {"timing": watch.stop(), "free_heap_bytes": 9000, "system_free_bytes": None}
    loop_time, pause, heap = findings.of_loop(reply, simulated=False)
    assert (loop_time.verdict, loop_time.value) == ("ok", 2) and "awake 50%" in loop_time.text
    assert (pause.verdict, pause.value, heap.verdict) == ("failed", 300, "failed")


def test_the_report_holds_nothing_of_the_patient(monkeypatch):
    monkeypatch.setattr(check, "LYING_S", 0.5)
    with SimulatedBoard(hips.generate(10), settings={"weight_kg": 83.25}) as board:
        monkeypatch.setattr("gaithost.devices.connect.connect", lambda *_: Client(board.connect()))
        report = gaithost_here("device", "check", "--quick").stdout
        rows = [json.loads(line) for line in gaithost_here("device", "check", "--quick", "--json").stdout.splitlines()]
    assert "Sensor rate     ok           100.0 Hz" in report and len(rows) == len(report.splitlines())
    assert not any(private in report + str(rows) for private in ("83.25", board.hardware.id, "steps:", "session"))
