"""MicroPython: plays `readings` through the whole firmware, into the present folder, starting just before the wrap.

Arguments: instrument, settings as JSON. Prints the least free heap seen after a collection.
"""

import gc
import json
import os
import sys

from firmware.main import Firmware
from firmware.storage import Storage
from firmware.virtual import VirtualBoard
from gaitcore.ticks import TICKS_MAX


class Board(VirtualBoard):
    least_free = 1 << 29

    def collect_garbage(self):
        gc.collect()
        self.least_free = min(self.least_free, gc.mem_free())


with open("readings", "rb") as readings:
    board = Board(readings, Storage(os.getcwd()), TICKS_MAX - 15_000)
    firmware = Firmware(board, sys.argv[1])
    firmware.controller.change_settings(json.loads(sys.argv[2]))
    firmware.controller.record(None)
    board.play(firmware)
    firmware.controller.shut_down()
assert board.now < TICKS_MAX // 2, "the ticks did not wrap"
print(board.least_free)
