"""The sheets of a workbook as tables."""

from collections.abc import Iterator, Sequence
from io import SEEK_END, BytesIO
from operator import itemgetter
from typing import BinaryIO

from python_calamine import CalamineError, CalamineWorkbook

from gaithost.arrays import Floats
from gaithost.errors import InputError
from gaithost.readers.sheet_extent import check_extent
from gaithost.readers.table import HEAD_ROWS, Row, Table, Unreadable, Wanted, decimal_marks, parsed
from gaithost.readers.text_table import TextTable


class SheetTable:
    def __init__(self, name: str, rows: Sequence[Row]) -> None:
        self.name = name
        self._rows = rows
        self.head: Sequence[Row] = rows[:HEAD_ROWS]

    def rows(self) -> Iterator[Row]:
        return iter(self._rows)

    def numbers(self, rows: slice, width: int, wanted: Wanted, unreadable: Unreadable) -> list[Floats]:
        lines = range(1, len(self._rows) + 1)[rows]
        columns = {place: list(map(itemgetter(place), self._rows[rows])) for place in wanted}
        marks = decimal_marks({place: cells for place, cells in columns.items() if not wanted[place]})
        return [parsed(cells, lines, wanted[at], marks.get(at, "."), unreadable) for at, cells in columns.items()]


def sheets_of(file: BinaryIO) -> Iterator[Table]:
    size = file.seek(0, SEEK_END)
    file.seek(0)
    try:
        workbook = CalamineWorkbook.from_filelike(file)
        for name in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(name)
            if not sheet.end:
                continue
            # For .xls, which cannot be looked into sooner. No file holds more values than bytes.
            check_extent(sheet.end[0] + 1, sheet.end[1] + 1, size)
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
