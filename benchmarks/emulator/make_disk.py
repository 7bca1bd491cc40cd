"""MicroPython: makes a FAT volume, `disk`. Arguments: its size in MB, then what to copy into it from `files`.

That takes a moment, where `gaithost flash` would take a minute of the emulator's time.
"""

import os
import sys

import vfs

BLOCK_BYTES = 4096
BLOCKS = int(sys.argv[1]) * 256
BLOCK_COUNT, BLOCK_SIZE = 4, 5


class Disk:
    def __init__(self) -> None:
        self.file = open("disk", "w+b")  # noqa: SIM115

    def readblocks(self, block: int, buffer: bytearray) -> None:
        self.file.seek(block * BLOCK_BYTES)
        self.file.readinto(buffer)

    def writeblocks(self, block: int, buffer: bytearray) -> None:
        self.file.seek(block * BLOCK_BYTES)
        self.file.write(buffer)

    def ioctl(self, operation: int, _: int) -> int:
        return {BLOCK_COUNT: BLOCKS, BLOCK_SIZE: BLOCK_BYTES}.get(operation, 0)


disk = Disk()
vfs.VfsFat.mkfs(disk)
vfs.mount(vfs.VfsFat(disk), "/board")
for path in sys.argv[2:]:
    if os.stat("files/" + path)[0] & 0x4000:
        os.mkdir("/board/" + path)
    else:
        with open("files/" + path, "rb") as source, open("/board/" + path, "wb") as copy:
            copy.write(source.read())
