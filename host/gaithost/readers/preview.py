"""A file's first rows and what is known of its columns, for someone who is to say the rest."""

import re
from dataclasses import dataclass
from hashlib import sha256
from io import BytesIO

from gaithost.errors import InputError
from gaithost.readers.board_log import is_board_log
from gaithost.readers.cells import is_value
from gaithost.readers.choices import choice_for
from gaithost.readers.clock import CLOCK_COLUMNS
from gaithost.readers.columns import Columns, assignments, stated_rate_hz, unused_places
from gaithost.readers.containers import tables_in
from gaithost.readers.header import Header, labels, printable
from gaithost.readers.layout import header_of
from gaithost.readers.table import Table

_SHOWN_ROWS = 4
_MOST_COLUMNS = 300


@dataclass(frozen=True)
class Column:
    heading: str
    values: list[str]
    signal: str | None
    unit: int | None
    """A place among the signal's units."""
    is_known: bool
    """Its heading has a meaning, so it is read unless it is named as unused."""
    is_kept: bool
    """It is read as something that cannot be chosen, such as a counter."""


@dataclass(frozen=True)
class Preview:
    columns: list[Column]
    rate_hz: float | None
    """The sample rate, if the user gave one before."""
    has_clock: bool
    """Whether the file has a rate or a counter that stands in for a time column."""
    likeness: str | None
    """The same for files with the same header. None where there is no header to know them by."""


def preview_of(name: str, data: bytes, columns: Columns | None = None) -> Preview:
    """Shows the file's first table of numbers. `columns` is an earlier choice, by column numbers."""
    if is_board_log(data[:4096]):
        raise InputError("This is a device's own log, which has no columns to choose.")
    for table in tables_in(name, BytesIO(data)):
        header = header_of(table)
        if header.has_values:
            return _preview(table, header, columns or {})
    raise InputError("The file holds no table of numbers.")


def _preview(table: Table, header: Header, given: Columns) -> Preview:
    chosen = {int(one.source) - 1: one.meaning for one in assignments(given) if one.source.isdecimal()}
    best = {
        one.name: place for place, one in sorted(header.meanings.items(), key=lambda pair: (-pair[1].rank, -pair[0]))
    }
    known = {place: header.meanings[place] for place in best.values()}
    if header.side_doubt:  # A guess is not offered, or it would be accepted unread.
        known = {place: one for place, one in known.items() if not one.name.endswith("_force_n")}
    taken = {meaning.name for meaning in chosen.values()}
    unused = unused_places(given)
    meanings = {place: one for place, one in known.items() if one.name not in taken and place not in unused} | chosen
    rows = [labels(row, len(header.names)) for row in header.samples if any(map(is_value, row))][:_SHOWN_ROWS]
    columns = []
    for place, heading in enumerate(header.names[:_MOST_COLUMNS]):
        choice = choice_for(meanings[place]) if place in meanings else None
        values = [printable(row[place]) for row in rows]
        is_known = place in header.meanings
        is_kept = place in meanings and not choice and "shear" not in meanings[place].name
        signal, unit = choice or (None, None)
        columns.append(Column(printable(heading), values, signal, unit, is_known, is_kept))
    has_clock = bool(header.rate_hz) or any(one.name in CLOCK_COLUMNS[1:3] for one in known.values())
    return Preview(columns, stated_rate_hz(given), has_clock, _likeness(table, header))


def _likeness(table: Table, header: Header) -> str | None:
    """A hash, as headings may hold a patient's name."""
    if not any(header.names):
        return None
    units = labels(table.head[header.first_row - 1])
    # Files with a bare x, y and z differ only in their names.
    is_bare = any(meaning.name.startswith("axis_") for meaning in header.meanings.values())
    kind = re.sub(r"[\W\d_]", "", table.name.lower()) * is_bare
    return sha256(ascii([list(header.names), units, header.rate_hz, kind]).encode()).hexdigest()
