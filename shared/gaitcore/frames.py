"""The frames of the protocol (docs/protocol.md), and the text lines that carry them over a serial port."""

from binascii import a2b_base64, b2a_base64, crc32
from struct import pack

VERSION = 1

REQUEST = 0
RESEND = 1
REPLY = 2
LIVE = 3
KIND_MASK = 3
FINAL = 4
"""The last piece of a message."""
PAUSE = 8
"""The last piece that will come unless more are asked for."""

PIECE_OVERHEAD_BYTES = 7
MOST_PIECES = 256
MOST_REQUEST_BYTES = 180
"""As a line, this fits the 260 bytes of an ESP32's input buffer."""
MOST_REPLY_BYTES = 4096
BINARY = b"\0"
"""Starts a reply that is not JSON."""


def encode(kind: int, sequence: int, payload: bytes) -> bytes:
    head = bytes((VERSION << 4 | kind, sequence)) + payload
    return head + pack("<I", crc32(head))


def decode(frame: bytes) -> "tuple[int, int, int, bytes] | None":
    """Version, kind with its flags, sequence number and payload; None if the frame is damaged."""
    if len(frame) < 6 or pack("<I", crc32(frame[:-4])) != frame[-4:]:
        return None
    return frame[0] >> 4, frame[0] & 15, frame[1], frame[2:-4]


def piece_count(message: bytes, piece_bytes: int) -> int:
    return (len(message) + piece_bytes - 1) // piece_bytes


def piece(kind: int, sequence: int, message: bytes, index: int, piece_bytes: int) -> bytes:
    """The frame that carries one piece of a message."""
    end = (index + 1) * piece_bytes
    if end >= len(message):
        kind |= FINAL
    return encode(kind, sequence, bytes((index,)) + message[end - piece_bytes : end])


def to_bitmap(indices: "list[int]") -> bytes:
    bitmap = bytearray(max(indices) // 8 + 1 if indices else 0)
    for index in indices:
        bitmap[index >> 3] |= 1 << (index & 7)
    return bytes(bitmap)


def absent_from(bitmap: bytes, count: int) -> "list[int]":
    return [index for index in range(count) if index >> 3 >= len(bitmap) or not bitmap[index >> 3] >> (index & 7) & 1]


def to_line(frame: bytes) -> bytes:
    """A line with no control characters, which a REPL takes for a comment."""
    return b"#" + b2a_base64(frame)[:-1] + b"\r\n"


def from_line(line: bytes) -> "bytes | None":
    """The frame at the end of a line, unchecked; None for other output."""
    start = line.rfind(b"#")
    if start < 0:
        return None
    try:
        return a2b_base64(line[start + 1 :].strip())
    except ValueError:
        return None
