"""MicroPython: cuts the power at every flash operation of a scenario, on a real file system, and boots each result.

Arguments: "littlefs", "fat", "fat-512" or "plain-fat", and "recording", "settings" or "erase".
Prints, as JSON lines, the files before and after the scenario and then what each cut left.
"""

import json
import sys
from binascii import crc32, hexlify
from io import BytesIO

import vfs

from firmware.main import Firmware
from firmware.storage import Storage
from firmware.storage.fat import FatStorage
from firmware.unflashed.virtual import VirtualBoard

file_system, scenario = sys.argv[1:]
FORMAT = vfs.VfsLfs2 if file_system == "littlefs" else vfs.VfsFat
STORAGE = FatStorage if file_system.startswith("fat") else Storage
SECTOR = 4096
SECTORS = 512 if file_system == "littlefs" else 704
BLANK = b"\xff" * SECTOR


class Flash:
    """NOR flash. It notes each erase and program as the sector's content after it, and as left half done."""

    def __init__(self, sectors):
        self.sectors, self.operations, self.board = dict(sectors), [], None

    def readblocks(self, number, buffer, offset=0):
        for at in range(0, len(buffer), SECTOR):
            size = min(SECTOR, len(buffer) - at)
            buffer[at : at + size] = self.sectors.get(number + at // SECTOR, BLANK)[offset : offset + size]

    def writeblocks(self, number, buffer, offset=None):
        if offset is not None:
            self.change(number, offset, bytes(buffer))
            return
        for at in range(0, len(buffer), SECTOR):
            self.change(number + at // SECTOR, 0, BLANK)
            self.change(number + at // SECTOR, 0, bytes(buffer[at : at + SECTOR]))

    def ioctl(self, operation, argument):
        if operation == 6:
            self.change(argument, 0, BLANK)
        return {4: SECTORS, 5: SECTOR}.get(operation, 0)

    def change(self, number, offset, data):
        old = self.sectors.get(number, BLANK)
        whole, half = (old[:offset] + part + old[offset + len(part) :] for part in (data, data[: len(data) // 2]))
        self.sectors[number] = whole
        self.operations.append((number, half, whole, self.board.now if self.board else 0))


class SmallBlockFlash(Flash):
    """As the Nano ESP32's: blocks of 512 bytes, and a write erases and restores the rest of each sector it touches."""

    def readblocks(self, number, buffer):
        for at in range(0, len(buffer), 512):
            sector, offset = divmod(number * 512 + at, SECTOR)
            buffer[at : at + 512] = self.sectors.get(sector, BLANK)[offset : offset + 512]

    def writeblocks(self, number, buffer):
        position, data = number * 512, bytes(buffer)
        while data:
            sector, offset = divmod(position, SECTOR)
            part, data = data[: SECTOR - offset], data[SECTOR - offset :]
            old = self.sectors.get(sector, BLANK)
            self.change(sector, 0, BLANK)
            self.change(sector, 0, old[:offset] + part + old[offset + len(part) :])
            position += len(part)

    def ioctl(self, operation, argument):
        return {4: 8 * SECTORS, 5: 512}.get(operation, 0)


FLASH = SmallBlockFlash if file_system == "fat-512" else Flash
running = []


def boot(sectors, readings=b""):
    flash = FLASH(sectors)
    volume = FORMAT(flash)
    if running:
        # Left to the collector, it would be closed with the heap locked. `flash` has its copy, so this is never seen.
        storage = running.pop().storage
        if STORAGE is FatStorage:
            storage._file.close()
        vfs.umount("/flash")
    vfs.mount(volume, "/flash")
    flash.board = VirtualBoard(BytesIO(readings), STORAGE("/flash"))
    running.append(flash.board)
    return flash, flash.board, Firmware(flash.board, "ankle")


def logs(controller):
    sessions = controller.sessions
    return {str(n): sessions.read(n, 0, sessions.size(n)) for n in sessions.numbers if sessions.size(n)}


def walk(board, firmware, raw_ms, steps_ms):
    if raw_ms:
        firmware.controller.record(raw_ms)
    board.play(firmware, raw_ms + steps_ms)
    firmware.controller.shut_down()


def left_by(sectors):
    try:
        _, board, firmware = boot(sectors, READINGS)
        controller = firmware.controller
        found = logs(controller)
        state = {
            "logs": {n: hexlify(data).decode() if n not in earlier else crc32(data) for n, data in found.items()},
            "settings": controller.settings.values,
        }
        walk(board, firmware, 100, 0)
        state["next"] = [int(n) for n in logs(controller) if n not in found]
    except (OSError, UnicodeError) as error:
        return {"failed": repr(error)}
    return state


with open("readings", "rb") as file:
    READINGS = file.read()
blank = FLASH({})
FORMAT.mkfs(blank)
flash, board, firmware = boot(blank.sectors, READINGS)
firmware.controller.change_settings({"vibration_pct": 30, "leg": "left"})
walk(board, firmware, 2000, 6000)
firmware.controller.sessions.mark_saved(2)
earlier = logs(firmware.controller)
image = dict(flash.sectors)

flash, board, firmware = boot(image, READINGS)
if scenario == "recording":
    walk(board, firmware, 7000, 65_000)
elif scenario == "settings":
    firmware.controller.change_settings({"vibration_pct": 60, "leg": "right"})
else:
    firmware.controller.sessions.erase(2, False)
operations, finished = list(flash.operations), dict(flash.sectors)
print(json.dumps(left_by(image)))
print(json.dumps(left_by(finished)))
for number, half, whole, at_ms in operations:
    for content in (half, whole):
        image[number] = content
        state = left_by(image)
        state["at_s"] = at_ms / 1000
        print(json.dumps(state))
