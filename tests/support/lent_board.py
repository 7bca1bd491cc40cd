"""The real firmware on a board that changes hands, with a clock that the test moves and a list of who wore it when."""

import random
from datetime import timedelta
from io import BytesIO

from firmware.main import Firmware
from firmware.unflashed.virtual import VirtualBoard
from gaitcore.ticks import ticks_add
from gaithost.devices.link import LinkLost
from gaithost.errors import DeviceError
from gaithost.readers.board_log import header_of, parse_board_log
from gaithost.simulation.memory_link import BoardEnd, LaptopEnd
from gaithost.simulation.playback import Player, readings_of
from tests.support.clinic import walk


class LentBoard:
    def __init__(self, clock, board_id):
        self.clock, self.id, self.in_range = clock, board_id, True
        self._chance = random.Random(board_id)
        self.worn = []
        """Who walked, from when to when."""
        self._storage, self._powered_at, self._logs = None, {}, {}
        self.lose_power()

    def lose_power(self):
        self._board = board = VirtualBoard(BytesIO(), self._storage)
        board.id, self._storage = self.id, board.storage

        self._end = _CountingEnd()
        board.links = [self._end]
        board.sensor = self._player = Player(board, readings_of(walk()))
        self._firmware = Firmware(board, "ankle")
        self._powered_at[self._firmware.controller.boot_id] = self.clock.at
        reading = memoryview(self._firmware.controller.instrument.reading)
        self._player.load(reading.format, len(reading))
        self._player.resting = True

    def carry(self, wearer):
        """A few steps."""
        start = self.clock.at
        self._player.play_from(self._chance.randrange(3000, 12_000), repeating=False)  # No two walks are alike.
        self._run(5000)
        self._player.resting = True
        self.worn.append((wearer, start, self.clock.at))
        self.rest(4)

    def rest(self, seconds):
        self._run(50)
        self._board.now = ticks_add(self._board.now, round(seconds * 1000))
        self.clock.advance(timedelta(seconds=seconds))
        self._run(100)

    def connect(self):
        if not self.in_range:
            raise DeviceError("The board is out of range.")
        self._end.laptop = _Link(self)
        return self._end.laptop

    def logs(self):
        """By number, each with the time at which it truly began. Those that were erased too."""
        for name, content in self._storage.files.items():
            if name.startswith("sessions/") and self._logs.get(name, (0,))[0] != len(content):
                header, log = header_of(bytes(content)), parse_board_log(bytes(content))
                start = self._powered_at[header["boot"]] + timedelta(milliseconds=header["uptime_ms"])
                self._logs[name] = len(content), header["session"], start, log
        return {number: (start, log) for _, number, start, log in self._logs.values()}

    def _run(self, duration_ms):
        self._board.play(self._firmware, duration_ms)
        self.clock.advance(timedelta(milliseconds=duration_ms))


class _CountingEnd(BoardEnd):
    sent = 0

    def send(self, frame):
        self.sent += 1
        return super().send(frame)


class _Link(LaptopEnd):
    """The board runs until it has answered."""

    def __init__(self, board):
        super().__init__(lambda: None)
        self._board = board

    def send(self, frame):
        end = self._board._end
        if not self._board.in_range or end.laptop is not self:
            raise LinkLost("The board is out of range.")
        super().send(frame)
        sent = end.sent
        for duration_ms in (0, *[50] * 200):
            if end.sent == sent:
                self._board._run(duration_ms)
