"""What one cell of a text file or a sheet holds."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from math import nan
from typing import Any, Literal

DecimalMark = Literal[".", ","]

_MISSING = frozenset(("", "-", "--", "–", "—", ".", "?", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "\\n"))
_NUMERIC = re.compile(r"[-+−]?[.,]?\d([\d.,]*\d)?\.?([eE][-+]?\d+)?")
_CLOCK = re.compile(
    r"(?:.*?\d[ T_,]+)??(?:(\d{1,3}):)?(\d{1,3}):(\d\d)(?:[.,:](\d+))? ?(?:([ap])\.? ?m\.?)? ?(?:z|utc|gmt)?"
    r"(?:[-+]\d\d?:?\d{0,2})?",
    re.IGNORECASE,
)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WHOLE_NUMBER = re.compile(r"(\d+)[.,]0+")
_PLAIN = str.maketrans("−–", "--", " \u00a0\u202f\u2009\u200b\u200e\ufeff'’\"=%°")
_DIRECTIONS = {
    **dict.fromkeys(("f", "forward"), 1.0),
    **dict.fromkeys(("b", "backward"), -1.0),
    **dict.fromkeys(("l", "left", "r", "right"), 0.5),
    **dict.fromkeys(("s", "stop", "stopped"), 0.0),
}


def is_missing(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in _MISSING


def is_clock(cell: Any) -> bool:
    if isinstance(cell, str):
        return ":" in cell and _CLOCK.fullmatch(cell.strip()) is not None
    return isinstance(cell, date | time | timedelta)


def is_value(cell: Any) -> bool:
    """Whether it is a number or a time, as opposed to a heading."""
    return not isinstance(cell, str) or _NUMERIC.fullmatch(cell.strip()) is not None or is_clock(cell)


def decimal_mark(cells: Iterable[Any]) -> DecimalMark | None:
    """The mark that these cells prove. 1.234 and 1,234 prove nothing: either may be a thousand."""
    votes = 0
    for cell in cells:
        if not isinstance(cell, str):
            continue
        text = cell.translate(_PLAIN).strip()
        last = max(text.rfind("."), text.rfind(","))
        if last >= 0 and _NUMERIC.fullmatch(text) and not _EITHER_MARK.fullmatch(text):
            votes += 1 if (text[last] == ".") == (text.count(text[last]) == 1) else -1
    return None if not votes else "." if votes > 0 else ","


def number(cell: Any, mark: DecimalMark = ".") -> float:
    """NaN for a missing value. Raises ValueError for anything else that is no number."""
    if not isinstance(cell, str):
        if isinstance(cell, int | float):
            return float(cell)
        raise ValueError(cell)
    if is_missing(cell):
        return nan
    text = (cell if cell.isascii() else unicodedata.normalize("NFKC", cell)).translate(_PLAIN).strip()
    if text.endswith("-") or (text.startswith("(") and text.endswith(")")):  # Negative, as accountants write it.
        text = "-" + text.strip("()").removesuffix("-")
    if _GROUPED[mark].fullmatch(text):
        text = text.replace("," if mark == "." else ".", "")
    return float(text.replace(",", "."))


def clock_s(cell: Any) -> float:
    """Unix time for an ISO date, else seconds since midnight: 01/02/2024 is two different days."""
    if isinstance(cell, str):
        return nan if is_missing(cell) else _clock_text_s(cell.strip())
    if isinstance(cell, datetime) and cell.year > 1971:
        return cell.timestamp()
    if isinstance(cell, datetime | time):
        return 3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6
    if isinstance(cell, date):
        return clock_s(datetime.combine(cell, time()))
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    return 86_400 * float(cell)


def _clock_text_s(text: str) -> float:
    if text[4:5] == "-":
        try:
            return clock_s(datetime.fromisoformat(text))
        except ValueError:
            pass
    match = _CLOCK.fullmatch(text)
    if not match:
        raise ValueError(text)
    hours, minutes, seconds, fraction, half = match.groups()
    hour = int(hours or 0) % 12 + 12 * (half.lower() == "p") if half else int(hours or 0)
    return 3600 * hour + 60 * int(minutes) + float(f"{seconds}.{fraction or 0}")


@lru_cache(maxsize=64)
def direction(cell: Any) -> float:
    """The robotic walker's motion: 1 forward, -1 backward, 0.5 turning, 0 stopped."""
    known = _DIRECTIONS.get(str(cell).strip().lower())
    return flag(cell) if known is None else known


@lru_cache(maxsize=64)
def flag(cell: Any) -> float:
    """A number, or 1 and 0 for yes and no. Any other word says nothing."""
    try:
        return number(cell)
    except ValueError:
        return {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}.get(str(cell).strip().lower(), nan)


def label(cell: Any) -> str:
    """The cell as a name: session 7 is "7", also where a sheet holds it as 7.0."""
    text = str(cell).strip()
    return whole[1] if (whole := _WHOLE_NUMBER.fullmatch(text)) else text
