"""The whole firmware on a virtual board: under CPython with a clock that the test moves, or under MicroPython."""

import json
import queue
from collections import deque
from io import BytesIO
from pathlib import Path

from firmware.interfaces import Link
from firmware.main import Firmware
from firmware.unflashed.virtual import VirtualBoard
from gaitcore.ticks import TICKS_MAX
from gaithost.devices.client import Client
from gaithost.devices.link import LinkLost
from gaithost.readers.board_log import parse_board_log
from gaithost.simulation.board import starting_settings
from gaithost.simulation.playback import readings_of
from tests.support.micropython import run_micropython, run_wasm

ON_BOARD = Path(__file__).with_name("on_board")


def encoded_readings(recording):
    reading = Firmware(VirtualBoard(BytesIO()), recording.instrument).controller.instrument.reading
    return readings_of(recording).encoded(reading.typecode, len(reading))


class Bench:
    """A board whose time stands still, except in `run` and while a client waits for a reply."""

    def __init__(self, recording, storage=None, first_tick=TICKS_MAX - 5000, board_class=VirtualBoard):
        self.board = board_class(BytesIO(encoded_readings(recording)), storage, first_tick)
        self.wire = Wire(self)
        self.board.links = [self.wire]
        self.firmware = Firmware(self.board, recording.instrument)
        self.controller = self.firmware.controller
        self.controller.change_settings(starting_settings(recording))

    def run(self, seconds=None):
        self.board.play(self.firmware, -1 if seconds is None else round(seconds * 1000))
        return self

    def run_until(self, condition):
        for _ in range(100_000):
            if condition():
                return self
            self.run(0.01)
        raise AssertionError("It never happened.")

    def client(self):
        self.wire.connection += 1
        self.wire.laptop = Laptop(self.wire)
        return Client(self.wire.laptop)

    def logs(self):
        self.controller.shut_down()
        return [bytes(data) for name, data in sorted(self.board.storage.files.items()) if name.startswith("sessions")]

    def recordings(self):
        return [parse_board_log(data) for data in self.logs()]


class Wire(Link):
    """`spoil` takes each frame, in either direction, and returns what arrives, or None."""

    wired = True
    frame_bytes = 244

    def __init__(self, bench):
        self.bench, self.laptop, self.spoil = bench, None, lambda frame: frame
        self.requests, self.sent = deque(), []

    def receive(self):
        return self.requests.popleft() if self.requests else None

    def send(self, frame):
        assert len(frame) <= self.frame_bytes
        self.sent.append(frame)
        if self.laptop and (frame := self.spoil(frame)):
            self.laptop.arrived.put(frame)
        return True


class Laptop:
    name = "the bench"
    patience_s = 0.01

    def __init__(self, wire):
        self.wire, self.arrived = wire, queue.SimpleQueue()

    def send(self, frame):
        wire = self.wire
        if wire.laptop is not self:
            raise LinkLost("The wire was pulled.")
        if frame := wire.spoil(frame):
            wire.requests.append(frame)
        sent = len(wire.sent)
        while wire.bench.firmware.step():
            pass
        if len(wire.sent) == sent:  # It may be waiting for the motor.
            wire.bench.run_until(wire.bench.controller.can_stall)

    def receive(self, timeout_s):
        try:
            arrived = self.arrived.get(timeout=timeout_s)
        except queue.Empty:
            return None
        if isinstance(arrived, LinkLost):
            raise arrived
        return arrived

    def close(self):
        pass


def log_under_cpython(recording):
    """The log of the whole firmware, with raw samples."""
    bench = Bench(recording, first_tick=0)
    bench.controller.record(None)
    [data] = bench.run().logs()
    return data


def log_under_micropython(recording, folder):
    """The same from real MicroPython, in a heap of 152 KB and across the ticks' wrap."""
    (folder / "readings").write_bytes(encoded_readings(recording))
    run_micropython(ON_BOARD / "play.py", recording.instrument, json.dumps(starting_settings(recording)), cwd=folder)
    [path] = (folder / "sessions").iterdir()
    return path.read_bytes()


def samples_with_heap_locked(recording, samples):
    """How many the 32-bit build handled. It fails if anything but a flash write allocates."""
    arguments = (recording.instrument, json.dumps(starting_settings(recording)), samples)
    return int(run_wasm(ON_BOARD / "locked_heap.py", *arguments, files={"readings": encoded_readings(recording)}))
