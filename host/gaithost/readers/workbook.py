"""The sheets of a workbook as tables."""

import re
from collections.abc import Iterator, Sequence
from functools import reduce
from io import BytesIO
from operator import itemgetter
from typing import BinaryIO
from zipfile import ZipFile

from python_calamine import CalamineError, CalamineWorkbook

from gaithost.arrays import Floats
from gaithost.errors import InputError
from gaithost.readers.limits import MOST_SHEET_CELLS
from gaithost.readers.table import HEAD_ROWS, Row, Table, Unreadable, Wanted, decimal_marks, parsed
from gaithost.readers.text_table import TextTable

_COLUMN_PAST_Z = re.compile(rb' r="([A-Z]{2,3})\d')
_ROW = re.compile(rb'row r="(\d+)"')


class SheetTable:
    def __init__(self, name: str, rows: Sequence[Row]) -> None:
        self.name = name
        self._rows = rows
        self.head: Sequence[Row] = rows[:HEAD_ROWS]

    def rows(self) -> Iterator[Row]:
        return iter(self._rows)

    def numbers(self, first_row: int, width: int, wanted: Wanted, unreadable: Unreadable) -> list[Floats]:
        rows = self._rows[first_row:]
        lines = range(first_row + 1, len(self._rows) + 1)
        columns = {place: list(map(itemgetter(place), rows)) for place in wanted}
        marks = decimal_marks({place: cells for place, cells in columns.items() if not wanted[place]})
        return [parsed(cells, lines, wanted[at], marks.get(at, "."), unreadable) for at, cells in columns.items()]


def sheets_of(file: BinaryIO) -> Iterator[Table]:
    file.seek(0)
    try:
        workbook = CalamineWorkbook.from_filelike(file)
        for name in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(name)
            if not sheet.end:
                continue
            _check_extent(sheet.end[0] + 1, sheet.end[1] + 1)
            rows = sheet.to_python(skip_empty_area=False)
            if sheet.width == 1:  # CSV that a spreadsheet of another country opened without splitting it.
                yield TextTable(name, BytesIO("\n".join(str(row[-1]) for row in rows).encode()))
            else:
                yield SheetTable(name, rows)
    except BaseException as error:
        # A panic in the Rust parser is no Exception, and its class cannot be imported.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"The workbook is damaged or has a password ({error}). Open it and save it again without one."
        ) from error


def check_sheet_extents(archive: ZipFile) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell in a far corner could take all memory."""
    for member in archive.infolist():
        rows, columns, tail = 1, 26, b""
        with archive.open(member) as content:
            while chunk := content.read(4_000_000):
                text, tail = tail + chunk, chunk[-30:]
                columns = max([columns, *map(_column_number, set(_COLUMN_PAST_Z.findall(text)))])
                rows = max([rows, *map(int, _ROW.findall(text[-200_000:]))])  # Rows are stored in order.
        _check_extent(rows, columns)


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0)


def _check_extent(rows: int, columns: int) -> None:
    if rows * columns > MOST_SHEET_CELLS:
        raise InputError(
            f"A sheet is too large: it spans more than the limit of {MOST_SHEET_CELLS:,} cells. "
            "Delete stray cells far from the table, or save it as CSV."
        )
