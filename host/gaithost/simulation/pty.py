"""A pseudo-terminal that other programs open as if it were a USB serial port. POSIX only."""

import os
import select
import sys
import time

import numpy as np

from firmware.protocol.serial import LineLink
from gaithost.errors import UsageError
from gaithost.readers.plain_csv import csv_bytes
from gaithost.recording import Recording

_CSV_EVERY_S = 0.02


class Pty:
    def __init__(self) -> None:
        if sys.platform == "win32":
            raise UsageError("Windows has no virtual serial ports: use `gaithost demo`, which needs none.")
        import tty

        # Holding the far end keeps the port alive between the programs that open it.
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        self.port = os.ttyname(self._far)
        self._unsent = b""

    def wait_for_input(self, timeout_s: float) -> bool:
        return bool(select.select([self._near], [], [], timeout_s)[0])

    def read(self) -> bytes:
        try:
            return os.read(self._near, 4096)
        except BlockingIOError:
            return b""

    def write(self, data: bytes) -> bool:
        """Takes all of it, or none while the port is full."""
        if not self.drain():
            return False
        self._unsent = data
        self.drain()
        return True

    def drain(self) -> bool:
        try:
            while self._unsent:
                self._unsent = self._unsent[os.write(self._near, self._unsent) :]
        except BlockingIOError:
            return False
        return True

    def close(self) -> None:
        os.close(self._near)
        os.close(self._far)


class PtyLink(LineLink):
    """The firmware's serial link, on a pseudo-terminal."""

    frame_bytes = 1031

    def __init__(self, pty: Pty) -> None:
        super().__init__()
        self._pty = pty
        self._unread = bytearray()

    def take_input(self) -> None:
        self._unread += self._pty.read()

    def read_byte(self) -> int:
        self._pty.drain()
        return self._unread.pop(0) if self._unread else -1

    def write(self, line: bytes) -> bool:
        return self._pty.write(line)


def stream_csv(recording: Recording, pty: Pty) -> None:
    """Writes the rows in real time, round and round, as a third-party machine would. Never returns.

    The header comes again each second, for listeners that join late. Rows that nobody reads are dropped.
    """
    header, *lines = csv_bytes(recording).splitlines(keepends=True)
    values = [line.partition(b",")[2] for line in lines]
    period_s = float(recording.time_s[-1]) + 1 / (recording.rate_hz or 1)
    started_s, sent, header_second = time.perf_counter(), 0, -1
    while True:
        elapsed_s = time.perf_counter() - started_s
        if int(elapsed_s) != header_second and pty.write(header):
            header_second = int(elapsed_s)
        rounds, within_s = divmod(elapsed_s, period_s)
        due = int(rounds) * len(values) + int(np.searchsorted(recording.time_s, within_s, side="right"))
        places = (divmod(index, len(values)) for index in range(sent, due))
        pty.write(b"".join(b"%.4f,%s" % (n * period_s + recording.time_s[row], values[row]) for n, row in places))
        sent = due
        time.sleep(_CSV_EVERY_S)
