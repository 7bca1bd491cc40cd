"""A cable between a client and a simulated board in the same process."""

import queue
from collections import deque
from collections.abc import Callable

from firmware.interfaces import Link
from gaithost.devices.link import LinkLost


class LaptopEnd:
    name = "the simulated board"
    patience_s = 0.5

    def __init__(self, wake: Callable[[], None]) -> None:
        self._wake = wake
        self.outgoing: deque[bytes] = deque()
        self.incoming: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self.is_open = True

    def send(self, frame: bytes) -> None:
        self._require_open()
        self.outgoing.append(frame)
        self._wake()

    def receive(self, timeout_s: float) -> bytes | None:
        self._require_open()
        try:
            return self.incoming.get(timeout=timeout_s)
        except queue.Empty:
            return None

    def close(self) -> None:
        self.is_open = False
        self.incoming.put(None)

    def _require_open(self) -> None:
        if not self.is_open:
            raise LinkLost("The simulated board was disconnected: connect again.")


class BoardEnd(Link):
    wired = True
    frame_bytes = 1031

    def __init__(self) -> None:
        self.laptop: LaptopEnd | None = None
        self._served: LaptopEnd | None = None

    def is_free(self) -> bool:
        return not (self.laptop and self.laptop.is_open)

    def receive(self) -> bytes | None:
        laptop = self.laptop
        present = laptop if laptop and laptop.is_open else None
        if present is not self._served:
            self._served = present
            self.connection += 1
        return present.outgoing.popleft() if present and present.outgoing else None

    def send(self, frame: bytes) -> bool:
        if self._served:
            self._served.incoming.put(frame)
        return True
