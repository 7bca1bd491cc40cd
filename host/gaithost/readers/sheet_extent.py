"""How far a workbook's sheets reach, found before they are loaded.

A sheet is loaded as a full rectangle, so one stray cell in a far corner could take all memory.
"""

import re
from collections.abc import Iterator
from functools import reduce
from typing import IO
from xml.parsers import expat
from zipfile import ZipFile

from gaithost.errors import InputError
from gaithost.readers.limits import MOST_LINE_CHARACTERS, MOST_SHEET_CELLS

_HARMLESS_CELLS = 2_000_000
_MOST_CELLS_FOR_EACH_FILLED = 10
_COLUMN_PAST_Z = re.compile(rb' r="([A-Z]{2,3})\d')
_ROW = re.compile(rb'row r="(\d+)"')
_FILLED_CELL = re.compile(rb"""[<:]c\s(?:[^<>]*?\s)?r=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")


def check_extent(rows: int, columns: int, filled: int) -> None:
    if not _fits(rows, columns, filled):
        is_stray = rows * columns > _MOST_CELLS_FOR_EACH_FILLED * filled
        raise InputError(
            f"A sheet is too large: it spans {rows:,} rows and {columns:,} columns, "
            + (
                "nearly all empty. Delete stray cells far from the table, or save it as CSV."
                if is_stray
                else f"and the limit is {MOST_SHEET_CELLS:,} cells. Save it as CSV."
            )
        )


def check_sheet_extents(archive: ZipFile) -> None:
    for name in archive.namelist():
        with archive.open(name) as content:
            if name == "content.xml":
                _OpenDocument().check(content)
            elif re.fullmatch(r"xl/worksheets/[^/]*\.bin", name):
                _check_binary(content)
            elif name.startswith("xl/") and not _surely_fits(content):
                content.seek(0)
                _check_xml(content)


def _fits(rows: int, columns: int, filled: int) -> bool:
    return rows * columns <= min(MOST_SHEET_CELLS, max(_HARMLESS_CELLS, _MOST_CELLS_FOR_EACH_FILLED * filled))


def _chunks(content: IO[bytes]) -> Iterator[bytes]:
    """The chunks overlap, so that every XML tag is whole in at least one of them."""
    tail = b""
    while chunk := content.read(4_000_000):
        yield tail + chunk
        tail = chunk[-200:]


def _surely_fits(content: IO[bytes]) -> bool:
    """A quick look that settles it for an ordinary sheet."""
    rows, columns, filled = 0, 26, 0
    for text in _chunks(content):
        columns = max([columns, *map(_column_number, set(_COLUMN_PAST_Z.findall(text)))])
        numbers = [*_ROW.findall(text), *(row for _, row in _FILLED_CELL.findall(text[-5000:]))]
        rows = max([rows, *map(int, numbers)])
        filled += text.count(b"</v>")
    return filled > 0 and _fits(rows, columns, filled)


def _check_xml(content: IO[bytes]) -> None:
    """Cells that have a format but no value are not loaded, and do not count."""
    rows = columns = filled = 0
    for text in _chunks(content):
        cells = _FILLED_CELL.findall(text)
        columns = max([columns, *map(_column_number, {letters.upper() for letters, _ in cells})])
        rows = max([rows, *(int(row) for _, row in cells)])
        filled += len(cells)
    check_extent(rows, columns, filled)


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0)


def _check_binary(content: IO[bytes]) -> None:
    """An .xlsb sheet is records of a type and a size. Type 0 starts a row, and 2 to 11 are cells with a value."""

    def varying_number() -> int | None:
        number = 0
        for shift in (0, 7, 14, 21):
            if not (byte := content.read(1)):
                return None
            number |= (byte[0] & 0x7F) << shift
            if byte[0] < 0x80:
                break
        return number

    row = rows = columns = filled = 0
    while (kind := varying_number()) is not None:
        place = int.from_bytes(content.read(varying_number() or 0)[:4], "little") + 1
        if kind == 0:
            row = place
        elif 2 <= kind <= 11:
            rows, columns, filled = max(rows, row), max(columns, place), filled + 1
    check_extent(rows, columns, filled)


class _OpenDocument:
    """An .ods says how often a row or cell repeats. Empty ones after the last value are not loaded."""

    def __init__(self) -> None:
        self._row = self._column = self._rows = self._columns = self._filled = 0
        self._earlier_cells = 0

    def check(self, content: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        try:
            parser.ParseFile(content)
        except expat.ExpatError as error:
            raise ValueError(error) from error
        self._end_sheet()

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self._column += max(int(attributes.get("table:number-columns-repeated", 1)), 0)
            if any("value" in name or name == "table:formula" for name in attributes):
                self._rows, self._columns = self._row, max(self._columns, self._column)
                self._filled += 1
        elif tag == "table:table-row":
            self._row, self._column = self._row + max(int(attributes.get("table:number-rows-repeated", 1)), 0), 0
        elif tag == "table:table":
            self._end_sheet()
        elif tag == "text:s" and int(attributes.get("text:c", 1)) > MOST_LINE_CHARACTERS:
            raise InputError("A cell is too large: it holds an endless run of spaces. Save the sheet as CSV.")

    def _end_sheet(self) -> None:
        """All sheets are loaded at once, so the earlier ones count too."""
        earlier_rows = self._earlier_cells // max(self._columns, 1)
        check_extent(self._rows + earlier_rows, self._columns, self._filled)
        self._earlier_cells += self._rows * self._columns
        self._row = self._rows = self._columns = 0
