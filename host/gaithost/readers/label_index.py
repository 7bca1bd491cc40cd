"""The classifier's index: a CSV that says whose walk each file is, and of what gait."""

import csv
from dataclasses import dataclass
from io import StringIO
from json import detect_encoding
from pathlib import Path

from gaithost.errors import InputError

_COLUMNS = ("file", "subject", "label")
_MOST_BYTES = 20_000_000


@dataclass(frozen=True)
class IndexEntry:
    path: Path
    subject: str
    label: str


def read_label_index(path: Path) -> list[IndexEntry]:
    """Files are absolute, or relative to the index. Other columns are ignored."""
    places, rows = _table(path)
    entries: dict[Path, IndexEntry] = {}
    for number, row in rows:
        cells = [" ".join(row[place].splitlines()).strip() if place < len(row) else "" for place in places]
        if not all(cells):
            raise InputError(
                f"Row {number} of {path} has no {_COLUMNS[cells.index('')]}; fill it in or delete the row."
            )
        entry = IndexEntry(path.parent / cells[0].replace("\\", "/"), cells[1], cells[2])
        first = entries.setdefault(entry.path, entry)
        if first != entry:
            raise InputError(f"Row {number} of {path} lists {cells[0]} again with another subject or label.")
    if not entries:
        raise InputError(f"{path} lists no walks.")
    return list(entries.values())


def _table(path: Path) -> tuple[list[int], list[tuple[int, list[str]]]]:
    """Where the three columns are, and the numbered rows under the header."""
    text = _text(path)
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


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"The index {path} cannot be read: {error.strerror}.") from error
    if len(data) > _MOST_BYTES:
        raise InputError(f"{path} is too large for an index, which only lists the recordings.")
    try:
        text = data.decode(detect_encoding(data))
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    return text.replace("\x00", "").rstrip("\x1a")
