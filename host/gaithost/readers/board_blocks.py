"""The blocks of a board's log, and the columns in them (docs/log-format.md)."""

import struct
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gaitcore import log
from gaithost.arrays import Column, Floats

_HEAD = struct.Struct(log.BLOCK_HEAD)
_CRC_BYTES = 4
_LONGEST_PAYLOAD_BYTES = 16 * 1024

Scale = float | Sequence[str]
"""Counts per unit, or a label for each value."""


@dataclass(frozen=True)
class Block:
    table: int
    time_ms: int
    payload: bytes
    after_damage: bool
    """Bytes before it had to be passed over."""
    end: int


@dataclass(frozen=True)
class Table:
    name: str
    columns: tuple[tuple[str, Scale], ...]

    def scaled(self, counts: Column) -> dict[str, Column]:
        """Takes a matrix of raw counts, with one column for each column of the table."""
        return {name: _scaled(counts[:, index], scale) for index, (name, scale) in enumerate(self.columns)}


@dataclass(frozen=True)
class Layout:
    """What a board's samples and rows hold. Each log says so itself."""

    samples: Table
    tables: Mapping[int, Table]

    @classmethod
    def of(cls, described: Mapping[str, Any]) -> "Layout":
        def table(name: str, columns: Sequence[Sequence[Any]]) -> Table:
            return Table(str(name), tuple((str(column), scale) for column, scale in columns))

        tables = {number: table(*each) for number, each in enumerate(described["tables"], start=1)}
        return cls(table("samples", described["channels"]), tables)


def blocks_in(data: bytes, start: int = 0) -> Iterator[Block]:
    """Every block whose checksum holds."""
    view = memoryview(data)
    at = expected = start
    while 0 <= (at := data.find(log.BLOCK_MARK, at)) <= len(data) - _HEAD.size - _CRC_BYTES:
        _, table, length, time_ms = _HEAD.unpack_from(data, at)
        crc_at = at + _HEAD.size + length
        end = crc_at + _CRC_BYTES
        if length > _LONGEST_PAYLOAD_BYTES or zlib.crc32(view[at:crc_at]).to_bytes(4, "little") != data[crc_at:end]:
            at += 1
            continue
        yield Block(table, time_ms, data[at + _HEAD.size : crc_at], at != expected, end)
        at = expected = end


def decode_samples(samples: Table, blocks: Sequence[tuple[int, bytes]]) -> tuple[Column, dict[str, Floats]]:
    """Times in ms and channels, from each block's time and payload."""
    width = len(samples.columns) + 1
    counts = np.frombuffer(b"".join(payload for _, payload in blocks), "<i2").reshape(-1, width)
    rows = np.array([len(payload) // (2 * width) for _, payload in blocks], np.intp)
    time_ms = _sums_within(counts[:, -1], rows) + np.repeat(np.array([ms for ms, _ in blocks], np.int64), rows)
    return time_ms, samples.scaled(counts)


def decode_rows(table: Table, blocks: Sequence[tuple[int, bytes]]) -> tuple[Column, Column]:
    """Times in ms and a matrix of counts, from each block's time and payload."""
    width = len(table.columns) + 1
    data = np.frombuffer(b"".join(payload for _, payload in blocks), np.uint8)
    if not len(data):
        return np.empty(0, np.int64), np.empty((0, width - 1), np.int64)
    ends = np.flatnonzero(data < 128) + 1
    starts = np.append(0, ends[:-1])
    shifts = 7 * (np.arange(len(data)) - np.repeat(starts, ends - starts))
    zigzag = np.add.reduceat((data & 127).astype(np.int64) << shifts, starts)
    differences = ((zigzag >> 1) ^ -(zigzag & 1)).reshape(-1, width)

    block_ends = np.cumsum([len(payload) for _, payload in blocks])
    rows = np.diff(np.searchsorted(ends, block_ends, side="right"), prepend=0) // width
    values = _sums_within(differences, rows)
    time_ms = _sums_within(values[:, 0], rows) + np.repeat([ms for ms, _ in blocks], rows)
    return time_ms, values[:, 1:]


def _sums_within(values: Column, rows: Column) -> Column:
    """Running sums that start afresh with each block."""
    sums = np.cumsum(values, axis=0, dtype=np.int64)
    firsts = (np.cumsum(rows) - rows)[rows > 0]
    sums -= np.repeat(sums[firsts] - values[firsts], rows[rows > 0], axis=0)
    return sums


def _scaled(counts: Column, scale: Scale) -> Column:
    if isinstance(scale, int | float):
        return np.where(counts == log.MISSING, np.nan, counts / scale)
    labels = np.array([*scale, ""])
    return labels[np.where((counts >= 0) & (counts < len(scale)), counts, -1)]
