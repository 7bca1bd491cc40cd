"""Runs the ankle's real loop and IMU driver over `readings`, and prints how many turns asked anything of the heap.

That counts the frame of a function that is too large for the stack. Such a frame is freed at once, and comes from the
stack after all while the heap is locked, so no other measure shows it.
"""

import struct
import sys

import micropython

from firmware.drivers.any_imu import AnyImu
from firmware.main import Firmware
from firmware.unflashed.virtual import VirtualBoard

IS_LSM6DSOX = sys.argv[1] == "lsm6dsox"


def as_read(counts):
    if IS_LSM6DSOX:
        gyro, acc = [count * 10 // 7 for count in counts[:3]], [count * 250 // 61 for count in counts[3:]]
        return struct.pack("<BhhhBhhh", *([8] + gyro + [16] + acc))  # noqa: RUF005
    return struct.pack(">6h", *([count * 4 for count in counts[3:]] + [count * 41 // 25 for count in counts[:3]]))


class Bus:
    def __init__(self):
        with open("readings", "rb") as file:
            data = file.read()
        self.samples = [as_read(struct.unpack_from("<6h", data, at)) for at in range(4, len(data), 18)]
        self.next = self.glances = 0

    def writeto_mem(self, address, register, data):
        self.next = board.now // 10

    def readfrom_mem_into(self, address, register, buffer):
        if register == 0x78 or register == 0x74:
            self.copy(self.samples[min(self.next, len(self.samples) - 1)], 0, buffer)
            self.next += 1
        elif register == 0x3A:
            buffer[0] = 2 * (board.now // 10 - self.next)
        elif register == 0x72:
            buffer[0], buffer[1] = 0, 12 * (board.now // 10 - self.next)
        elif len(buffer) == 6:
            self.glances += 1
            self.copy(self.samples[-1], NEWEST_AT[register], buffer)
        else:
            buffer[0] = IDENTITIES.get(register, 0)

    def copy(self, source, start, buffer):
        for index in range(len(buffer)):
            buffer[index] = source[start + index]


class Board(VirtualBoard):
    def imu(self):
        return AnyImu(bus)

    def open_sensor(self, instrument):
        return instrument.open_sensor(self)


NEWEST_AT = {0x22: 1, 0x28: 8, 0x3B: 0, 0x43: 6}
IDENTITIES = {0x0F: 0x6C} if IS_LSM6DSOX else {0x75: 0x68}
bus = Bus()
board = Board(open("readings", "rb"))  # noqa: SIM115
firmware = Firmware(board, "ankle")
turn, turns, allocating = firmware.turn, 0, 0
while board.now < 10 * len(bus.samples) + 6000:
    before = micropython.mem_total()
    turn()
    turns += 1
    allocating += micropython.mem_total() != before
print(turns, allocating, firmware.controller.instrument.summary()["heel_strikes"], bus.glances)
