"""Vicon Nexus's ASCII export: sections one under the other, each a title, a rate and three rows of header."""

import re
from collections import deque
from dataclasses import replace

from gaithost.readers.cells import flag, is_value
from gaithost.readers.foreign import markers_error
from gaithost.readers.header import Header, labels, listing, spread
from gaithost.readers.headings import Meaning, compact, meaning_of
from gaithost.readers.makers.plates import Plate, with_plates
from gaithost.readers.sensor_names import side_in, with_named_sensors
from gaithost.readers.table import HEAD_ROWS, NoRecordingError, Row, Table

_VENDOR = "Vicon Nexus"
_TITLES = ("events", "devices", "joints", "modeloutputs", "segments", "trajectories")


def header_of(table: Table) -> Header | None:
    """Force plates or leg sensors if it has them, else Plug-in Gait's hip angles."""
    headings = (row for row in table.head if row and not is_value(row[0]))
    if not any(_starts_columns(row) or labels(row[:3]) == ["Subject", "Context", "Name"] for row in headings):
        return None
    sections = [_section(*found) for found in _sections(table)]
    return min(sections, key=lambda one: (bool(one.refusal), isinstance(one.refusal, NoRecordingError)), default=None)


def _starts_columns(row: Row) -> bool:
    return len(row) > 2 and not is_value(row[0]) and [compact(str(cell)) for cell in row[:2]] == ["frame", "subframe"]


def _sections(table: Table) -> list[tuple[list[Row], list[Row], int, int | None]]:
    """For each: its title, rate and groups, its first rows from the Frame row on, that row's place, and its end."""
    starts: list[tuple[list[Row], list[Row], int]] = []
    stops: list[int] = []
    above: deque[Row] = deque([[], [], []], maxlen=3)
    title: list[Row] = []
    groups: Row = []
    for place, row in enumerate(table.rows()):
        if len(title) == 1 and any(row):
            title.append(row)
        if row and not str(row[0]).isdecimal():
            if _starts_columns(row):
                starts.append(([*(title or list(above)[:2]), groups], [], place))
                title = []
                stops.append(place - 1)
            elif compact(str(row[0])) in _TITLES:
                stops.append(place)
                title = [row]
        if starts and len(starts[-1][1]) < HEAD_ROWS:
            starts[-1][1].append(row)
        if any(row):
            above.append(row)
            groups = row if row[0] == "" else groups
    return [(*start, next((stop for stop in stops if stop > start[2]), None)) for start in starts[:20]]


def _section(above: list[Row], rows: list[Row], row: int, stop_row: int | None) -> Header:
    parts = labels(rows[0])
    groups = spread(labels(above[2], len(parts)))
    has_units = len(rows) > 1 and not any(map(is_value, rows[1]))
    units = labels(rows[1] if has_units else [], len(parts))
    names = [f"{group} {part}".strip() if part else "" for group, part in zip(groups, parts, strict=False)]
    rate_hz = flag(above[1][0]) if above[1] else 0
    header = Header(
        names,
        first_row=row + 1 + has_units,
        samples=rows[1 + has_units : stop_row and stop_row - row],
        meanings={0: Meaning("frame"), 1: Meaning("sub_frame")},
        stop_row=stop_row,
        vendor=_VENDOR,
        rate_hz=rate_hz if rate_hz > 0 else None,
        is_interpreted=True,
    )
    unknown = NoRecordingError(
        f"This {_VENDOR} export has no force plates, gyroscopes or hip angles. It has: "
        f"{listing(list(dict.fromkeys(groups)))}.",
        names,
        "Name its columns by number, as in --columns left_force_n=5,right_force_n=8.",
    )
    is_markers = {compact(unit) for unit in units} - {""} == {"mm"} or "Trajectories" in above[0]
    header = replace(header, refusal=markers_error(_VENDOR) if is_markers else unknown)
    if plates := _plates(groups, parts, units):
        header = with_plates(header, plates, "left")
    if header.refusal:
        sensors = with_named_sensors(header, [f"{name} {unit}" for name, unit in zip(names, units, strict=False)])
        header = _with_hips(header, units) if sensors is header else sensors
    return header


def _plates(groups: list[str], parts: list[str], units: list[str]) -> list[Plate]:
    plates = []
    for place, part in enumerate(parts):
        force = meaning_of(f"left force {units[place]}")
        if compact(part) == "fz" and force and "combined" not in groups[place].lower():
            shears = [at for at in (place - 2, place - 1) if compact(parts[at]) in ("fx", "fy")]
            name = re.sub(r"\W*force$", "", groups[place], flags=re.IGNORECASE)
            # Nexus gives the force on the plate, which points down.
            plates.append(Plate(name, side_in(name), place, shears, -(force.factor or 1)))
    return plates


def _with_hips(header: Header, units: list[str]) -> Header:
    hips = {
        place: meaning
        for place, name in enumerate(header.names)
        if (match := re.search(r"(?:^|:)([LR])HipAngles X$", name))
        and (meaning := meaning_of(f"{side_in(match[1])} hip {units[place]}"))
    }
    return replace(header, meanings={**header.meanings, **hips}, refusal=None) if hips else header
