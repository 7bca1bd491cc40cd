"""Finds a table's header among its first rows, and which column holds what."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from gaithost.errors import InputError
from gaithost.readers.cells import is_value, label
from gaithost.readers.channels import is_signal
from gaithost.readers.columns import Assignment
from gaithost.readers.companions import sensor_of
from gaithost.readers.headings import Meaning, compact, is_qualifier, meaning_of
from gaithost.readers.table import NoRecordingError, Row, Table

_VENDORS = {"sampletimefine": "Xsens", "packetcounter": "Xsens", "secondselapsed": "Sensor Logger"}


@dataclass(frozen=True)
class Layout:
    headings: Sequence[str]
    first_row: int
    """Where the samples start."""
    preamble: str
    """The text above the header."""
    places: Mapping[str, int]
    meanings: Mapping[str, Meaning]
    vendor: str | None


def layout_of(table: Table, assigned: Sequence[Assignment] = ()) -> Layout:
    row = _assigned_header(table.head, assigned) if assigned else _known_header(table.head)
    if row is None:
        raise _nothing_known(table.head)
    names = [label(cell) for cell in table.head[row]] if row >= 0 else [""] * len(table.head[0])
    headings, first_row = _with_qualifiers(names, table.head, row + 1)
    vendor = _vendor_of(names)
    found = [(place, meaning) for place, heading in enumerate(headings) if (meaning := _meaning(heading, names[place]))]
    taken = [(_place_of(one.source, names, headings), one.meaning) for one in assigned]
    found = taken + [(place, meaning) for place, meaning in found if place not in dict(taken)]
    chosen = _best(_with_sensor(found, table.name, vendor), headings)
    _check_width(table.head[first_row:], names)
    preamble = "\n".join(" ".join(map(str, cells)) for cells in table.head[: max(row, 0)])
    places = {meaning.name: place for place, meaning in chosen}
    return Layout(names, first_row, preamble, places, {meaning.name: meaning for _, meaning in chosen}, vendor)


def _meaning(heading: str, name: str) -> Meaning | None:
    return meaning_of(heading) or meaning_of(name)  # The unit may stand both in the name and under it.


def _known_header(rows: Sequence[Row]) -> int | None:
    """The row with the most known headings, if it names a signal."""
    best, most = None, 0
    for place, row in enumerate(rows):
        if best is not None and _holds_samples(row):
            break
        if len(row) > 1 and not _holds_samples(row):
            names = [meaning.name for cell in row if isinstance(cell, str) and (meaning := meaning_of(cell))]
            if any(map(is_signal, names)) and len(names) > max(most, names[0].startswith("axis_")):
                best, most = place, len(names)
    return best


def _assigned_header(rows: Sequence[Row], assigned: Sequence[Assignment]) -> int:
    named = {compact(one.source) for one in assigned if not one.source.isdecimal()}
    if not named:
        return _row_above_samples(rows)
    return max(range(len(rows)), key=lambda row: len(named & {compact(str(cell)) for cell in rows[row]}))


def _holds_samples(row: Row) -> bool:
    filled = [cell for cell in row if cell != ""]
    values = sum(map(is_value, filled))
    return values >= 2 and values >= len(filled) / 2


def _row_above_samples(rows: Sequence[Row]) -> int:
    first = next((place for place, row in enumerate(rows) if _holds_samples(row)), min(1, len(rows)))
    above = [place for place in range(first) if any(rows[place])]
    named = [place for place in above if not _is_qualifier_row(rows[place])] or above[:1]
    return named[-1] if named else -1


def _is_qualifier_row(row: Row) -> bool:
    filled = [cell for cell in row if str(cell).strip()]
    return not any(map(is_value, filled)) and (not filled or any(map(is_qualifier, filled)))


def _with_qualifiers(names: list[str], rows: Sequence[Row], row: int) -> tuple[list[str], int]:
    """The names with the units that stand in the rows under them, and the first row after those."""
    headings = names
    while row < len(rows) and _is_qualifier_row(rows[row]):
        below = rows[row][: len(names)]
        headings = [f"{heading} {cell}".strip() for heading, cell in zip_longest(headings, below, fillvalue="")]
        row += 1
    return headings, row


def _vendor_of(names: Sequence[str]) -> str | None:
    keys = [compact(name) for name in names]
    if "lefthipreal" in keys:
        return "SWalker"
    if any(re.match("(?i)shimmer|.*_(un)?cal$", name) for name in names):
        return "Shimmer"
    return next((_VENDORS[key] for key in keys if key in _VENDORS), None)


def _place_of(source: str, names: Sequence[str], headings: Sequence[str]) -> int:
    for spellings, key in ((names, source), ([compact(name) for name in names], compact(source))):
        if key in spellings and not source.isdecimal():
            return spellings.index(key)
    if source.isdecimal() and 1 <= int(source) <= len(names):
        return int(source) - 1
    raise NoRecordingError(f"There is no column {source!r}, which --columns names. {_listing(headings)}", names)


def _with_sensor(found: list[tuple[int, Meaning]], file_name: str, vendor: str | None) -> list[tuple[int, Meaning]]:
    """Gives bare x, y and z the sensor that the file's name tells."""
    if not any(meaning.name.startswith("axis_") for _, meaning in found):
        return found
    others = [(place, meaning) for place, meaning in found if not meaning.name.startswith("axis_")]
    sensor = sensor_of(file_name)
    if any(is_signal(meaning.name) for _, meaning in others):
        return others
    if sensor not in ("gyroscope", "accelerometer"):
        raise NoRecordingError(
            "The columns x, y and z do not say which sensor they are from. Put Gyroscope in the file's name, "
            "or name them, as in --columns gyro_x_rad_s=x,gyro_y_rad_s=y,gyro_z_rad_s=z."
        )
    heading = "acc_{}" if sensor == "accelerometer" else "gyro_{}_rad_s" if vendor == "Sensor Logger" else "gyro_{}"
    axes = [(place, meaning_of(heading.format(one.name[-1]))) for place, one in found if one.name.startswith("axis_")]
    return others + [(place, replace(meaning, rank=0)) for place, meaning in axes if meaning]


