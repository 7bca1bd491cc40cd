"""The protocol on one link: takes requests, and sends replies and live messages a few frames at a time."""

import json

from gaitcore import const, frames

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from firmware.interfaces import Link

    class Answerer(Protocol):
        def answer(self, request: bytes, server: "Server") -> bytes | None: ...
        def disconnected(self, server: "Server") -> None: ...


_MOST_LIVE_FRAMES = const(64)
_MOST_READ_BYTES = const(2048)
_FRUGAL_READ_BYTES = const(512)
_FRUGAL_PIECE_BYTES = const(256)


class Server:
    def __init__(self, link: "Link", commands: "Answerer", frugal: bool) -> None:
        """`frugal` keeps frames and reads small, for a board that is short of memory."""
        self.link = link
        self._frugal = frugal
        self._commands = commands
        self._connection = link.connection
        self._request = b""
        self._waiting: bytes | None = None
        self._sequence = 0
        self._reply = b""
        self._piece_bytes = 1
        self._unsent: list[int] = []
        self._live: list[bytes] = []
        self._live_sequence = 0

    def poll(self) -> bool:
        """Does one short piece of work, so that no sample waits long. False if there was none."""
        link = self.link
        frame = link.receive()
        if link.connection != self._connection:
            self._forget()
        if frame is not None:
            self._take(frame)
            return True
        if self._waiting is not None and self._answer(self._waiting):
            return True
        if self._live and link.send(self._live[0]):
            self._live.pop(0)
            frame = b""
        if self._unsent and link.send(self._next_piece()):
            self._unsent.pop(0)
            return True
        return frame is not None or (link.wired and link.connected)  # The rest of a line may be waiting.

    def push(self, message: bytes) -> None:
        """Queues a live message, or drops it if the link is behind: its sequence number tells the laptop."""
        self._live_sequence = (self._live_sequence + 1) & 255
        if len(self._live) < (_MOST_LIVE_FRAMES >> 3 if self._frugal else _MOST_LIVE_FRAMES):
            piece_bytes = self._largest_piece_bytes()
            for index in range(frames.piece_count(message, piece_bytes)):
                self._live.append(frames.piece(frames.LIVE, self._live_sequence, message, index, piece_bytes))

    def most_read_bytes(self) -> int:
        """How much of a file to hold at once. Even the smallest frames carry this much in one reply."""
        return _FRUGAL_READ_BYTES if self._frugal else _MOST_READ_BYTES

    def _largest_piece_bytes(self) -> int:
        size = self.link.frame_bytes - frames.PIECE_OVERHEAD_BYTES
        return min(size, _FRUGAL_PIECE_BYTES) if self._frugal else size

    def _forget(self) -> None:
        self._connection = self.link.connection
        self._request = self._reply = b""
        self._waiting = None
        self._unsent.clear()
        self._live.clear()
        self._commands.disconnected(self)

    def _take(self, frame: bytes) -> None:
        decoded = frames.decode(frame)
        if decoded is None:
            return
        version, kind, sequence, payload = decoded
        if version != frames.VERSION:
            self._request, self._waiting, self._sequence = b"", None, sequence
            self._set_reply(json.dumps({"error": "The board speaks another version of the protocol."}).encode())
        elif kind == frames.RESEND and sequence == self._sequence:
            self._queue(payload)
        elif kind == frames.REQUEST and frame == self._request:
            self._queue(b"")  # The reply was lost. The command must not run twice.
        elif kind == frames.REQUEST:
            self._request, self._waiting, self._sequence = frame, payload, sequence
            self._set_reply(b"")

    def _answer(self, request: bytes) -> bool:
        reply = self._commands.answer(request, self)
        if reply is None:
            return False
        self._waiting = None
        if len(reply) > min(frames.MOST_REPLY_BYTES, frames.MOST_PIECES * self._largest_piece_bytes()):
            reply = json.dumps({"error": "The reply is too long for this link."}).encode()
        self._set_reply(reply)
        return True

    def _set_reply(self, reply: bytes) -> None:
        self._reply = reply
        self._piece_bytes = self._largest_piece_bytes()
        self._queue(b"")

    def _queue(self, received: bytes) -> None:
        self._unsent = frames.absent_from(received, frames.piece_count(self._reply, self._piece_bytes))

    def _next_piece(self) -> bytes:
        kind = frames.REPLY | frames.PAUSE if len(self._unsent) == 1 else frames.REPLY
        return frames.piece(kind, self._sequence, self._reply, self._unsent[0], self._piece_bytes)
