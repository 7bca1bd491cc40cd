"""The session log's format (docs/log-format.md), and the buffers that encode it without allocating."""

from array import array
from binascii import crc32
from io import BytesIO
from struct import pack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

MAGIC = b"GAITLOG"
VERSION = 1
BLOCK_MARK = 0xB7
BLOCK_HEAD = "<BBHi"
"""Mark, table, length of the payload, time in ms since the session's start."""

_PIECE_BYTES = 256

SAMPLES = 0
EVENTS = 1
MOTOR = 2
GAPS = 3
FIRST_INSTRUMENT_TABLE = 4
END = 254
HEADER = 255

MISSING = -32768
HS, TO, MS = 0, 1, 2
OWN_LEG, LEFT, RIGHT = 0, 1, 2

COMMON_TABLES = (
    ("events", (("event", ("HS", "TO", "MS")), ("side", ("", "left", "right")))),
    ("motor", (("on", 1),)),
    ("gaps", (("duration_s", 1000),)),
)


def block(table: int, time_ms: int, size: int, payload: "Iterable[bytes]") -> "Iterator[bytes]":
    """A block in pieces, as a small heap may have no room for it whole."""
    head = pack(BLOCK_HEAD, BLOCK_MARK, table, size, time_ms)
    checksum = crc32(head)
    yield head
    for piece in payload:
        checksum = crc32(piece, checksum)
        yield piece
    yield pack("<I", checksum)


class RowBuffer:
    """Rows of one table, each value as its difference from the row before. Walking repeats, so most take a byte."""

    def __init__(self, columns: int, capacity_bytes: int) -> None:
        self._bytes = bytearray(capacity_bytes)
        self._last_start = capacity_bytes - 5 * (columns + 1)
        self._previous = array("i", [0] * columns)
        self._time_ms = 0
        self._interval_ms = 0
        self.first_ms = 0
        self.size = 0

    def has_room(self) -> bool:
        return self.size <= self._last_start

    def add(self, time_ms: int, values: "array[int]") -> None:
        previous = self._previous
        if not self.size:
            self.first_ms = self._time_ms = time_ms
            self._interval_ms = 0
            for column in range(len(previous)):
                previous[column] = 0
        interval_ms = time_ms - self._time_ms
        self._put(interval_ms - self._interval_ms)
        self._time_ms = time_ms
        self._interval_ms = interval_ms
        for column in range(len(previous)):
            self._put(values[column] - previous[column])
            previous[column] = values[column]

    def take(self) -> "Iterator[bytes]":
        size, self.size = self.size, 0
        yield bytes(self._bytes[:size])

    def _put(self, difference: int) -> None:
        rest = difference << 1 if difference >= 0 else (-difference << 1) - 1
        at = self.size
        while rest > 127:
            self._bytes[at] = rest & 127 | 128
            rest >>= 7
            at += 1
        self._bytes[at] = rest
        self.size = at + 1


class SampleBuffer:
    """Samples as 16-bit channels followed by the ms since the sample before."""

    def __init__(self, channels: int, capacity_bytes: int) -> None:
        # Writing to a stream copies a whole sample in one call, where a loop would cost as much as the detector.
        self._stream = BytesIO()
        self._stream.seek(capacity_bytes - 1)
        self._stream.write(b"\0")
        self._last_start = capacity_bytes - 2 * (channels + 1)
        self._time_ms = 0
        self.first_ms = 0
        self.size = 0

    def add(self, time_ms: int, sample: "array[int]") -> bool:
        """False if the sample has to start another block. Overwrites the sample's last place."""
        if self.size:
            interval_ms = time_ms - self._time_ms
            if self.size > self._last_start or not 0 <= interval_ms <= 32767:
                return False
            sample[-1] = interval_ms
        else:
            self._stream.seek(0)
            self.first_ms = time_ms
            sample[-1] = 0
        self._time_ms = time_ms
        self.size += self._stream.write(sample)
        return True

    def take(self) -> "Iterator[bytes]":
        """Read it to the end before adding more."""
        size, self.size = self.size, 0
        self._stream.seek(0)
        for offset in range(0, size, _PIECE_BYTES):
            yield self._stream.read(min(_PIECE_BYTES, size - offset))
