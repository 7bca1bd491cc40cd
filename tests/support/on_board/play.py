"""MicroPython: plays `readings` through the whole firmware, into the present folder, starting just before the wrap.

Meanwhile a laptop streams and downloads. Arguments: instrument, settings as JSON.
Prints the least free heap seen after a collection.
"""

import gc
import json
import sys

from firmware.interfaces import Link
from firmware.main import Firmware
from firmware.storage import Storage
from firmware.unflashed.virtual import VirtualBoard
from gaitcore import frames
from gaitcore.ticks import TICKS_MAX

FIRST_TICK = TICKS_MAX - 15_000


class Board(VirtualBoard):
    least_free = 1 << 29

    def collect_garbage(self):
        gc.collect()
        self.least_free = min(self.least_free, gc.mem_free())


class Laptop(Link):
    frame_bytes = 1031
    asked = replies = 0

    def receive(self):
        if self.asked * 500 + 10_000 > (board.now - FIRST_TICK) & TICKS_MAX or not sessions.numbers:
            return None
        self.asked += 1
        command = ("status", "layout", "rules", "stream", "read", "checksum")[self.asked % 6]
        request = {"command": command, "on": True, "session": 1, "offset": 0, "length": 9000}
        return frames.encode(frames.REQUEST, self.asked & 255, json.dumps(request).encode())

    def send(self, frame):
        assert b'{"error"' not in frame, frame
        self.replies += frame[0] & 7 == frames.REPLY | frames.FINAL
        return True


with open("readings", "rb") as readings:
    board = Board(readings, Storage("."), FIRST_TICK)
    board.links = [Laptop()]
    firmware = Firmware(board, sys.argv[1])
    sessions = firmware.controller.sessions
    firmware.controller.change_settings(json.loads(sys.argv[2]))
    firmware.controller.record(None)
    board.play(firmware)
    firmware.controller.shut_down()
assert board.now < TICKS_MAX // 2, "the ticks did not wrap"
assert board.links[0].replies > 6, "the laptop was not answered"
print(board.least_free)
