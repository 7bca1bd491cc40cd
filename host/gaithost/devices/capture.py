"""A live stream that outlasts its link: it connects again, and fills the hole from the board's log."""

import contextlib
import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Self

import numpy as np

from gaithost.devices.backfill import logged_between
from gaithost.devices.client import Client, Refused
from gaithost.devices.live import BoardRestarted, LiveStream, Row, Samples
from gaithost.errors import DeviceError

_RECONNECT_S = 0.5
_LATEST_ROW_S = 3.0
"""Rows are dated back by up to this much, so a hole may have swallowed some from before it."""


class Capture:
    """Has the board log raw samples while it streams them. Read from one thread; `client` is free for others.

    `seconds` ends the board's recording even if the laptop never comes back.
    """

    def __init__(self, connect: Callable[[], Client], seconds: float | None = None) -> None:
        self._connect = connect
        self._ready: deque[Samples | Row] = deque()
        self._recent_rows: deque[tuple[str, int, str]] = deque(maxlen=256)
        self._reached_s: float | None = None
        self._next_index: int | None = None
        self._tried_s = 0.0
        self.client = connect()
        self.is_logging = True
        """False if the board has no room for raw samples, so that holes stay holes."""
        try:
            try:
                self.client.record(seconds)
            except Refused:
                self.is_logging = False
            self._stream: LiveStream | None = LiveStream(self.client)
        except BaseException:
            self.client.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def is_connected(self) -> bool:
        return self._stream is not None

    def read(self, timeout_s: float) -> Samples | Row | None:
        """Samples come in order, and `lost` counts only what the log could not make good. Raises BoardRestarted."""
        try:
            if not self._ready:
                self._receive(timeout_s)
        except BoardRestarted:
            raise
        except DeviceError:
            self._stream = None
            self.client.close()
        return self._ready.popleft() if self._ready else None

    def close(self) -> None:
        if self._stream:
            with contextlib.suppress(DeviceError):
                self.client.stop_recording()
                self._stream.close()
        self._stream = None
        self.client.close()

    def _receive(self, timeout_s: float) -> None:
        if self._stream is None:
            self._reconnect(timeout_s)
        elif isinstance(message := self._stream.read(timeout_s), Row):
            self._add_row(message)
        elif message:
            if message.lost and self._reached_s is not None:
                message = self._fill_before(message, self._reached_s)
            self._ready.append(message)
            self._reached_s, self._next_index = float(message.time_s[-1]), self._stream.next_index

    def _reconnect(self, timeout_s: float) -> None:
        if (wait_s := self._tried_s + _RECONNECT_S - time.monotonic()) > 0:
            time.sleep(min(wait_s, timeout_s))
            return
        self._tried_s = time.monotonic()
        known, client = self.client.identity, self._connect()
        if (client.identity.id, client.identity.boot) != (known.id, known.boot):
            client.close()
            raise BoardRestarted(f"Board {known.id} restarted or was swapped: check its battery, and start again.")
        self.client = client
        self._stream = LiveStream(client, self._next_index)

    def _fill_before(self, samples: Samples, reached_s: float) -> Samples:
        lost = samples.lost
        for logged in logged_between(self.client, reached_s - _LATEST_ROW_S, float(samples.time_s[0])):
            if isinstance(logged, Row):
                self._add_row(logged)
            elif (new := logged.time_s > reached_s).any():
                absent = np.full(len(new), np.nan)
                channels = {name: logged.channels.get(name, absent)[new] for name in samples.channels}
                self._ready.append(Samples(logged.time_s[new], channels))
                lost -= int(new.sum())
        return replace(samples, lost=max(0, lost))

    def _add_row(self, row: Row) -> None:
        key = (row.table, round(row.time_s * 1000), repr(row.values))
        if key not in self._recent_rows:
            self._recent_rows.append(key)
            self._ready.append(row)
