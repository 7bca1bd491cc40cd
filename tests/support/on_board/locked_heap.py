"""32-bit MicroPython: runs the main loop over `/readings` with the heap locked, so that any allocation raises.

Only flash writes may allocate. Arguments: instrument, settings as JSON, samples. Prints how many it handled.
"""

import gc
import json
import sys

import micropython

from firmware.main import Firmware
from firmware.protocol.serial import SerialLink
from firmware.unflashed.memory_storage import MemoryStorage
from firmware.unflashed.virtual import VirtualBoard
from gaitcore.ticks import TICKS_MAX

name, settings, samples = sys.argv[1:]


class Discarding(MemoryStorage):
    def append(self, name, pieces):
        for _ in pieces:
            pass


def unlocked_write(now):
    micropython.heap_unlock()
    write(now)
    micropython.heap_lock()


def run(count):
    micropython.heap_lock()
    for _ in range(count):
        board.now = board.sensor.due
        firmware.step()
        firmware.step()
    micropython.heap_unlock()


gc.disable()
with open("/readings", "rb") as readings:
    board = VirtualBoard(readings, Discarding(), TICKS_MAX - 20_000)
    board.sensor.may_lack_channels = False
    board.links = [SerialLink()]
    firmware = Firmware(board, name)
    controller = firmware.controller
    controller.change_settings(json.loads(settings))
    controller.detection.recording = True
    log = controller.output.log
    write, log.write_due = log.write_due, unlocked_write
    firmware.step()  # The poller makes its one result on first use.
    firmware.step()
    before = controller.detection.samples
    run(int(samples))
    print(controller.detection.samples - before)
