"""The classifier's index: a CSV that says whose walk each file is, and of what gait."""

import csv
import locale
import re
from contextlib import suppress
from dataclasses import dataclass
from io import StringIO
from json import detect_encoding
from pathlib import Path

from gaithost.errors import InputError

_COLUMNS = ("file", "subject", "label")
_MOST_BYTES = 20_000_000
_WESTERN = "cp1252"
# What other code pages look like when read as Western: runs of accented letters, or symbols among them.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[\xa1-\xaf\xb1-\xbf\xd7\xf7\ufffd]")
_SAVE_AS = "save it as CSV UTF-8"


@dataclass(frozen=True)
class IndexEntry:
    path: Path
    subject: str
    label: str


@dataclass(frozen=True)
class LabelIndex:
    entries: list[IndexEntry]
    warnings: list[str]


def read_label_index(path: Path) -> LabelIndex:
    """Files are absolute, or relative to the index. Other columns are ignored."""
    text, is_guessed = _text(path)
    places, rows = _table(text, path)
    warnings: list[str] = []
    entries: dict[Path, IndexEntry] = {}
    for number, row in rows:
        cells = [" ".join(row[place].splitlines()).strip() if place < len(row) else "" for place in places]
        if not all(cells):
            raise InputError(
                f"Row {number} of {path} has no {_COLUMNS[cells.index('')]}; fill it in or delete the row."
            )
        for cell in [cell for cell in cells if is_guessed and not cell.isascii()]:
            reading = f"{path} does not say its encoding, and row {number} reads {cell!r}"
            if _NOT_WESTERN.search(cell):
                raise InputError(f"{reading}; {_SAVE_AS}.")
            warnings = warnings or [f"{reading}. If that is misspelt, {_SAVE_AS}."]
        entry = IndexEntry(path.parent / cells[0].replace("\\", "/"), cells[1], cells[2])
        first = entries.setdefault(entry.path, entry)
        if first != entry:
            raise InputError(f"Row {number} of {path} lists {cells[0]} again with another subject or label.")
    if not entries:
        raise InputError(f"{path} lists no walks.")
    return LabelIndex(list(entries.values()), warnings)


def _table(text: str, path: Path) -> tuple[list[int], list[tuple[int, list[str]]]]:
    """Where the three columns are, and the numbered rows under the header."""
    for separator in ",;\t|":
        try:
            rows = list(csv.reader(StringIO(text, newline=None), delimiter=separator, skipinitialspace=True))
        except csv.Error:
            continue
        for number, row in enumerate(rows[:20], start=1):
            headings = [cell.strip().lower() for cell in row]
            if set(_COLUMNS) <= set(headings):
                below = [
                    (line, cells)
                    for line, cells in enumerate(rows[number:], start=number + 1)
                    if "".join(cells).strip() and cells != row
                ]
                return [headings.index(name) for name in _COLUMNS], below
    raise InputError(f"{path} is not an index: it must be a CSV with the columns file, subject and label.")


def _text(path: Path) -> tuple[str, bool]:
    """The text, and whether its encoding had to be guessed."""
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"The index {path} cannot be read: {error.strerror}.") from error
    if len(data) > _MOST_BYTES:
        raise InputError(f"{path} is too large for an index, which only lists the recordings.")
    text, is_guessed = _decoded(data)
    return text.replace("\x00", "").rstrip("\x1a"), is_guessed


def _decoded(data: bytes) -> tuple[str, bool]:
    # A spreadsheet on this computer saves in this computer's code page. The Western one fits almost any bytes.
    for encoding in (detect_encoding(data), locale.getencoding()):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding), encoding.lower() == _WESTERN
    return data.decode(_WESTERN, errors="replace"), True
