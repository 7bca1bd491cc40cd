"""The protocol on one link: takes requests, and sends replies and live messages a few frames at a time."""

import json

from gaitcore import frames

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.commands import Commands
    from firmware.interfaces import Link

_MOST_LIVE_FRAMES = 64


class Server:
    def __init__(self, link: "Link", commands: "Commands") -> None:
        self.link = link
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
        if self._waiting is not None and self._answer(self._waiting):
            return True
        if self._live and link.send(self._live[0]):
            self._live.pop(0)
            frame = b""
        if self._unsent and link.send(self._next_piece()):
            self._unsent.pop(0)
            return True
        return frame is not None

    def push(self, message: bytes) -> None:
        """Queues a live message, or drops it if the link is behind: its sequence number tells the laptop."""
        self._live_sequence = (self._live_sequence + 1) & 255
        if len(self._live) < _MOST_LIVE_FRAMES:
            piece_bytes = self.link.frame_bytes - frames.PIECE_OVERHEAD_BYTES
            for index in range(frames.piece_count(message, piece_bytes)):
                self._live.append(frames.piece(frames.LIVE, self._live_sequence, message, index, piece_bytes))

    def most_reply_bytes(self) -> int:
        return min(frames.MOST_REPLY_BYTES, frames.MOST_PIECES * (self.link.frame_bytes - frames.PIECE_OVERHEAD_BYTES))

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
        if len(reply) > self.most_reply_bytes():
            reply = json.dumps({"error": "The reply is too long for this link."}).encode()
        self._set_reply(reply)
        return True

    def _set_reply(self, reply: bytes) -> None:
        self._reply = reply
        self._piece_bytes = self.link.frame_bytes - frames.PIECE_OVERHEAD_BYTES
        self._queue(b"")

    def _queue(self, received: bytes) -> None:
        self._unsent = frames.absent_from(received, frames.piece_count(self._reply, self._piece_bytes))

    def _next_piece(self) -> bytes:
        kind = frames.REPLY | frames.PAUSE if len(self._unsent) == 1 else frames.REPLY
        return frames.piece(kind, self._sequence, self._reply, self._unsent[0], self._piece_bytes)
