"""Finds a header that explains itself among a table's first rows."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import zip_longest

from gaithost.readers.cells import is_value
from gaithost.readers.channels import is_signal
from gaithost.readers.foreign import markers_in
from gaithost.readers.header import Header, holds_samples, labels, listing, rate_in, spread, text_of
from gaithost.readers.headings import compact, is_qualifier, meaning_of
from gaithost.readers.sensor_names import with_named_sensors
from gaithost.readers.table import NoRecordingError, ReadingError, Row, Table

_VENDORS = {"sampletimefine": "Xsens", "packetcounter": "Xsens", "secondselapsed": "Sensor Logger"}
_COMPONENT = re.compile("[fm]?[xyz]")


def plain_header(table: Table, named: Sequence[str] = ()) -> Header:
    """`named` are headings that the user has given, which their row must have."""
    rows = table.head
    row = _row_with(rows, named) if named else _known_row(rows)
    if row is None:
        row = _row_above_samples(rows)
    header, headings = _header_at(rows, row)
    signals = [one.name for one in header.meanings.values() if is_signal(one.name) and not one.raw]
    gyros = [name for name in signals if "gyro_" in name]
    # Consensys puts the sensor's name before each heading, and `meaning_of` passes over it.
    if len(set(gyros)) < len(gyros) or all("acc_" in name for name in signals):
        header = with_named_sensors(header, headings)
    if header.refusal or any(is_signal(one.name) for one in header.meanings.values()):
        return header
    return replace(header, refusal=markers_in(table) or _nothing_known(header))


def no_gyroscope(header: Header) -> str:
    return (
        f"This {header.vendor} export has no gyroscope columns. The columns are: {listing(header.names)}. "
        "Record and export with the gyroscope on."
    )


def _header_at(rows: Sequence[Row], row: int) -> tuple[Header, list[str]]:
    """The header, and its names with their units."""
    names = labels(rows[row]) if row >= 0 else [""] * max(map(len, rows[:20]), default=0)
    first_row = row + 1
    if row >= 0 and first_row < len(rows) and _holds_components(rows[first_row]):
        parts = labels(rows[first_row], len(names))
        groups = spread(labels(names, len(parts)))
        names = [
            f"{group} {part}" if part else own for group, part, own in zip_longest(groups, parts, names, fillvalue="")
        ]
        first_row += 1
    headings = names
    while row >= 0 and first_row < len(rows) and _is_qualifier_row(rows[first_row]):
        below = rows[first_row][: len(names)]
        headings = [f"{heading} {cell}".strip() for heading, cell in zip_longest(headings, below, fillvalue="")]
        first_row += 1
    # The unit may stand both in the name and under it.
    found = {place: meaning_of(heading) or meaning_of(names[place]) for place, heading in enumerate(headings)}
    preamble = text_of(rows[: max(row, 0)])
    header = Header(
        names,
        first_row,
        rows[first_row:],
        {place: meaning for place, meaning in found.items() if meaning},
        preamble=preamble,
        vendor="Moticon" if "Sensor insoles:" in preamble else _vendor_of(names),
        rate_hz=rate_in(preamble),
        started_at=_moticon_start(preamble),
    )
    return header, headings


def _known_row(rows: Sequence[Row]) -> int | None:
    """The row with the most known headings, if it names a signal."""
    best, most = None, 0
    for place, row in enumerate(rows):
        if best is not None and holds_samples(row):
            break
        if len(row) > 1 and not holds_samples(row):
            names = [meaning.name for cell in row if isinstance(cell, str) and (meaning := meaning_of(cell))]
            if any(map(is_signal, names)) and len(names) > max(most, names[0].startswith("axis_")):
                best, most = place, len(names)
    return None if best is None else _with_groups(rows, best)


def _row_with(rows: Sequence[Row], named: Sequence[str]) -> int:
    wanted = set(map(compact, named))
    counts = [len(wanted & {compact(str(cell)) for cell in row}) for row in rows]
    return counts.index(max(counts)) if any(counts) else _row_above_samples(rows)


def _row_above_samples(rows: Sequence[Row]) -> int:
    """-1 where there is no header. A line such as `Rate,100,Range,16` is too narrow to be the first sample."""
    widths = [len(row) if holds_samples(row) else 0 for row in rows]
    usual = max(widths[-5:], default=0)
    first = next((place for place, width in enumerate(widths) if width > usual / 2), min(1, len(rows)))
    above = [place for place in range(first) if any(rows[place])]
    named = [place for place in above if not _is_qualifier_row(rows[place])] or above[:1]
    return _with_groups(rows, named[-1]) if named else -1


def _with_groups(rows: Sequence[Row], row: int) -> int:
    """The row above, where this one has only the x, y and z of the quantities that are named there."""
    is_grouped = row > 0 and _holds_components(rows[row]) and "" in labels(rows[row - 1], len(rows[row]))
    if is_grouped and any(meaning_of(f"{cell} x") or meaning_of(f"{cell} fz") for cell in rows[row - 1] if cell):
        return row - 1
    return row


def _holds_components(row: Row) -> bool:
    return sum(_COMPONENT.fullmatch(compact(str(cell))) is not None for cell in row) >= 3


def _is_qualifier_row(row: Row) -> bool:
    filled = [cell for cell in row if str(cell).strip()]
    return not any(map(is_value, filled)) and (not filled or any(map(is_qualifier, filled)))


def _vendor_of(names: Sequence[str]) -> str | None:
    keys = [compact(name) for name in names]
    if "lefthipreal" in keys:
        return "SWalker"
    if any(re.match("(?i)shimmer|.*_(un)?cal$", name) for name in names):
        return "Shimmer"
    return next((_VENDORS[key] for key in keys if key in _VENDORS), None)


def _moticon_start(preamble: str) -> datetime | None:
    if stated := re.search(r"# Start time: (\d\d\.\d\d\.20\d\d \d\d:\d\d:\d\d)", preamble):
        with suppress(ValueError):
            return datetime.strptime(stated[1], "%d.%m.%Y %H:%M:%S").astimezone()
    return None


def _nothing_known(header: Header) -> ReadingError:
    names = header.names
    if not any(names):
        hint = "Name its columns by number, as in --columns time_s=1,gyro_y_dps=2."
        return NoRecordingError("The file has no header.", hint=hint)
    if header.vendor == "Moticon":
        return ReadingError("This Moticon export has no total force. Export it again with that channel.")
    if header.vendor:
        return NoRecordingError(no_gyroscope(header), names)
    is_force = re.search("force|grf|fz|load", " ".join(names).lower())
    example = "left_force_n=2,right_force_n=3" if is_force else "time_ms=t,gyro_y_rad_s=wy"
    return NoRecordingError(
        f"No column holds a gyroscope, hip angle or force under a known name. The columns are: {listing(names)}.",
        names,
        f"Name them with --columns, as in {example}." if header.has_values else "",
    )
