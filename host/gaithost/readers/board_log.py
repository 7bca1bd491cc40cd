"""A downloaded session as a Recording. Damaged blocks are left out, and their time is reported as a gap."""

import json
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta, timezone
from typing import Any

import numpy as np

from gaitcore import log
from gaithost.analysis.spans import spans_of
from gaithost.arrays import Floats, Span
from gaithost.calendar_days import TIME_ZONE, zone_named
from gaithost.cue_log import BLOCK, CUE_TABLE, LEVEL
from gaithost.errors import InputError
from gaithost.events import SIDES, Events, Side
from gaithost.readers.board_blocks import Block, Layout, blocks_in, decode_rows, decode_samples
from gaithost.readers.board_clock import BoardClock, power_on_of
from gaithost.recording import BoardRecord, Recording
from gaithost.result import Table

SUFFIX = ".gaitlog"
_START_BYTES = len(log.MAGIC) + 1
_BLANK = b"\xff"
_DAY_MS = 86_400_000
_SAME_START_MS = 1000
UNKNOWN_TIME = "The time of this session is unknown: the board had lost power, and no laptop had set its clock since."


def is_board_log(head: bytes) -> bool:
    return head.startswith(log.MAGIC)


def parse_board_log(data: bytes, clock: BoardClock | None = None) -> Recording:
    header = clock.corrected(header_of(data)) if clock else header_of(data)
    blocks = list(blocks_in(data, _START_BYTES))
    torn = bool(data[blocks[-1].end :].strip(_BLANK))
    try:
        return recording_of(header, blocks, torn)
    except (AttributeError, KeyError, TypeError, ValueError, IndexError, OverflowError, OSError) as error:
        raise InputError("This board log does not hold what its header describes: download it again.") from error


def header_of(data: bytes) -> dict[str, Any]:
    """From a log, or from enough of its start."""
    if not is_board_log(data) or len(data) < _START_BYTES:
        raise InputError("This is not a board log: choose a file that `gaithost device download` wrote.")
    if (version := data[len(log.MAGIC)]) != log.VERSION:
        raise InputError(
            f"This board log has format {version}, and this gaithost reads format {log.VERSION}: update it."
        )
    for block in blocks_in(data, _START_BYTES):
        if block.table == log.HEADER:
            try:
                return dict(json.loads(block.payload))
            except (ValueError, TypeError):
                break
    raise InputError("The start of this board log is damaged or missing: download it again.")


def recording_of(
    header: Mapping[str, Any], blocks: Sequence[Block], torn: bool = False, origin_ms: int | None = None
) -> Recording:
    """Times count from `origin_ms` of the session; by default from its start, or from a first sample close to that."""
    layout = Layout.of(header)

    def of_table(number: int) -> list[tuple[int, bytes]]:
        return [(block.time_ms, block.payload) for block in blocks if block.table == number]

    sample_ms, channels = decode_samples(layout.samples, of_table(log.SAMPLES))
    if origin_ms is None:
        origin_ms = int(sample_ms[0]) if len(sample_ms) and sample_ms[0] < _SAME_START_MS else 0
    rising = sample_ms > np.maximum.accumulate(np.append(-np.inf, sample_ms[:-1]))[: len(sample_ms)]
    if not rising.all():
        sample_ms, channels = sample_ms[rising], {name: values[rising] for name, values in channels.items()}

    tables: dict[str, Table] = {}
    for number, table in layout.tables.items():
        time_ms, counts = decode_rows(table, of_table(number))
        order = np.argsort(time_ms, kind="stable")
        tables[table.name] = {"time_s": (time_ms[order] - origin_ms) / 1000, **table.scaled(counts[order])}

    if "cue" in header:  # What held at the start comes before the first change.
        first = {"time_s": -origin_ms / 1000, LEVEL: header["cue"][0], BLOCK: header["cue"][1]}
        tables[CUE_TABLE] = {name: np.append(first[name], column) for name, column in tables[CUE_TABLE].items()}

    time_s = (sample_ms - origin_ms) / 1000
    leg = header["settings"].get("leg")
    side: Side | None = leg if leg in SIDES else None
    ended_s = max([0.0, *time_s[-1:], *((block.time_ms - origin_ms) / 1000 for block in blocks[-1:])])
    damage = _damaged_spans(layout, blocks, origin_ms, bool(header.get("daily_walk")))
    if header.get("daily_walk"):  # The session is still a step log: its few samples only give the speed.
        tables["daily_walk"], time_s, channels = {"time_s": time_s, **channels}, time_s[:0], {}
    return Recording(
        instrument=str(header["instrument"]),
        time_s=time_s,
        channels={name: values for name, values in channels.items() if not np.isnan(values).all()},
        started_at=_started_at(header, origin_ms),
        leg=side,
        settings={
            **header["settings"],
            "board_id": header["id"],
            "board": header["board"],
            "firmware": header["firmware"],
            "session": header["session"],
            **_time_settings(header, origin_ms),
        },
        board=_board_record(tables, side, ended_s, damage),
        warnings=_warnings(header, damage, torn, closed=any(block.table == log.END for block in blocks)),
        simulated=bool(header["simulated"]),
    )


