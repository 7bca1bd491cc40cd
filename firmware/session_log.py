"""Gathers the present session's samples and rows in memory, and writes them as blocks when told to."""

import json

from gaitcore.log import END, HEADER, MAGIC, SAMPLES, VERSION, RowBuffer, SampleBuffer, block
from gaitcore.ticks import TICKS_MAX, ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import Any

    from firmware.sessions import Sessions

WRITE_AFTER_MS = 20_000
"""Bounds what a power cut loses. Writing oftener wears the flash: each write erases a sector."""
_WRITE_SAMPLES_AT_BYTES = 3072
_SAMPLE_BUFFER_BYTES = 12 * 1024  # Also holds what comes at 200 Hz while the motor runs.
_WRITE_ROWS_AT_BYTES = 384


class SessionLog:
    """A session gets its file with its first block, so an idle board fills no flash."""

    def __init__(self, sessions: "Sessions", channels: int, columns: "list[int]") -> None:
        self._sessions = sessions
        self._samples = SampleBuffer(channels, _SAMPLE_BUFFER_BYTES)
        self._tables = [RowBuffer(count) for count in columns]
        self._blocks: list[bytes] = []
        self._header: dict[str, Any] = {}
        self._header_written = False
        self._waiting_since = -1
        self._urgent = False
        self.start_tick = 0
        self.unlogged_blocks = 0
        self.write_failed = False

    def start(self, tick: int, header: "dict[str, Any]") -> None:
        self.start_tick = tick
        self._header = header
        self._header_written = False

    def is_empty(self) -> bool:
        return not (self._sessions.open_number or self._waiting_since >= 0)

    def add_sample(self, tick: int, sample: "array[int]") -> None:
        samples = self._samples
        time_ms = ticks_diff(tick, self.start_tick)
        if not samples.add(time_ms, sample):
            self._close_block(SAMPLES, samples)
            samples.add(time_ms, sample)
        if self._waiting_since < 0:
            self._waiting_since = tick

    def add_row(self, table: int, tick: int, values: "array[int]") -> None:
        rows = self._tables[table - 1]
        if not rows.has_room():
            self._close_block(table, rows)
        rows.add(ticks_diff(tick, self.start_tick), values)
        if rows.size >= _WRITE_ROWS_AT_BYTES:
            self._urgent = True
        if self._waiting_since < 0:
            self._waiting_since = tick

    def is_due(self, now: int) -> bool:
        if self._waiting_since < 0:
            return False
        return (
            self._urgent
            or self._samples.size >= _WRITE_SAMPLES_AT_BYTES
            or (now - self._waiting_since) & TICKS_MAX >= WRITE_AFTER_MS
        )

    def write(self) -> None:
        """Stalls the board for as long as the flash takes."""
        self._close_block(SAMPLES, self._samples)
        for index, rows in enumerate(self._tables):
            self._close_block(index + 1, rows)
        blocks, self._blocks = self._blocks, []
        self._waiting_since = -1
        self._urgent = False
        if blocks:
            self._store(b"".join(blocks))

    def end(self, tick: int) -> None:
        self.write()
        if self._header_written:
            self._store(block(END, ticks_diff(tick, self.start_tick), b""))
        try:
            self._sessions.close()
        except OSError:
            self.write_failed = True

    def _close_block(self, table: int, buffer: "RowBuffer | SampleBuffer") -> None:
        if buffer.size:
            payload = buffer.take()
            if table != SAMPLES or self._sessions.has_room(len(payload), True):
                self._blocks.append(block(table, buffer.first_ms, payload))
                self._urgent = True

    def _store(self, data: bytes) -> None:
        sessions = self._sessions
        if not sessions.has_room(len(data)):
            self.unlogged_blocks += 1
            return
        try:
            if not self._header_written:
                self._header["session"] = sessions.open_number or sessions.open()
                # Twice, because nothing in the file can be read without it.
                data = MAGIC + bytes((VERSION,)) + block(HEADER, 0, json.dumps(self._header).encode()) * 2 + data
            sessions.append(data)
            self._header_written = True
            self.write_failed = False
        except OSError:
            # Cueing matters more than the log.
            self.unlogged_blocks += 1
            self.write_failed = True
