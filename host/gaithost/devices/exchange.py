"""Requests and replies over a link that may lose frames, with live messages sorted out on the side."""

import queue
import random
import threading
import time
from dataclasses import dataclass, field

from gaitcore import frames
from gaithost.devices.link import Link, LinkLost
from gaithost.errors import DeviceError, GaithostError

_RECEIVE_S = 0.05
_PATIENCE_S = 3.0
"""The silence after which a frame counts as lost, unless the link has its own `patience_s`."""


class NoAnswer(LinkLost):
    """The link is open, but nothing comes back."""


@dataclass(frozen=True)
class LiveMessage:
    content: bytes
    arrived_s: float
    """When it arrived, by `time.perf_counter`."""


@dataclass
class _Assembly:
    sequence: int
    pieces: dict[int, bytes] = field(default_factory=dict)
    count: int | None = None

    def add(self, kind: int, payload: bytes) -> bytes | None:
        """The whole message, once it is there."""
        self.pieces[payload[0]] = payload[1:]
        if kind & frames.FINAL:
            self.count = payload[0] + 1
        if self.count is None or any(index not in self.pieces for index in range(self.count)):
            return None
        return b"".join(self.pieces[index] for index in range(self.count))


class Exchange:
    """Any thread may ask; one request is under way at a time."""

    def __init__(self, link: Link) -> None:
        self.link = link
        self.live: queue.SimpleQueue[LiveMessage | GaithostError] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[tuple[int, int, bytes] | GaithostError] = queue.SimpleQueue()
        self._patience_s: float = getattr(link, "patience_s", _PATIENCE_S)
        self._asking = threading.Lock()
        self._sequence = random.randrange(256)
        self._live_assembly = _Assembly(-1)
        self._failure: GaithostError | None = None
        self._closed = False
        self.echoes = 0
        """Requests that came back, as they do from a REPL."""
        self._reader = threading.Thread(target=self._read, name=f"link {link.name}", daemon=True)
        self._reader.start()

    def ask(self, request: bytes, timeout_s: float) -> bytes:
        """The time-out counts from the last piece of the reply that was new."""
        with self._asking:
            self._sequence = (self._sequence + 1) & 255
            reply = _Assembly(self._sequence)
            frame = frames.encode(frames.REQUEST, reply.sequence, request)
            self._send(frame)
            deadline_s = time.monotonic() + timeout_s
            while time.monotonic() < deadline_s:
                try:
                    arrived = self._replies.get(timeout=min(self._patience_s, timeout_s))
                except queue.Empty:
                    self._send(self._resend(reply) if reply.pieces else frame)
                    continue
                if isinstance(arrived, GaithostError):
                    raise arrived
                kind, sequence, payload = arrived
                if sequence != reply.sequence:
                    continue
                if payload[0] not in reply.pieces:
                    deadline_s = time.monotonic() + timeout_s
                if (message := reply.add(kind, payload)) is not None:
                    return message
                if kind & frames.PAUSE:
                    self._send(self._resend(reply))
        raise NoAnswer(
            f"The board at {self.link.name} stopped answering: check that it is on and near, then try again."
        )

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self._reader.join()
            self.link.close()

    def _send(self, frame: bytes) -> None:
        if self._failure:
            raise self._failure
        self.link.send(frame)

    def _resend(self, reply: _Assembly) -> bytes:
        return frames.encode(frames.RESEND, reply.sequence, frames.to_bitmap(list(reply.pieces)))

    def _read(self) -> None:
        failure: GaithostError = LinkLost(f"The connection to {self.link.name} is closed.")
        try:
            while not self._closed:
                if (frame := self.link.receive(_RECEIVE_S)) and (decoded := frames.decode(frame)):
                    self._sort(*decoded)
        except GaithostError as error:
            failure = error
        finally:
            self._failure = failure
            self._replies.put(failure)
            self.live.put(failure)

    def _sort(self, version: int, kind: int, sequence: int, payload: bytes) -> None:
        if version != frames.VERSION:
            raise DeviceError(
                f"The board at {self.link.name} speaks version {version} of the protocol and this program "
                f"version {frames.VERSION}: update gaithost, or flash the board again."
            )
        if kind == frames.REQUEST:
            self.echoes += 1
        elif payload and kind & frames.KIND_MASK == frames.REPLY:
            self._replies.put((kind, sequence, payload))
        elif payload and kind & frames.KIND_MASK == frames.LIVE:
            if sequence != self._live_assembly.sequence or payload[0] == 0:
                self._live_assembly = _Assembly(sequence)
            if message := self._live_assembly.add(kind, payload):
                self.live.put(LiveMessage(message, time.perf_counter()))