def _best(found: list[tuple[int, Meaning]], headings: Sequence[str]) -> list[tuple[int, Meaning]]:
    """One column for each meaning, in the order of the file."""
    best: dict[str, tuple[int, Meaning]] = {}
    for place, meaning in sorted(found, key=lambda pair: pair[1].rank):
        first, rival = best.setdefault(meaning.name, (place, meaning))
        if first != place and rival.rank == meaning.rank and is_signal(meaning.name) and not meaning.raw:
            raise InputError(
                f"Columns {first + 1} and {place + 1} ({headings[place]!r}) both hold {meaning.name}. "
                f"Choose one, as in --columns {meaning.name}={first + 1}."
            )
    return sorted(best.values(), key=lambda pair: pair[0])


def _check_width(rows: Sequence[Row], names: Sequence[str]) -> None:
    too_wide = sum(any(map(is_value, row[len(names) :])) for row in rows[:20])
    if too_wide > len(rows[:20]) / 2:
        raise InputError(
            f"The rows hold more values than the header has names ({len(names)}), as when the comma is both "
            "separator and decimal mark. Save the file with semicolons or decimal points, or name every column."
        )


def _nothing_known(rows: Sequence[Row]) -> NoRecordingError:
    row = _row_above_samples(rows)
    if row < 0:
        return NoRecordingError(
            "The file has no header. Name its columns by number, as in --columns time_s=1,gyro_y_dps=2."
        )
    names = [label(cell) for cell in rows[row]]
    if vendor := _vendor_of(names):
        message = f"This {vendor} export has no gyroscope columns. {_listing(names)} Record with the gyroscope on."
        return NoRecordingError(message, names)
    return NoRecordingError(
        f"No column holds a gyroscope, hip angle or force under a known name. {_listing(names)} "
        "Name them with --columns, as in time_ms=t,gyro_y_rad_s=wy.",
        names,
    )


def _listing(names: Sequence[str]) -> str:
    shown = ["".join(filter(str.isprintable, name))[:40] for name in names if name]
    return f"The columns are: {', '.join(shown[:14])}{', ...' if len(shown) > 14 else ''}."
