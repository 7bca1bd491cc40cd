"""The live stream: samples in batches and rows one by one, to the laptop that last asked for them."""

from struct import pack

from gaitcore.log import SAMPLES, SampleBuffer
from gaitcore.ticks import ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from firmware.protocol.server import Server

LEASE_MS = 10_000
"""The stream stops unless it is asked for again, so a laptop that has gone costs no more work."""
_BATCH_BYTES = 512


class Live:
    def __init__(self, channels: int) -> None:
        self._samples = SampleBuffer(channels, _BATCH_BYTES)
        self._asked_at = 0
        self._first_index = 0
        self.server: Server | None = None

    def start(self, server: "Server", now: int) -> None:
        self.server = server
        self._asked_at = now

    def stop(self) -> None:
        self._send_samples()
        self.server = None

    def add_sample(self, tick: int, index: int, sample: "array[int]") -> None:
        samples = self._samples
        if not (samples.size and samples.add(tick, sample)):
            self._send_samples()
            self._first_index = index
            samples.add(tick, sample)

    def add_row(self, table: int, tick: int, values: "array[int]", columns: int) -> None:
        if self.server:
            self.server.push(pack("<BI", table, tick) + bytes(values)[: 4 * columns])

    def poll(self, now: int) -> None:
        self._send_samples()
        if ticks_diff(now, self._asked_at) > LEASE_MS:
            self.server = None

    def _send_samples(self) -> None:
        samples = self._samples
        if samples.size and self.server:
            self.server.push(pack("<BII", SAMPLES, samples.first_ms, self._first_index) + b"".join(samples.take()))
