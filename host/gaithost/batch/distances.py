"""A table of the distance walked in each file, or in each session of a file."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import isfinite
from pathlib import Path

from gaithost.errors import InputError, UsageError
from gaithost.readers.cells import is_missing, label, number
from gaithost.readers.containers import tables_in
from gaithost.readers.headings import compact, meaning_of
from gaithost.readers.table import Row


@dataclass(frozen=True)
class Distances:
    metres: Mapping[tuple[str, str], float]
    """By file and session, either of which may be empty."""

    def of(self, file: str, session: str) -> float | None:
        """The most exact entry: a path before a name, and a session before a whole file."""
        keys = [(name, part) for part in (session.lower(), "") for name in (*_spellings(file), "")]
        return next((self.metres[key] for key in keys if key in self.metres), None)

    def unmatched(self, files: list[str]) -> list[str]:
        known = {"", *(name for file in files for name in _spellings(file))}
        return list(dict.fromkeys(name for name, _ in self.metres if name not in known))


def read_distances(path: Path) -> Distances:
    try:
        with path.open("rb") as file:
            rows = next((list(table.rows()) for table in tables_in(path.name, file)), [])
    except (OSError, InputError) as error:
        raise UsageError(f"The distances in {path} cannot be read. {getattr(error, 'strerror', error)}") from error
    for place, row in enumerate(rows):
        columns = _columns(row)
        if "distance_m" in columns and len(columns) > 1:
            meaning = meaning_of(str(row[columns["distance_m"]]))
            return _distances(path, rows, place + 1, columns, (meaning and meaning.factor) or 1)
    raise UsageError(f"{path} needs the columns file and distance_m, and may have session.")


def _columns(header: Row) -> dict[str, int]:
    known = {"file": "file", "filename": "file", "session": "session"}
    columns = {}
    for place, cell in enumerate(header):
        meaning = meaning_of(str(cell))
        name = meaning.name if meaning else known.get(compact(str(cell)))
        if name in ("file", "session", "distance_m"):
            columns[name] = place
    return columns


def _distances(path: Path, rows: list[Row], first: int, columns: Mapping[str, int], factor: float) -> Distances:
    metres: dict[tuple[str, str], float] = {}
    for line, row in enumerate(rows[first:], start=first + 1):
        cells = {name: label(row[place]) for name, place in columns.items() if place < len(row)}
        key = cells.get("file", "").replace("\\", "/").lower().removeprefix("./"), cells.get("session", "").lower()
        text = cells.get("distance_m", "")
        if is_missing(text) or not any(key):
            continue
        try:
            distance_m = factor * number(text.removesuffix("m"), "," if "." not in text else ".")
        except ValueError:
            distance_m = 0
        if not (isfinite(distance_m) and distance_m > 0):
            raise UsageError(f"Row {line} of {path} has the distance {text!r}; it must be a number above zero.")
        if metres.setdefault(key, distance_m) != distance_m:
            raise UsageError(f"Row {line} of {path} gives {' '.join(key).strip()} a second, different distance.")
    return Distances(metres)


def _spellings(file: str) -> list[str]:
    """Every end of the path, with and without its suffix, the longest first."""
    path = Path(file.lower()).absolute()
    ends = [Path(*path.parts[first:]).as_posix() for first in range(len(path.parts))]
    return [name for end in ends for name in (end, end.removesuffix(path.suffix))]
