"""A line of delimited text as cells, for files and live streams alike."""

import csv
from collections.abc import Sequence

from gaithost.readers.cells import is_value

_SEPARATORS = "\t;| ,"  # The comma last: where another splits as well, the comma is a decimal mark.


def separator_of(lines: Sequence[str]) -> str:
    last = [line for line in lines if line.strip()][-12:]

    def merit(separator: str) -> tuple[int, int]:
        rows = [cells_of(line, separator) for line in last]
        counts = [sum(map(is_value, row)) for row in rows]
        if separator == " ":  # Spaces also stand within dates and notes, so they count only between numbers.
            return sum(n for n, row in zip(counts, rows, strict=True) if n >= max(0.7 * len(row), 2)), 0
        return sum(counts), 0 if any(counts) else sum(map(len, rows))

    merits = {separator: merit(separator) for separator in _SEPARATORS if separator in "".join(last)}
    return max(merits, key=merits.__getitem__, default=",")


def cells_of(line: str, separator: str) -> list[str]:
    line = line.strip("\n\x00\x1a\ufeff")
    if '"' not in line:
        return line.split(None if separator == " " else separator)
    try:
        return next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]
