"""A table's header, whichever program wrote it, and what can be told from the rows around it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from gaithost.readers.cells import is_value, label, number
from gaithost.readers.headings import Meaning
from gaithost.readers.table import ReadingError, Row

_RATE = re.compile(
    r"(?:(?:sampl\w+|acquisition|update|output|data|frame|recording|measurement|gyro\w*)[ _]?(?:rate|freq\w*)"
    r"|^\W*(?:rate|freq\w*|fs|odr)|abtast(?:rate|frequenz))(?![a-z])"
    r"[\W_]*(?:in )?(?P<before>k?hz)?\W*(?P<rate>\d[\d.,]*)\W*(?P<after>[a-z]*)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    names: Sequence[str]
    """One for each column. A header of several rows is put together."""
    first_row: int
    """Where the samples start."""
    samples: Sequence[Row]
    """The first rows of samples."""
    meanings: Mapping[int, Meaning] = field(default_factory=dict)
    """What each column holds, by its place in the row."""
    stop_row: int | None = None
    """Where another table starts."""
    preamble: str = ""
    """The text above the header."""
    vendor: str | None = None
    rate_hz: float | None = None
    started_at: datetime | None = None
    is_interpreted: bool = False
    """Its signals were picked from among others by the maker's rules, which the user's own choice replaces whole."""
    side_doubt: str | None = None
    """A warning, where left and right had to be assumed."""
    refusal: ReadingError | None = None
    """Why it cannot be read unless the user names its signals."""

    @property
    def has_values(self) -> bool:
        return any(is_value(cell) for row in self.samples for cell in row)


def holds_samples(row: Row) -> bool:
    filled = [cell for cell in row if cell != ""]
    values = sum(map(is_value, filled))
    return values >= 2 and values >= len(filled) / 2


def labels(row: Row, width: int = 0) -> list[str]:
    return [label(cell) for cell in row] + [""] * (width - len(row))


def spread(cells: Sequence[str]) -> list[str]:
    """A heading over several columns stands only in the first. This gives it to each."""
    names: list[str] = []
    for cell in cells:
        names.append(cell or (names[-1] if names else ""))
    return names


def text_of(rows: Sequence[Row]) -> str:
    return "\n".join(" ".join(labels(row)).strip() for row in rows)


def rate_in(preamble: str) -> float | None:
    """The sample rate that the text states. Of several different ones, only a gyroscope's counts."""
    rates: dict[float, str] = {}
    for line in preamble.splitlines():
        for match in _RATE.finditer(line[:300]):
            unit = (match["before"] or match["after"]).lower()
            try:
                rate_hz = number(match["rate"].rstrip(".,")) * (1000 if unit == "khz" else 1)
            except ValueError:
                continue
            if 0 < rate_hz < 1e6 and unit not in ("ms", "s", "us", "sec", "bps", "baud"):
                rates[rate_hz] = rates.get(rate_hz, "") + line.lower()
    stated = list(rates) if len(rates) == 1 else [rate_hz for rate_hz, lines in rates.items() if "gyr" in lines]
    return stated[0] if len(stated) == 1 else None


def listing(names: Sequence[str]) -> str:
    shown = [printable(name) for name in names if name]
    return f"{', '.join(shown[:14])}{' and others' if len(shown) > 14 else ''}"


def printable(name: str) -> str:
    return "".join(filter(str.isprintable, name))[:60]
