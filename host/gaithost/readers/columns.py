"""`--columns`: the user's own word on which column is which."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import isfinite

from gaithost.errors import UsageError
from gaithost.readers.headings import Meaning, meaning_of

Columns = Mapping[str, str]
"""Our name, in any unit that we know, to the file's heading or column number: {"gyro_y_rad_s": "-wy"}."""

_EXAMPLE = "as in time_ms=t,gyro_y_rad_s=wy"
_NOT_CHANNELS = ("rate_hz", "left_sensor", "right_sensor", "unused")


@dataclass(frozen=True)
class Assignment:
    source: str
    meaning: Meaning


def parse_columns(text: str) -> dict[str, str]:
    columns = {}
    for pair in re.split(r",(?=[^,=]+=)", text):
        name, _, source = (part.strip() for part in pair.partition("="))
        if not source:
            raise UsageError(f"Columns are given as NAME=HEADING, {_EXAMPLE}; not {pair!r}.")
        columns[name] = source
    assignments(columns)
    stated_rate_hz(columns)
    unused_places(columns)
    return columns


def assignments(columns: Columns) -> list[Assignment]:
    return [_assignment(name, source) for name, source in columns.items() if name not in _NOT_CHANNELS]


def unused_places(columns: Columns) -> list[int]:
    """The places of the columns that are not to be read, although their headings are known."""
    numbers = columns.get("unused", "").replace(",", " ").split()
    if not all(map(str.isdecimal, numbers)):
        raise UsageError(f"unused takes column numbers, as in unused=4,5; not {columns['unused']!r}.")
    return [int(number) - 1 for number in numbers]


def stated_rate_hz(columns: Columns) -> float | None:
    if "rate_hz" not in columns:
        return None
    rate_hz = _factor(columns["rate_hz"])
    if not 0 < rate_hz <= 100_000:
        raise UsageError(f"rate_hz is the samples in a second, not {columns['rate_hz']!r}.")
    return rate_hz


def _assignment(name: str, source: str) -> Assignment:
    meaning = meaning_of(name)
    if meaning is None:
        raise UsageError(f"There is no channel called {name!r}. Give our name first, {_EXAMPLE}.")
    source, _, times = source.partition("*")
    scale = (_factor(times) if times else 1) * (-1 if source.startswith("-") else 1)
    factor = meaning.factor if scale == 1 else scale * (meaning.factor or 1)
    return Assignment(source.removeprefix("-").strip(), replace(meaning, factor=factor, rank=-1, raw=False))


def _factor(text: str) -> float:
    try:
        if isfinite(value := float(text)) and value:
            return value
    except ValueError:
        pass
    raise UsageError(f"{text!r} in the columns must be a number other than zero.")
