"""Marks off messages in a byte stream: each has its length before it, in two bytes."""

LONGEST_BYTES = 4096


def with_length(message: bytes) -> bytes:
    return len(message).to_bytes(2, "little") + message


class Splitter:
    def __init__(self, longest_bytes: int = LONGEST_BYTES) -> None:
        self._longest_bytes = longest_bytes
        self._bytes = b""

    def held_bytes(self) -> int:
        return len(self._bytes)

    def feed(self, data: bytes) -> None:
        self._bytes += data

    def take(self) -> "bytes | None":
        """The next whole message. Raises ValueError for one that is too long to be ours."""
        if len(self._bytes) < 2:
            return None
        end = 2 + (self._bytes[0] | self._bytes[1] << 8)
        if end > 2 + self._longest_bytes:
            raise ValueError("message too long")
        if len(self._bytes) < end:
            return None
        message, self._bytes = self._bytes[2:end], self._bytes[end:]
        return message
