"""What a text file and a sheet have in common: some first rows to find the header in, and columns of numbers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

import numpy as np

from gaithost.arrays import Floats
from gaithost.errors import InputError
from gaithost.readers.cells import DecimalMark, decimal_mark, number

HEAD_ROWS = 200
Row = Sequence[Any]
Parser = Callable[[Any], float]
Wanted = Mapping[int, Parser | None]
"""Columns by their place in a row, each with its parser or None for plain numbers."""

_SAMPLED_CELLS = 300


class ReadingError(InputError):
    """With a hint, it is a question that the user can answer by saying what the columns hold."""

    def __init__(self, cause: str, hint: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.hint = hint
        """How to answer on the command line. A page has its own way."""

    def __str__(self) -> str:
        return f"{self.cause} {self.hint}".strip()


class NoRecordingError(ReadingError):
    """The file holds something, but no signal that is known."""

    def __init__(self, cause: str, headings: Sequence[str] = (), hint: str = "") -> None:
        super().__init__(cause, hint)
        self.headings = tuple(headings)


def cause_of(error: Exception) -> str:
    """The error's cause, in words that suit a page too."""
    return error.cause if isinstance(error, ReadingError) else str(error)


def explained(error: InputError, before: Sequence[str]) -> InputError:
    """The error after some more sentences. A question stays a question."""
    cause = " ".join([*before, cause_of(error)])
    if not isinstance(error, ReadingError):
        return InputError(cause)
    error.cause = cause
    return error


@dataclass
class Unreadable:
    """The cells that were taken as missing because they are no number."""

    headings: Sequence[str] = ()
    """These are no fault: streams and joined files repeat their header."""
    count: int = 0
    first: tuple[int, str] = (0, "")

    def note(self, line: int, cell: Any) -> None:
        if str(cell).strip() in self.headings:
            return
        if not self.count or line < self.first[0]:
            self.first = line, str(cell).strip()[:30]
        self.count += 1

    def warnings(self) -> tuple[str, ...]:
        line, text = self.first
        message = f"{self.count} value(s) are not numbers and were left out; the first is {text!r} in row {line}."
        return (message,) if self.count else ()


class Table(Protocol):
    name: str
    head: Sequence[Row]

    def rows(self) -> Iterator[Row]: ...

    def numbers(self, rows: slice, width: int, wanted: Wanted, unreadable: Unreadable) -> list[Floats]:
        """The wanted columns of these rows, under a header that is `width` cells wide."""


def decimal_marks(columns: Mapping[int, Sequence[Any]]) -> dict[int, DecimalMark]:
    """Each column's own mark where its cells prove one, else that of the others."""
    samples = {place: cells[:: len(cells) // _SAMPLED_CELLS + 1] for place, cells in columns.items()}
    proved = {place: decimal_mark(cells) for place, cells in samples.items()}
    marks = [mark for mark in proved.values() if mark]
    if marks:
        usual = max(marks, key=marks.count)
    else:
        usual = (
            "," if any(isinstance(cell, str) and "," in cell for cells in samples.values() for cell in cells) else "."
        )
    return {place: mark or usual for place, mark in proved.items()}


def parsed(
    cells: Sequence[Any], lines: Sequence[int], parser: Parser | None, mark: DecimalMark, unreadable: Unreadable
) -> Floats:
    """One column as numbers: all at once where it is clean, else cell by cell."""
    try:
        if parser:
            return np.array(list(map(parser, cells)), dtype=np.float64)
        if mark == ".":
            return np.array([np.nan if cell == "" else cell for cell in cells], dtype=np.float64)
    except (ValueError, TypeError):
        pass
    parser = parser or partial(number, mark=mark)
    values = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        try:
            values[row] = parser(cell)
        except ValueError:
            unreadable.note(lines[row], cell)
    return values
