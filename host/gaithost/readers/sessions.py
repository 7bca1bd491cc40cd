"""From a table to its recordings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import nan
from typing import Any

import numpy as np

from gaithost.arrays import Floats, Ints
from gaithost.errors import InputError
from gaithost.events import SIDES, Side
from gaithost.physics import GRAVITY_M_S2
from gaithost.readers import cells
from gaithost.readers.channels import channels_of, instrument_of, is_signal
from gaithost.readers.clock import CLOCK_COLUMNS, RATE_DOUBT, clock_of
from gaithost.readers.columns import Columns, stated_rate_hz
from gaithost.readers.derived import from_increments, on_one_clock, upright_forces
from gaithost.readers.join import join_legs
from gaithost.readers.layout import Layout, layout_of
from gaithost.readers.limits import MOST_ROWS, MOST_SESSIONS
from gaithost.readers.sensor_rows import MOST_SENSORS, Tags, chosen_legs, sensor_rows, tag_places
from gaithost.readers.table import Parser, ReadingError, Table, Unreadable, explained
from gaithost.recording import Recording

ACCELEROMETER = "accelerometer"
"""In place of an instrument, for a table that can only add to a gyroscope's."""

SIDES_ASSUMED = "sides_assumed"
"""In the settings of a recording whose file does not tell left from right."""

_LARGEST_VALUE = 1e20


@dataclass(frozen=True)
class FailedSession:
    """One of several sessions, which cannot be read although the others can."""

    name: str
    error: InputError


def sessions_of(table: Table, instrument: str | None, columns: Columns) -> list[Recording | FailedSession]:
    layout = layout_of(table, columns)
    header = layout.header
    _check_calibrated(layout)
    places = {name: place for name, place in layout.places.items() if not layout.meanings[name].raw or name == "time_s"}
    is_one_gyro = any(name.startswith("gyro_") for name in places) and instrument_of(places) == "ankle"
    tagging = tag_places(header, [*header.meanings, *places.values()]) if is_one_gyro else []
    tags: dict[int, dict[str, int]] = {place: {} for place in tagging}
    places |= {f"tag{place}": place for place in tags}
    session_names: dict[str, int] = {}
    parsers: dict[str, Parser | None] = {
        **dict.fromkeys(("time_s", "left_time_s", "right_time_s"), cells.clock_s if _is_clock_form(layout) else None),
        "moving": cells.direction,
        "simulated": cells.flag,
        "session": _numbering(session_names, header.names, MOST_ROWS),
        **{f"tag{place}": _numbering(names, header.names, 10 * MOST_SENSORS) for place, names in tags.items()},
    }
    wanted, unreadable = {place: parsers.get(name) for name, place in places.items()}, Unreadable(header.names)
    rows = slice(header.first_row, header.stop_row)
    numbers = dict(zip(wanted, table.numbers(rows, len(header.names), wanted, unreadable), strict=True))
    values = _sample_rows({name: numbers[place] for name, place in places.items()}, unreadable)

    parts = list(_parts(values.pop("session", None), list(session_names)))
    sessions: list[Recording | FailedSession] = []
    for name, own in parts:
        try:
            part = {key: column[own] for key, column in values.items()}
            tagged = [Tags(header.names[at], list(names), part.pop(f"tag{at}")) for at, names in tags.items()]
            heading, sensors = sensor_rows(tagged, part) if is_one_gyro else ("", {})
            if sensors:
                legs = chosen_legs(heading, list(sensors), columns)
                recording = _legs({side: sensors[one] for side, one in legs.items()}, part, layout, instrument, columns)
            else:
                recording = _recording(part, layout, instrument, stated_rate_hz(columns))
        except InputError as error:
            if len(parts) == 1:
                raise explained(error, unreadable.warnings()) from None
            sessions.append(FailedSession(name, explained(error, unreadable.warnings())))
            continue
        sessions.append(
            replace(
                recording,
                name=name,
                settings={**recording.settings, **({"session_id": name} if name else {})},
                warnings=(*unreadable.warnings(), *recording.warnings),
            )
        )
    return sessions


def _legs(
    rows: Mapping[Side, Ints], values: Mapping[str, Floats], layout: Layout, instrument: str | None, columns: Columns
) -> Recording:
    """From a table in which each leg's sensor has its own rows."""
    if instrument not in (None, "legs" if len(rows) == 2 else "ankle"):
        raise InputError(f"The file holds the sensors of {len(rows)} leg(s), and is no {instrument} recording.")
    legs = {}
    for side, own in rows.items():
        part = {name: column[own] for name, column in values.items()}
        legs[side] = replace(_recording(part, layout, "ankle", stated_rate_hz(columns)), leg=side)
    if len(legs) == 1:
        return next(iter(legs.values()))
    # Rows that alternate were stamped by one logger. Stacked ones may each count from their own start.
    interleaved = rows["left"][0] < rows["right"][-1] and rows["right"][0] < rows["left"][-1]
    return join_legs(legs["left"], legs["right"], shared_clock=bool(interleaved))


def _check_calibrated(layout: Layout) -> None:
    signals = [meaning for meaning in layout.meanings.values() if is_signal(meaning.name)]
    if (
        signals
        and all(meaning.raw for meaning in signals if "acc_" not in meaning.name)
        and any(m.raw for m in signals)
    ):
        raise ReadingError(
            f"This {layout.vendor or 'sensor'} export is uncalibrated: it has raw counts and no gyroscope in deg/s. "
            "Export it calibrated.",
            "Or give the scale, as in --columns gyro_y_dps=HEADING*0.061.",
        )


