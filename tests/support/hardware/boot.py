"""Runs first in the unix MicroPython, and makes it a board: flash as `/`, the hardware asked for, then main.py."""

import json
import math
import os
import sys
import time

import chips
import fake_bluetooth
import fake_machine
import vfs

BLOCK_BYTES = 4096


class Flash:
    def __init__(self, path):
        self.file = open(path, "r+b")  # noqa: SIM115

    def readblocks(self, block, buffer, offset=0):
        self.file.seek(block * BLOCK_BYTES + offset)
        self.file.readinto(buffer)

    def writeblocks(self, block, buffer, offset=0):
        self.file.seek(block * BLOCK_BYTES + offset)
        self.file.write(buffer)

    def ioctl(self, operation, argument):
        if operation == 4:
            return self.file.seek(0, 2) // BLOCK_BYTES
        if operation == 6:
            self.writeblocks(argument, b"\xff" * BLOCK_BYTES)
        return BLOCK_BYTES if operation == 5 else 0


class Overlay:
    def __init__(self, real, **changes):
        self.real = real
        for name, value in changes.items():
            setattr(self, name, value)

    def __getattr__(self, name):
        return getattr(self.real, name)


def walking(index):
    """A shank's swing, a dip at heel strike and a deeper one at toe off, every 1.2 s."""
    phase = index % 125 / 125
    peaks = ((0.5, 0.09, 300), (0.72, 0.03, -110), (0.28, 0.06, -170), (0.0, 0.2, -40), (1.0, 0.2, -40))
    return 0, sum(top * math.exp(-(((phase - at) / width) ** 2)) for at, width, top in peaks), 0, 0, 0, 1


def add_hardware(setup):
    events = open(setup["events"], "a")  # noqa: SIM115
    imu = getattr(chips, setup["imu"])(walking)
    sys.modules["machine"] = fake_machine.make_machine(
        chips.Bus(imu), report=lambda *e: events.write(json.dumps(e) + "\n")
    )
    radio = None
    if "radio" in setup:
        from_air, to_air, enomem_every = setup["radio"]
        radio = fake_bluetooth.Radio(open(from_air, "rb"), open(to_air, "w"), enomem_every)  # noqa: SIM115
        sys.modules["bluetooth"] = fake_bluetooth.make_bluetooth(radio)
    last = [time.ticks_ms()]

    def ticks_ms():
        now = time.ticks_ms()
        if now != last[0]:
            imu.advance(now - last[0])
            last[0] = now
            if radio:
                radio.deliver_events()
        return now & 0x3FFFFFFF

    sys.modules["time"] = Overlay(time, ticks_ms=ticks_ms)


def mount(setup):
    if setup["file_system"] == "folder":
        disk = vfs.VfsPosix(setup["flash"])
    else:
        kind, flash = {"littlefs": vfs.VfsLfs2, "fat": vfs.VfsFat}[setup["file_system"]], Flash(setup["flash"])
        first = bytearray(2 * BLOCK_BYTES)
        flash.readblocks(0, first)
        if first == b"\xff" * len(first):
            kind.mkfs(flash)
        disk = kind(flash)
    vfs.umount("/")
    vfs.mount(disk, "/")
    os.chdir("/")
    sys.path[:] = ["", ".frozen", "/lib"]


def boot():
    with open("setup.json") as file:
        setup = json.load(file)
    if setup["imu"]:
        add_hardware(setup)
    if setup["machine"]:
        implementation = Overlay(sys.implementation, _machine=setup["machine"])
        sys.modules["sys"] = Overlay(sys, platform=setup["platform"], implementation=implementation)
    mount(setup)
    if setup["run_main"] and "main.py" in os.listdir():
        with open("main.py") as file:
            source = file.read()
        print("<main.py>", end="")
        exec(source, {"__name__": "__main__"})


boot()
