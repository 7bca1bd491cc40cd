"""Delimited text in any common encoding, separator and decimal mark.

It is read in blocks. A clean block goes through numpy's parser, and only an odd one is taken cell by cell.
"""

import codecs
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import SEEK_END, TextIOWrapper
from typing import BinaryIO, TextIO

import numpy as np

from gaithost.arrays import Floats
from gaithost.errors import InputError
from gaithost.readers.cells import DecimalMark, is_value
from gaithost.readers.limits import MOST_LINE_CHARACTERS, MOST_ROWS, MOST_VALUES
from gaithost.readers.rows import cells_of, separator_of
from gaithost.readers.table import HEAD_ROWS, NoRecordingError, Row, Unreadable, Wanted, decimal_marks, parsed

_BLOCK_CHARACTERS = 500_000
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


class TextTable:
    def __init__(self, name: str, file: BinaryIO) -> None:
        self.name = name
        self._file = file
        self._size = file.seek(0, SEEK_END)
        file.seek(0)
        self._encoding = _encoding_of(file.read(8192))
        with self._opened() as text:
            lines = [line for _ in range(HEAD_ROWS) if (line := _line(text))]
        self._separator = separator_of(lines)
        self.head: Sequence[Row] = [cells_of(line, self._separator) for line in lines]

    def rows(self) -> Iterator[list[str]]:
        with self._opened() as text:
            while line := _line(text):
                yield cells_of(line, self._separator)

    def numbers(self, rows: slice, width: int, wanted: Wanted, unreadable: Unreadable) -> list[Floats]:
        # An array grows in place. Joining the blocks at the end would need twice the memory.
        columns, marks, line = [array("d") for _ in wanted], None, rows.start + 1
        with self._opened() as text:
            for _ in range(rows.start):
                _line(text)
            while (rows.stop is None or line <= rows.stop) and (block := _block(text)):
                if rows.stop is not None:
                    block = "".join(f"{one}\n" for one in block.removesuffix("\n").split("\n")[: rows.stop + 1 - line])
                if marks is None and rows.stop is None:
                    self._check_length(block, len(wanted))
                marks = marks or self._decimal_marks(block, wanted)
                values = self._clean_block(block, width, wanted, marks)
                if values is None:
                    values = self._odd_block(block, line, width, wanted, marks, unreadable)
                for column, added in zip(columns, values.T, strict=True):
                    column.frombytes(added.tobytes())
                line += block.count("\n")
                _check_rows(line, len(wanted))
        return [np.frombuffer(column) for column in columns]

    def _check_length(self, block: str, columns: int) -> None:
        """Judges by the first block, so that a huge file takes no memory. Its first rows may be its shortest."""
        _check_rows(0.7 * block.count("\n") * self._size / len(block.encode(self._encoding, "replace")), columns)

    @contextmanager
    def _opened(self) -> Iterator[TextIO]:
        self._file.seek(0)
        text = TextIOWrapper(self._file, self._encoding, errors="replace")
        try:
            yield text
        finally:
            text.detach()

    def _decimal_marks(self, block: str, wanted: Wanted) -> dict[int, DecimalMark]:
        marks: dict[int, DecimalMark] = dict.fromkeys(wanted, ".")
        if ('"' if self._separator == "," else ",") not in block:
            return marks
        lines = block.split("\n")
        rows = [cells_of(line, self._separator) for line in lines[:: len(lines) // 200 + 1]]
        plain = [place for place, parser in wanted.items() if not parser]
        return marks | decimal_marks({place: [row[place] for row in rows if place < len(row)] for place in plain})

    def _clean_block(self, block: str, width: int, wanted: Wanted, marks: dict[int, DecimalMark]) -> Floats | None:
        separator = self._separator
        if "," in marks.values():
            if separator == "," or "." in block:
                return None
            block = block.replace(",", ".")
        if separator != " " and (2 * separator in block[:2000] or separator + "\n" in block[:2000]):
            block = _filled(block, separator)
        values = self._loaded(block, width, wanted)
        return self._loaded(_filled(block, separator), width, wanted) if values is None and separator != " " else values

    def _loaded(self, block: str, width: int, wanted: Wanted) -> Floats | None:
        separator, lines = self._separator, block.rstrip("\n").split("\n")
        per_line = lines[0].count(separator)
        ragged = separator != " " and (per_line > width or block.count(separator) != per_line * len(lines))
        if ragged or not lines[0].strip():
            return None
        try:
            return np.loadtxt(
                lines,
                delimiter=None if separator == " " else separator,
                comments=None,
                quotechar='"',
                usecols=list(wanted),
                converters={place: parser for place, parser in wanted.items() if parser},
                ndmin=2,
            )
        except ValueError:
            return None

    def _odd_block(
        self, block: str, line: int, width: int, wanted: Wanted, marks: dict[int, DecimalMark], unreadable: Unreadable
    ) -> Floats:
        rows, lines = [], []
        for number, text in _records(block, line):
            row = cells_of(text, self._separator)
            if not any(map(str.strip, row[1:])) and not (row and is_value(row[0])):  # Empty, or a line of text.
                continue
            if row[0].startswith(("# ", "//")):
                continue
            if any(map(is_value, row[width:])):  # Lines run together, or a stray separator: no cell can be trusted.
                unreadable.note(number, text)
                continue
            rows.append(row)
            lines.append(number)
        if len(rows) > 1 and not block.endswith("\n") and len(rows[-1]) < len(rows[-2]):
            unreadable.note(lines.pop(), self._separator.join(rows.pop()))  # The file was cut off within a line.
        columns = [
            parsed([row[place] if place < len(row) else "" for row in rows], lines, parser, marks[place], unreadable)
            for place, parser in wanted.items()
        ]
        return np.column_stack(columns)


def _check_rows(rows: float, columns: int) -> None:
    most = min(MOST_ROWS, MOST_VALUES // max(columns, 1))
    if rows > most:
        raise InputError(f"The file is too large: the limit is {most:,} rows of these columns. Split it.")


def _encoding_of(head: bytes) -> str:
    for mark, encoding in _MARKED_ENCODINGS:
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    if sum(head[:512].count(code) for code in range(9)) > 1:
        raise NoRecordingError("This is not a text file, a workbook or a board log. Export the samples as CSV.")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"  # Digits and the names that matter are the same in every legacy code page.
    return "utf-8"


def _line(text: TextIO) -> str:
    line = text.readline(MOST_LINE_CHARACTERS)
    if len(line.strip("\x00")) == MOST_LINE_CHARACTERS:
        raise InputError(f"A line is longer than the limit of {MOST_LINE_CHARACTERS:,} characters: this is no table.")
    return line


def _block(text: TextIO) -> str:
    return text.read(_BLOCK_CHARACTERS) + _line(text)


def _filled(block: str, separator: str) -> str:
    """The block with `nan` in its empty cells, since numpy's parser refuses empty ones."""
    empty, filled = 2 * separator, f"{separator}nan{separator}"
    return block.replace(empty, filled).replace(empty, filled).replace(f"{separator}\n", f"{separator}nan\n")


def _records(block: str, first_line: int) -> Iterator[tuple[int, str]]:
    """Lines with their numbers, joined where a quoted note runs over a few of them."""
    lines, place = block.split("\n"), 0
    while place < len(lines):
        last = place
        if lines[place].count('"') % 2:
            closing = (end for end in range(place + 1, min(place + 10, len(lines))) if lines[end].count('"') % 2)
            last = next(closing, place)
        yield first_line + place, " ".join(lines[place : last + 1])
        place = last + 1
