"""Frames as lines on the REPL's serial port. Ctrl-C keeps working, as no line holds it."""

from firmware.interfaces import Link
from gaitcore import const, frames

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_LONGEST_LINE_BYTES = 256
_BYTES_AT_A_TIME = const(24)  # A whole request would hold up a sample for several milliseconds.
_BLOCKED_MS = const(400)
_HASH, _NEWLINE = 35, 10


class LineLink(Link):
    """Subclasses supply the port."""

    wired = True
    frame_bytes = 93  # As a line it fits a UART's 128-byte queue, and leaves in 11 ms at 115200 baud.

    def __init__(self) -> None:
        self._line = bytearray(_LONGEST_LINE_BYTES)
        self._size = 0

    def read_byte(self) -> int:
        """-1 if none has come."""
        raise NotImplementedError

    def write(self, line: bytes) -> bool:
        raise NotImplementedError

    def receive(self) -> "bytes | None":
        byte = self.read_byte()
        self.connected = 0x20 < byte < 0x7F  # Printable. A sleeping board hears only scraps, and they must wake it.
        return None if byte < 0 else self._read_line(byte)

    def _read_line(self, byte: int) -> "bytes | None":
        allowance = _BYTES_AT_A_TIME
        while byte >= 0:
            if byte == _NEWLINE:
                size, self._size = self._size, 0
                return frames.from_line(bytes(self._line[:size]))
            if byte == _HASH or self._size == _LONGEST_LINE_BYTES:
                self._size = 0
            self._line[self._size] = byte
            self._size += 1
            allowance -= 1
            byte = self.read_byte() if allowance else -1
        return None

    def send(self, frame: bytes) -> bool:
        return self.write(frames.to_line(frame))


class SerialLink(LineLink):
    def __init__(self) -> None:
        import select
        import sys
        import time

        super().__init__()
        self._input = sys.stdin.buffer
        self._output = sys.stdout.buffer
        self._byte = bytearray(1)
        self._poller = select.poll()
        self._poller.register(sys.stdin, select.POLLIN)
        self._room = select.poll()
        self._room.register(sys.stdout, select.POLLOUT)
        self._tells_of_room = False
        self._time: Any = time
        self._is_unread = False

    def read_byte(self) -> int:
        for _ in self._poller.ipoll(0):
            if self._input.readinto(self._byte):
                self._is_unread = False
                return self._byte[0]
        return -1

    def write(self, line: bytes) -> bool:
        """A USB port that is open but not read holds each write for half a second.

        A UART never reports room, and an ESP32 always does. So after one such write, all is dropped until the laptop
        speaks again, and a stream that nobody reads runs out.
        """
        if self._is_unread:
            return True
        if self._room.poll(0):
            self._tells_of_room = True
        elif self._tells_of_room:
            return False
        started = self._time.ticks_ms()
        self._output.write(line)
        self._is_unread = self._time.ticks_diff(self._time.ticks_ms(), started) >= _BLOCKED_MS
        return True
