"""Gathers the present session's samples and rows in memory, and writes them as blocks when told to."""

import json

from firmware import heap
from gaitcore import const
from gaitcore.log import END, HEADER, MAGIC, SAMPLES, VERSION, RowBuffer, SampleBuffer, block
from gaitcore.ticks import TICKS_MAX, ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Iterable, Iterator
    from typing import Any

    from firmware.storage.sessions import Sessions

WRITE_AFTER_MS = 20_000
"""Bounds what a power cut loses. Writing oftener wears the flash: each write erases a sector."""
_WRITE_SAMPLES_AT_BYTES = const(3072)
_HAND_OVER_SAMPLES_AT_BYTES = const(1024)  # Little, so that encoding adds little to the pause of a page.
_HAND_OVERS_PER_COLLECTION = const(3)
_HELD_SAMPLE_BYTES = const(1024)
_WRITE_ROWS_AT_BYTES = const(224)
_HELD_ROW_BYTES = const(96)
_BLOCK_OVERHEAD_BYTES = const(12)


class SessionLog:
    """A session gets its file with its first block, so an idle board fills no flash.

    A buffer that fills before it may be written is set aside as a block: that allocates, but loses nothing.
    """

    def __init__(self, sessions: "Sessions", channels: int, spare_buffers: int, columns: "dict[int, int]") -> None:
        self._sessions = sessions
        shrink = 3 if heap.is_tight() else 1
        due_bytes = _HAND_OVER_SAMPLES_AT_BYTES if sessions.appends_lazily else _WRITE_SAMPLES_AT_BYTES
        self._write_samples_at_bytes = due_bytes // shrink
        self._samples = SampleBuffer(channels, (_WRITE_SAMPLES_AT_BYTES + _HELD_SAMPLE_BYTES) // shrink)
        # Several small ones, because a small heap may have no room for a large one.
        spares = [SampleBuffer(channels, _WRITE_SAMPLES_AT_BYTES) for _ in range(spare_buffers)]
        self._sample_buffers = [self._samples] + spares
        self._tables = {
            table: RowBuffer(count, _WRITE_ROWS_AT_BYTES + _HELD_ROW_BYTES) for table, count in columns.items()
        }
        self._set_aside: list[bytes] = []
        self._unwritten_header: dict[str, Any] | None = None
        self._waiting_since = -1
        self._urgent = False
        self._hand_overs = 0
        self.start_tick = 0
        self.unlogged_blocks = 0
        self.write_failed = False

    def start(self, tick: int, header: "dict[str, Any]") -> None:
        self.start_tick = tick
        self._unwritten_header = header

    def is_empty(self) -> bool:
        return not (self._sessions.open_number or self._waiting_since >= 0)

    def add_sample(self, tick: int, sample: "array[int]") -> None:
        time_ms = ticks_diff(tick, self.start_tick)
        if not self._samples.add(time_ms, sample):
            self._samples = self._empty_sample_buffer()
            self._samples.add(time_ms, sample)
        if self._waiting_since < 0:
            self._waiting_since = tick

    def add_row(self, table: int, tick: int, values: "array[int]") -> None:
        """Does nothing for a table that is not stored."""
        rows = self._tables.get(table)
        if rows is None:
            return
        if not rows.has_room():
            self._set_block_aside(table, rows)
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
            or self._samples.size >= self._write_samples_at_bytes
            or (now - self._waiting_since) & TICKS_MAX >= WRITE_AFTER_MS
        )

    def write_due(self, now: int) -> bool:
        """True if garbage should be collected after it.

        While samples flow, more will soon fill the storage's last page, so it may hold that page back.
        """
        has_flow = self._sample_buffers[0].size >= self._write_samples_at_bytes or bool(self._set_aside)
        lazily = has_flow and self._sessions.appends_lazily and self._has_room_for(SAMPLES, 2 * _WRITE_SAMPLES_AT_BYTES)
        self.write(lazily)
        if not lazily:
            return True
        self._waiting_since = now
        self._hand_overs = (self._hand_overs + 1) % _HAND_OVERS_PER_COLLECTION
        return not self._hand_overs

    def write(self, lazily: bool = False) -> None:
        """Stalls the board for as long as the flash takes."""
        if self._waiting_since < 0:
            return
        size = sum([len(piece) for piece in self._set_aside])
        parts: list[Iterable[bytes]] = [self._set_aside]
        for table, buffer in self._buffers():
            if buffer.size and self._has_room_for(table, buffer.size):
                size += buffer.size + _BLOCK_OVERHEAD_BYTES
                parts.append(block(table, buffer.first_ms, buffer.size, buffer.take()))
        if size:
            self._store(size, parts, lazily)
        elif self._sessions.appends_lazily and self._unwritten_header is None:
            self._store(0, [])  # What the storage may be holding back.
        for _, buffer in self._buffers():
            buffer.size = 0
        self._samples = self._sample_buffers[0]
        self._set_aside.clear()
        self._waiting_since = -1
        self._urgent = False

    def end(self, tick: int) -> None:
        self.write()
        if self._unwritten_header is None:
            self._store(_BLOCK_OVERHEAD_BYTES, [block(END, ticks_diff(tick, self.start_tick), 0, ())])
        self._sessions.close()

    def _buffers(self) -> "Iterator[tuple[int, RowBuffer | SampleBuffer]]":
        for buffer in self._sample_buffers:
            yield SAMPLES, buffer
        for table in sorted(self._tables):
            yield table, self._tables[table]

    def _empty_sample_buffer(self) -> SampleBuffer:
        self._urgent = True
        for buffer in self._sample_buffers:
            if not buffer.size:
                return buffer
        for buffer in self._sample_buffers:
            self._set_block_aside(SAMPLES, buffer)
        return self._sample_buffers[0]

    def _has_room_for(self, table: int, size: int) -> bool:
        return table != SAMPLES or self._sessions.has_room(size, True)

    def _set_block_aside(self, table: int, buffer: "RowBuffer | SampleBuffer") -> None:
        if self._has_room_for(table, buffer.size):
            self._set_aside.extend(block(table, buffer.first_ms, buffer.size, buffer.take()))
        buffer.size = 0
        self._urgent = True

    def _store(self, size: int, parts: "list[Iterable[bytes]]", lazily: bool = False) -> None:
        sessions = self._sessions
        if not sessions.has_room(size):
            self.unlogged_blocks += 1
            return
        try:
            if self._unwritten_header is not None:
                self._unwritten_header["session"] = sessions.open_number or sessions.open()
                header = json.dumps(self._unwritten_header).encode()
                # The header is written twice, because nothing in the file can be read without it.
                copies = [block(HEADER, 0, len(header), (header,)) for _ in range(2)]
                parts[:0] = [(MAGIC, bytes((VERSION,))), copies[0], copies[1]]
            sessions.append(size, (piece for part in parts for piece in part), lazily)
            self._unwritten_header = None
            self.write_failed = False
        except OSError:
            # Cueing matters more than the log.
            self.unlogged_blocks += 1
            self.write_failed = True
        except MemoryError:
            self.unlogged_blocks += 1
