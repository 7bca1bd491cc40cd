"""Rows as CSV and XLSX files in which no text can become a formula."""

import csv
from collections.abc import Mapping, Sequence
from io import BytesIO, StringIO
from math import isfinite
from typing import Any

Rows = Sequence[Mapping[str, Any]]
"""Rows may differ in their keys. Columns stand in the order in which they first appear."""

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_bytes(rows: Rows, names: Sequence[str] = ()) -> bytes:
    """`names` are the first columns, and the header of a table with no rows."""
    names = _column_names(rows, names)
    text = StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_inert, names))
    writer.writerows([_inert(_known(row.get(name))) for name in names] for row in rows)
    content = text.getvalue()
    # Excel needs the byte-order mark to take a file for UTF-8; other programs do better without it.
    return content.encode("ascii" if content.isascii() else "utf-8-sig", errors="replace")


def xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    from xlsxwriter import Workbook

    file = BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        heading = workbook.add_format({"bold": True, "text_wrap": True, "valign": "top"})
        for title, rows in sheets.items():
            sheet = workbook.add_worksheet(title)
            sheet.freeze_panes(1, 1)
            for column, name in enumerate(_column_names(rows)):
                cells = [_known(row.get(name)) for row in rows]
                widest = max([len(name) + 2, *(len(cell) for cell in cells if isinstance(cell, str))])
                sheet.set_column(column, column, min(max(widest, 10), 45))
                _write_cell(sheet, 0, column, name, heading)
                for line, cell in enumerate(cells, start=1):
                    _write_cell(sheet, line, column, cell)
    return file.getvalue()


def _write_cell(sheet: Any, line: int, column: int, cell: Any, style: Any = None) -> None:
    if isinstance(cell, bool):
        sheet.write_boolean(line, column, cell)
    elif isinstance(cell, int | float):
        sheet.write_number(line, column, cell)
    elif cell is not None:
        text = str(cell).encode(errors="replace").decode()
        # XlsxWriter copies text of the form <r>...</r> into the file as markup.
        sheet.write_string(line, column, f" {text}" if text.startswith("<r>") else text, style)


def _column_names(rows: Rows, first: Sequence[str] = ()) -> list[str]:
    return list(dict.fromkeys([*first, *(name for row in rows for name in row)]))


def _known(cell: Any) -> Any:
    return None if isinstance(cell, float) and not isfinite(cell) else cell


def _inert(cell: Any) -> Any:
    if isinstance(cell, str) and (cell.lstrip().startswith(_FORMULA_STARTS) or cell.startswith(("\t", "\r"))):
        return f"'{cell}"
    return cell