def _is_clock_form(layout: Layout) -> bool:
    place = layout.places.get("time_s")
    rows = layout.header.samples[:20]
    stamps = [] if place is None else [row[place] for row in rows if place < len(row) and row[place] != ""]
    return 2 * sum(map(cells.is_clock, stamps)) > len(stamps)


def _numbering(names: dict[str, int], headings: Sequence[str], most: int) -> Parser:
    @lru_cache(maxsize=MOST_SESSIONS)
    def number_of(cell: Any) -> float:
        if cells.is_missing(cell) or cell in headings:
            return nan
        name = cells.label(cell)
        return names.setdefault(name, len(names)) if len(names) < most else names.get(name, nan)

    return number_of


def _sample_rows(values: dict[str, Floats], unreadable: Unreadable) -> dict[str, Floats]:
    """Without the rows that hold neither a time nor a signal, and with NaN for what no sensor gives."""
    for column in values.values():
        column[np.abs(column) > _LARGEST_VALUE] = np.nan
    telling = [column for name, column in values.items() if name in CLOCK_COLUMNS or is_signal(name)]
    filled = np.logical_or.reduce([np.isfinite(column) for column in telling or values.values()])
    if not filled.any():
        raise InputError(" ".join(["The file has a header but no samples.", *unreadable.warnings()]))
    return values if filled.all() else {name: column[filled] for name, column in values.items()}


def _parts(session: Floats | None, names: list[str]) -> Iterator[tuple[str, Ints | slice]]:
    """Each session's name and rows, in order of appearance. A row with no session belongs to the one above."""
    if session is None or np.isnan(session).all():
        yield "", slice(None)
        return
    named = np.flatnonzero(np.isfinite(session))
    numbers = session[named[np.maximum(np.searchsorted(named, np.arange(len(session)), "right") - 1, 0)]].astype(int)
    order = np.argsort(numbers, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1)
    if len(groups) > MOST_SESSIONS:
        raise InputError(f"The file names {len(groups):,} sessions, and the limit is {MOST_SESSIONS:,}. Split it.")
    for rows in sorted(groups, key=lambda rows: rows[0]):
        yield names[numbers[rows[0]]], rows


def _recording(
    values: Mapping[str, Floats], layout: Layout, instrument: str | None, rate_hz: float | None
) -> Recording:
    if len(next(iter(values.values()))) < 2:
        raise InputError("The recording has only one sample.")
    filled = {name: column for name, column in values.items() if not np.isnan(column).all()}
    filled |= on_one_clock(filled)
    clock = clock_of(filled, layout, _is_clock_form(layout), rate_hz)
    channels = _in_our_units({name: column[clock.rows] for name, column in filled.items()}, layout)
    upright = upright_forces(channels)
    rates = from_increments(channels, clock.time_s)
    channels |= upright | rates
    values = {**values, **rates}
    leg = _only_leg(values) if instrument in (None, "ankle") else None
    if leg:
        channels = {name.removeprefix(f"{leg}_"): column for name, column in channels.items()}
    if instrument_of(values) is None and any(name.startswith("acc_") for name in channels):
        instrument, names = ACCELEROMETER, [name for name in channels if name.startswith("acc_")]
    else:
        instrument = instrument or ("ankle" if leg else instrument_of(values) or "ankle")
        names = channels_of(instrument, channels, values.keys() - filled.keys())
    settings: dict[str, Any] = {"clock_start_s": clock.start_s}
    if layout.vendor == "SWalker":
        settings["flexion_sign"] = "unstated"
    if instrument == ACCELEROMETER:
        settings["vendor"] = layout.vendor
    if RATE_DOUBT in clock.warnings:
        settings["rate_assumed"] = True
    warnings = list(clock.warnings)
    if upright:
        warnings.append("The file's vertical force does not carry the body, so the axis that does was read.")
    if layout.header.side_doubt:
        settings[SIDES_ASSUMED] = True
        warnings.append(layout.header.side_doubt)
    return Recording(
        instrument,
        clock.time_s,
        {name: channels[name] for name in names},
        started_at=clock.started_at or layout.header.started_at,
        leg=leg,
        settings=settings,
        warnings=tuple(warnings),
        simulated=bool((filled.get("simulated", np.zeros(1)) == 1).any()),
    )


def _only_leg(names: Mapping[str, Floats]) -> Side | None:
    sides = [side for side in SIDES if any(name.startswith(f"{side}_gyro") for name in names)]
    return sides[0] if len(sides) == 1 and instrument_of(names) == "legs" else None


def _in_our_units(columns: Mapping[str, Floats], layout: Layout) -> dict[str, Floats]:
    converted = {}
    for name, column in columns.items():
        if name not in CLOCK_COLUMNS:
            factor = layout.meanings[name].factor or _unstated_factor(name, columns, layout)
            converted[name] = column if factor == 1 else column * factor
    return converted


def _unstated_factor(name: str, columns: Mapping[str, Floats], layout: Layout) -> float:
    """What a vendor is known to write. Any other unit is taken for ours, and the analysis checks it."""
    if "acc_" in name:
        sensor = name[: -len("x_g")]
        size = np.sqrt(sum(np.nanmedian(column**2) for key, column in columns.items() if key.startswith(sensor)))
        return 1 / GRAVITY_M_S2 if layout.vendor == "Xsens" or 5 < size < 25 else 1
    if "gyro_" in name and layout.vendor == "Xsens" and "//" in layout.header.preamble:  # MT Manager; DOT writes deg/s.
        return float(np.degrees(1))
    return 1