def _board_record(tables: dict[str, Table], leg: Side | None, ended_s: float, damage: list[Span]) -> BoardRecord:
    logged, motor, gaps = tables.pop("events"), tables.pop("motor"), tables.pop("gaps")
    sides = np.where(logged["side"] == "", leg or "", logged["side"]).astype("U5")
    parts = [Events(logged["time_s"], sides, logged["event"].astype("U2"))]
    on_s, off_s = motor["time_s"][motor["on"] == 1], motor["time_s"][motor["on"] == 0]

    if "heel_strike_s" in tables.get("strides", ()):
        strides = dict(tables.pop("strides"))
        start_s = strides.pop("time_s")
        if (angle_deg := strides.pop("swing_angle_deg", None)) is not None:
            landed_s, known = start_s + strides["heel_strike_s"], np.isfinite(angle_deg)
            tables["swings"] = {"time_s": landed_s[known], "swing_angle_deg": angle_deg[known]}
        times = {name: np.round(start_s + after_s, 3)[np.isfinite(after_s)] for name, after_s in strides.items()}
        has_mid_swing = np.all([after_s != 0 for after_s in strides.values()], axis=0)
        parts += [
            Events.of(start_s[has_mid_swing], "MS", leg),
            Events.of(times["heel_strike_s"], "HS", leg),
            Events.of(times["toe_off_s"], "TO", leg),
        ]
        on_s, off_s = np.append(on_s, times["motor_on_s"]), np.append(off_s, times["motor_off_s"])

    events = Events.merged(parts)
    silent = spans_of(gaps["time_s"].clip(0), gaps["time_s"] + gaps["duration_s"])
    spans = sorted(span for span in (*silent, *damage) if span[1] > span[0])
    last_s = [times[-1] for times in (events.time_s, off_s, *(t["time_s"] for t in tables.values())) if len(times)]
    return BoardRecord(
        duration_s=float(max([ended_s, *last_s, *(end_s for _, end_s in spans)])),
        events=events[events.time_s >= 0],
        motor=motor_pulses(np.sort(on_s), np.sort(off_s)),
        tables={name: columns for name, columns in tables.items() if len(columns["time_s"])},
        gaps=tuple(spans),
    )


def motor_pulses(on_s: Floats, off_s: Floats) -> tuple[Span, ...]:
    """A switch whose other half was in a lost block is dropped: no pulse lasts over 3 s."""
    end_s = np.append(off_s, np.inf)[np.searchsorted(off_s, on_s, side="right")]
    whole = (end_s <= np.append(on_s[1:], np.inf)[: len(on_s)]) & (end_s - on_s < 3.5) & (on_s >= 0)
    return spans_of(on_s[whole], end_s[whole])


def _damaged_spans(layout: Layout, blocks: Sequence[Block], origin_ms: int, steps_only: bool) -> list[Span]:
    """From the block before the damage to the one after. Damage to a header loses no time.

    In a step log, steps may wait unwritten from long before a block of samples, so that block proves nothing.
    """
    spans = []
    for index, block in enumerate(blocks):
        if block.after_damage and block.table != log.HEADER:
            earlier = (blocks[at] for at in range(index - 1, -1, -1))
            before = next((one for one in earlier if not (steps_only and one.table == log.SAMPLES)), None)
            before_ms = _last_sure_ms(layout, before) if before else 0
            start_ms, end_ms = sorted((before_ms, block.time_ms))
            spans.append((max(0.0, (start_ms - origin_ms) / 1000), max(0.0, (end_ms - origin_ms) / 1000)))
    return spans


def _last_sure_ms(layout: Layout, block: Block) -> int:
    """Rows are written after the samples of the same time, so damage behind samples may reach back to their start."""
    if block.table not in layout.tables or not block.payload:
        return block.time_ms
    return int(decode_rows(layout.tables[block.table], [(block.time_ms, block.payload)])[0].max())


def _started_at(header: Mapping[str, Any], origin_ms: int) -> datetime | None:
    if header["unix_ms"] is None:
        return None
    unix_s, zone = (header["unix_ms"] + origin_ms) / 1000, zone_named(header.get("zone"))
    # The clocks may have changed since the board was told its offset.
    offset = datetime.fromtimestamp(unix_s, zone).utcoffset() if zone else None
    offset = timedelta(minutes=header["utc_offset_min"]) if offset is None else offset
    return datetime.fromtimestamp(unix_s, timezone(offset))


def _time_settings(header: Mapping[str, Any], origin_ms: int) -> dict[str, Any]:
    """The zone of its days, and for a session of unknown time what may date it later."""
    settings = {TIME_ZONE: header["zone"]} if header.get("zone") else {}
    if header["unix_ms"] is None and "uptime_ms" in header:
        settings |= {"power_on": power_on_of(header), "uptime_ms": header["uptime_ms"] + origin_ms}
    return settings


def _warnings(header: Mapping[str, Any], damage: list[Span], torn: bool, closed: bool) -> tuple[str, ...]:
    warnings = [UNKNOWN_TIME] if header["unix_ms"] is None else []
    if (days := header.get("counted_back_ms", 0) // _DAY_MS) > 1:
        warnings.append(
            f"The time of this session was counted back from a contact {days} days later. The board's clock drifts, "
            "so steps close to midnight may be on the wrong day."
        )
    if damage:
        places = "one place" if len(damage) == 1 else f"{len(damage)} places"
        warnings.append(f"The log is damaged in {places}; what was there is left out.")
    if torn or not closed:
        warnings.append("The log stops short, as after a power loss or with a full flash: its end may be missing.")
    return tuple(warnings)
