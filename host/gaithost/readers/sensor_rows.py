"""Several sensors that share a table's columns, row by row or one after the other."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gaithost.arrays import Floats, Ints
from gaithost.errors import InputError
from gaithost.events import SIDES, Side
from gaithost.readers.cells import is_value, label
from gaithost.readers.columns import Columns
from gaithost.readers.header import Header, listing
from gaithost.readers.headings import compact
from gaithost.readers.sensor_names import legs_among
from gaithost.readers.table import ReadingError

MOST_SENSORS = 20
_NAMES_A_SENSOR = re.compile(r"(device|dev|sensor|imu|node|mac|serial)(name|id|no|number|index|tag|mac|address)?")
_MAY_NAME_A_SENSOR = re.compile(r"id|name|address|tag|side|leg|foot|placement|location|position|segment|source|unit")


class SensorsError(ReadingError):
    """It is not known which of the sensors was on which leg."""

    def __init__(self, cause: str, names: Sequence[str]) -> None:
        example = f"--columns 'left_sensor={names[0]},right_sensor={names[-1]}'"
        super().__init__(cause, f"Say which is which, as in {example}, or give only one of the two.")
        self.names = tuple(names)


@dataclass(frozen=True, eq=False)
class Tags:
    """A column that may tell the sensors apart."""

    heading: str
    names: Sequence[str]
    numbers: Floats
    """For each row, the index of its sensor's name."""


def tag_places(header: Header, used: Sequence[int]) -> list[int]:
    """The few likeliest columns. Whether one does tell sensors apart shows only in the whole file."""
    ranked = []
    for place, heading in enumerate(header.names):
        cells = [label(row[place]) for row in header.samples if place < len(row)]
        if place in used or not any(cells) or len(set(cells)) > MOST_SENSORS:
            continue
        if _NAMES_A_SENSOR.fullmatch(compact(heading)):
            ranked.append((0, place))
        elif _MAY_NAME_A_SENSOR.fullmatch(compact(heading)) or not is_value(cells[0]):
            ranked.append((1, place))
        elif sum(map(str.__ne__, cells, cells[1:])) > 0.9 * len(cells):
            ranked.append((2, place))
    return [place for _, place in sorted(ranked)[:3]]


def sensor_rows(tags: Sequence[Tags], values: Mapping[str, Floats]) -> tuple[str, dict[str, Ints]]:
    """The heading that names the sensors and the rows of each, or nothing where there is just one."""
    gyros = [column for name, column in values.items() if name.startswith("gyro_")]
    clock = next((values[name] for name in ("time_s", "xsens_ticks", "xsens_packet") if name in values), None)
    for tag in tags:
        present = np.unique(tag.numbers[np.isfinite(tag.numbers)])
        if not 2 <= len(present) <= MOST_SENSORS:
            continue
        rows = {tag.names[int(number)]: np.flatnonzero(tag.numbers == number) for number in present}
        # Neither a garbled name nor an accelerometer's own rows make another sensor.
        rows = {name: own for name, own in rows.items() if np.isfinite(gyros[0][own]).sum() > len(tag.numbers) / 100}
        if len(rows) < 2:
            continue
        switches = np.flatnonzero(np.diff(tag.numbers) != 0)
        goes_back = clock is None or np.mean(clock[switches + 1] < clock[switches]) > 0.3
        if (
            _NAMES_A_SENSOR.fullmatch(compact(tag.heading))
            or (len(legs_among(rows)) == 2 and goes_back and (clock is not None or len(switches) < len(rows)))
            or _roughness(gyros, list(rows.values())) < 0.5 * _roughness(gyros, [slice(None)])
        ):
            return tag.heading, rows
    if len(gyros[0] if gyros else ()) > 200 and _alternate(gyros):
        raise InputError(
            "The rows seem to come from two sensors in turn, but no column says which. Save each in its own file."
        )
    return "", {}


def chosen_legs(heading: str, names: Sequence[str], columns: Columns) -> dict[Side, str]:
    chosen = {side: columns[f"{side}_sensor"] for side in SIDES if f"{side}_sensor" in columns}
    count = "two" if len(names) == 2 else len(names)
    holds = f"The column {heading} holds {count} sensors: {listing(names)}."
    if strangers := [name for name in chosen.values() if name not in names]:
        raise SensorsError(f"{holds} None is called {strangers[0]}.", names)
    if legs := chosen or legs_among(names):
        return legs
    raise SensorsError(f"{holds} Their names do not say which was on which leg.", names)


def _roughness(gyros: Sequence[Floats], groups: Sequence[Ints | slice]) -> float:
    """How much the signal changes from one row of a group to its next, in all."""
    return sum(float(np.nansum(np.abs(np.diff(column[rows])))) for column in gyros for rows in groups)


def _alternate(gyros: Sequence[Floats]) -> bool:
    """Whether every other row makes a smooth signal, and the two differ by as much as they move."""
    middle = len(gyros[0]) // 2
    gyros = [column[max(middle - 50_000, 0) : middle + 50_000] for column in gyros]
    together = _roughness(gyros, [slice(None)])
    apart = _roughness(gyros, [slice(0, None, 2), slice(1, None, 2)])
    return bool(apart < 0.3 * together and together > 0.5 * sum(np.nansum(np.abs(column)) for column in gyros))
