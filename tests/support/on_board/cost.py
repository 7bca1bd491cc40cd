"""32-bit MicroPython: runs the main loop over `/readings` with the heap locked, so that any allocation raises.

Only flash writes may allocate. Arguments: instrument, settings as JSON, samples, "raw" or "steps", and what to run:
"sensor" (the stand-in sensor alone), "sample" (the pass that takes a sample to the detector, motor and log),
or "loop" (that, and an idle pass with its chores, flash writes and the serial link).
"""

import gc
import json
import sys

import micropython

from firmware.main import Firmware
from firmware.protocol.serial import SerialLink
from firmware.storage import log as session_log
from firmware.unflashed.memory_storage import MemoryStorage
from firmware.unflashed.virtual import VirtualBoard
from gaitcore.ticks import TICKS_MAX

name, settings, samples, logged, extent = sys.argv[1:]


class Discarding(MemoryStorage):
    def append(self, name, pieces):
        for _ in pieces:
            pass


def unlocked_write(now):
    micropython.heap_unlock()
    write(now)
    micropython.heap_lock()


def run(count):
    sensor, reading, detection = board.sensor, controller.instrument.reading, controller.detection
    micropython.heap_lock()
    for _ in range(count):
        board.now = sensor.due
        if extent == "sensor":
            sensor.read(reading)
        elif extent == "sample":
            detection.poll()
        else:
            firmware.step()
            firmware.step()
    micropython.heap_unlock()
    assert not sensor.resting, "the recording is too short"


gc.disable()
with open("/readings", "rb") as readings:
    board = VirtualBoard(readings, Discarding(), TICKS_MAX - 20_000)
    board.sensor.may_lack_channels = False
    board.links = [SerialLink()]
    if extent != "loop":  # Nothing is written then, so the log has to hold it all.
        session_log._HELD_SAMPLE_BYTES = 1 << 20
        session_log._HELD_ROW_BYTES = 1 << 16
    firmware = Firmware(board, name)
    controller = firmware.controller
    controller.change_settings(json.loads(settings))
    controller.detection.recording = logged == "raw"
    log = controller.output.log
    write, log.write_due = log.write_due, unlocked_write
    firmware.step()  # The poller makes its one result on first use.
    firmware.step()
    run(int(samples))
