"""A board's samples and rows as they happen, timed in seconds since the board was switched on."""

import contextlib
import queue
import struct
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from gaitcore.log import SAMPLES
from gaitcore.ticks import TICKS_MAX, ticks_diff
from gaithost.arrays import Floats
from gaithost.devices.client import Client
from gaithost.devices.exchange import LiveMessage
from gaithost.errors import DeviceError, GaithostError
from gaithost.readers.board_blocks import Layout, decode_samples

_RENEW_S = 3.0
_ROW_HEAD = struct.Struct("<BI")
_SAMPLES_HEAD = struct.Struct("<BII")


class BoardRestarted(DeviceError):
    """The board's clock has started again, so later samples cannot be joined to earlier ones."""


@dataclass(frozen=True, eq=False)
class Samples:
    time_s: Floats
    channels: Mapping[str, Floats]
    lost: int = 0
    """How many samples are missing just before these."""
    arrived_s: float | None = None
    """On `time.perf_counter`; None for samples that were fetched from the log."""


@dataclass(frozen=True)
class Row:
    """A row of `events` (event, side), `motor` (on), `gaps` (duration_s), or one of the instrument's own tables."""

    table: str
    time_s: float
    values: Mapping[str, Any]


class LiveStream:
    """Keep reading it: the board stops a stream that has not been asked for in ten seconds."""

    def __init__(self, client: Client, next_index: int | None = None) -> None:
        self.client = client
        self.layout = Layout.of(client.request("layout"))
        self.next_index = next_index
        """The board's count of the sample expected next."""
        self._renew()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def read(self, timeout_s: float) -> Samples | Row | None:
        """The next message, or None if none comes in time. Raises LinkLost or BoardRestarted."""
        if time.monotonic() - self._renewed_s > _RENEW_S:
            self._renew()
        try:
            message = self.client.exchange.live.get(timeout=min(timeout_s, _RENEW_S))
        except queue.Empty:
            return None
        if isinstance(message, GaithostError):
            raise message
        return self._samples(message) if message.content[0] == SAMPLES else self._row(message.content)

    def close(self) -> None:
        with contextlib.suppress(DeviceError):
            self.client.request("stream", on=False)

    def _renew(self) -> None:
        reply = self.client.request("stream", on=True)
        if reply["boot"] != self.client.identity.boot:
            raise BoardRestarted(f"Board {self.client.identity.id} restarted: check its battery, and start again.")
        self._tick: int = reply["tick"]
        self._uptime_ms: int = reply["uptime_ms"]
        self._renewed_s = time.monotonic()

    def _uptime_ms_at(self, tick: int) -> int:
        return self._uptime_ms + ticks_diff(tick, self._tick)

    def _samples(self, message: LiveMessage) -> Samples:
        _, tick, index = _SAMPLES_HEAD.unpack_from(message.content)
        block = (self._uptime_ms_at(tick), message.content[_SAMPLES_HEAD.size :])
        time_ms, channels = decode_samples(self.layout.samples, [block])
        lost = 0 if self.next_index is None else (index - self.next_index) & TICKS_MAX
        self.next_index = (index + len(time_ms)) & TICKS_MAX
        return Samples(time_ms / 1000, channels, lost, message.arrived_s)

    def _row(self, content: bytes) -> Row:
        number, tick = _ROW_HEAD.unpack_from(content)
        table = self.layout.tables[number]
        columns = table.scaled(np.frombuffer(content, "<i4", offset=_ROW_HEAD.size)[np.newaxis])
        return Row(table.name, self._uptime_ms_at(tick) / 1000, {name: one.item() for name, one in columns.items()})
