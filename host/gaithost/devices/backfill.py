"""Fetches what a board logged while nobody was listening."""

from typing import Any

from gaitcore import log
from gaithost.devices.client import Client, Session
from gaithost.devices.live import Row, Samples
from gaithost.errors import InputError
from gaithost.readers.board_blocks import Block, blocks_in
from gaithost.readers.board_log import header_of, recording_of
from gaithost.recording import Recording

_HEADER_BYTES = 4096
_STEP_BYTES = 8192
_NEVER_STREAMED = ("swings", "daily_walk")
_WRITTEN_WITHIN_MS = 30_000
"""No row stays in a board's memory for longer, so none lies behind a block that is this much older."""


def logged_between(client: Client, start_s: float, end_s: float) -> list[Samples | Row]:
    """Samples and rows strictly between two times of a live stream, oldest session first.

    There are samples only if the board was recording.
    """
    found: list[Samples | Row] = []
    for session in reversed(client.sessions(flush=True)):
        try:
            header = header_of(_read(client, session, 0, _HEADER_BYTES))
        except InputError:
            continue
        if header["boot"] != client.identity.boot:
            break
        if header["uptime_ms"] < end_s * 1000:
            blocks = _blocks_since(client, session, start_s * 1000 - header["uptime_ms"])
            found[:0] = _cropped(recording_of(header, blocks, origin_ms=-header["uptime_ms"]), start_s, end_s)
        if header["uptime_ms"] <= start_s * 1000:
            break
    return found


def _read(client: Client, session: Session, start: int, end: int) -> bytes:
    data, length = b"", min(end, session.size_bytes) - start
    while len(data) < length and (more := client.read(session.number, start + len(data), length - len(data))):
        data += more
    return data


def _blocks_since(client: Client, session: Session, time_ms: float) -> list[Block]:
    """Reads backwards, as the hole is near the end of a log that may be long."""
    data, offset, step = b"", session.size_bytes, _STEP_BYTES
    while True:
        start = max(0, offset - step)
        data, offset = _read(client, session, start, offset) + data, start
        step = max(_STEP_BYTES, len(data) // 4)
        blocks = list(blocks_in(data))
        if not offset or any(b.time_ms + (b.table != log.SAMPLES) * _WRITTEN_WITHIN_MS <= time_ms for b in blocks):
            return blocks


def _cropped(recording: Recording, start_s: float, end_s: float) -> list[Samples | Row]:
    inside = (recording.time_s > start_s) & (recording.time_s < end_s)
    channels = {name: values[inside] for name, values in recording.channels.items()}
    rows = sorted((row for row in _rows(recording) if start_s < row.time_s < end_s), key=lambda row: row.time_s)
    return [Samples(recording.time_s[inside], channels), *rows] if inside.any() else [*rows]


def _rows(recording: Recording) -> list[Row]:
    """As the live stream would have given them."""
    board = recording.board
    assert board
    rows = [
        Row("events", time_s, {"event": kind, "side": "" if recording.leg else side or ""})
        for time_s, side, kind in board.events
    ]
    for on_s, off_s in board.motor:
        rows += [Row("motor", on_s, {"on": 1.0}), Row("motor", off_s, {"on": 0.0})]
    for name, columns in board.tables.items():
        if name in _NEVER_STREAMED:
            continue
        for values in zip(*(column.tolist() for column in columns.values()), strict=True):
            row: dict[str, Any] = dict(zip(columns, values, strict=True))
            rows.append(Row(name, row.pop("time_s"), row))
    return rows
