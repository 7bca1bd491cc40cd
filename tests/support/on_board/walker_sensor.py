"""32-bit MicroPython: reads rows through the walker's real drivers with the heap locked, and prints the last."""

import sys
from array import array

import micropython

from gaitcore.ticks import TICKS_MAX, ticks_add


class Parts:
    """The board and everything on it, with readings near the ends of their ranges."""

    period_us = 10_000
    overruns = 0

    def __init__(self):
        self.now = TICKS_MAX - 500
        self.pulses = 0

    def ticks_ms(self):
        self.pulses = 0
        return self.now

    def disable_irq(self):
        return 0

    def enable_irq(self, state):
        pass

    def __call__(self, level=0):
        self.pulses += level
        return 0 if self.pulses < 2 or self.pulses == 24 else 1

    def read_u16(self):
        return 65535

    def readfrom_mem_into(self, address, register, buffer):
        for index in range(len(buffer)):
            buffer[index] = 0x3D if register == 0x0F else 0x7F

    def read(self, values, recount):
        return 0

    def part(self, *_):
        return self

    def pin(self, role, output):
        if output and role != "cells_clock":
            raise OSError
        return self

    analog = i2c = imu = start = writeto_mem = part


sys.modules["machine"] = parts = Parts()

from firmware.instruments.walker.sensor import PLACES, WalkerSensor  # noqa: E402


def read_rows(sensor, row):
    sensor.read(row)
    micropython.heap_lock()
    for _ in range(1200):
        parts.now = ticks_add(parts.now, 10)
        assert sensor.read(row) >= 0
    micropython.heap_unlock()
    print(*row)


walker = WalkerSensor(parts)
walker.start()
read_rows(walker, array("i", [0] * PLACES))
