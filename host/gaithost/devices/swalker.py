"""Listens to the SWalker's own serial messages. Nothing here can send to it, so its motors are never driven.

A message is `#<tag>=<load in kg>,<right hip>,<left hip>,<unused>`. It ends at a line end or at the next `#`.
"""

import re
from dataclasses import dataclass

_NUMBER = rb"\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*"
_MESSAGE = re.compile(rb"#[^=,]*=" + rb",".join([_NUMBER] * 3) + rb",")
# The fourth field is not used, so its comma is enough to know that the other three are whole.
_PIECE = re.compile(rb"#(?:[^#\r\n,]*,){3}|#[^#\r\n]*(?=[#\r\n])")
_LONGEST_MESSAGE_BYTES = 200
_LARGEST_ANGLE_DEG = 360


@dataclass(frozen=True)
class SWalkerSample:
    """As sent: the angles are not zeroed, and the sign of flexion is not stated."""

    left_hip_deg: float
    right_hip_deg: float
    load_kg: float

    def support_pct(self, weight_kg: float) -> float:
        return 100 * self.load_kg / weight_kg


class SWalkerParser:
    """Takes the bytes in pieces of any size, starting anywhere in the stream."""

    def __init__(self) -> None:
        self.damaged = 0
        """How many messages were begun and could not be read."""
        self._pending = b""

    def feed(self, data: bytes) -> list[SWalkerSample]:
        stream, read_to = self._pending + data, 0
        samples = []
        for piece in _PIECE.finditer(stream):
            read_to = piece.end()
            if sample := _sample(piece[0]):
                samples.append(sample)
            else:
                self.damaged += 1
        start = stream.find(b"#", read_to)
        self._pending = stream[start:] if start >= 0 else b""
        if len(self._pending) > _LONGEST_MESSAGE_BYTES:
            self._pending = b""
            self.damaged += 1
        return samples


def _sample(message: bytes) -> SWalkerSample | None:
    fields = _MESSAGE.fullmatch(message) if len(message) <= _LONGEST_MESSAGE_BYTES else None
    if not fields:
        return None
    load_kg, right_deg, left_deg = map(float, fields.groups())
    plausible = max(abs(left_deg), abs(right_deg)) <= _LARGEST_ANGLE_DEG
    return SWalkerSample(left_deg, right_deg, load_kg) if plausible else None
