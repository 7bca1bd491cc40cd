"""From a table's time column, in whatever form and unit, to seconds from the first sample."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from gaithost.arrays import Floats, Ints
from gaithost.errors import InputError
from gaithost.readers.layout import Layout
from gaithost.readers.limits import check_span
from gaithost.readers.table import ReadingError
from gaithost.readers.time_repair import repaired, usual_step

CLOCK_COLUMNS = ("time_s", "xsens_ticks", "xsens_packet", "frame", "sub_frame", "left_time_s", "right_time_s")

_UNITS = {1.0: "seconds", 1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds"}
_DAY_S = 86_400.0
_UNIX_TIMES_S = (9.5e8, 4.1e9)  # The years 2000 to 2100.
_SHORTEST_STEP_S = 1.5e-4
_LONGEST_STEP_S = 1.5
_XSENS_USUAL_HZ = 100
_LONGEST_PAUSE_S = 30 * _DAY_S
RATE_DOUBT = (
    f"This Xsens export has no clock, so {_XSENS_USUAL_HZ} Hz is assumed. "
    "If that is wrong, so is every time: read it again with its sample rate."
)


@dataclass(frozen=True, eq=False)
class Clock:
    time_s: Floats
    rows: Ints | slice
    start_s: float
    """What the file's own clock read at the first sample."""
    warnings: tuple[str, ...]

    @property
    def started_at(self) -> datetime | None:
        return datetime.fromtimestamp(self.start_s, UTC) if _is_unix_time(self.start_s) else None


def clock_of(columns: Mapping[str, Floats], layout: Layout, is_clock_form: bool, rate_hz: float | None) -> Clock:
    signals = [values for name, values in columns.items() if name not in CLOCK_COLUMNS]
    stamps, factor, warnings = _stamps(columns, layout, is_clock_form, rate_hz)
    repair = repaired(stamps, signals)
    if len(repair.time) < 2:
        raise InputError("The recording has fewer than two samples with a time.")
    if not factor and layout.header.rate_hz and (np.diff(repair.time[:20]) == 1).all():  # It counts the samples.
        factor = 1 / layout.header.rate_hz
    elif not (is_clock_form or rate_hz or (layout.header.rate_hz and factor == 1 / layout.header.rate_hz)):
        factor, said = _unit_s(repair.time, factor)
        warnings += said
    repeated = 0 if layout.vendor == "SWalker" else repair.repeated  # It stamps on arrival: repeats are its habit.
    counts = {"missing, zero or backward": repair.wrong, "repeated or out-of-order": repeated}
    if faults := " and ".join(f"{count} {kind}" for kind, count in counts.items() if count):
        warnings.append(f"{faults} time stamp(s) were repaired from their neighbours.")
    if repair.wrong and len(repair.time) > 0.9 * len(stamps) and _runs_twice(stamps):
        twice = "The clock runs twice over the same time, as if one sensor's rows stood under another's."
        if _is_unix_time(repair.time[0] * (factor or 1)):
            raise InputError(f"{twice} No column says which is which: save each in its own file.")
        warnings.append(f"{twice} They were read as one walk; if they are two sensors, save each in its own file.")
    time_s = ((repair.time - repair.time[0]) * (factor or 1)).round(6)
    if time_s[-1] > _LONGEST_PAUSE_S:
        time_s = _without_leaps(time_s, warnings)
    check_span(time_s)
    rows = repair.rows
    if not (rising := np.diff(time_s, prepend=-1) > 0).all():
        time_s, rows = time_s[rising], np.arange(len(stamps))[rows][rising]
    return Clock(time_s, rows, float(repair.time[0] * (factor or 1)), tuple(warnings))


def _stamps(
    columns: Mapping[str, Floats], layout: Layout, is_clock_form: bool, rate_hz: float | None
) -> tuple[Floats, float | None, list[str]]:
    """The stamps, the seconds in one of their units if that is stated, and any warning."""
    if "xsens_packet" in columns and (rate_hz or not {"time_s", "xsens_ticks"} & columns.keys()):
        rate_hz = rate_hz or layout.header.rate_hz or _xsens_rate_hz(columns)
        stamps = _unwrapped(columns["xsens_packet"], 2**16)
        return stamps, 1 / (rate_hz or _XSENS_USUAL_HZ), [] if rate_hz else [RATE_DOUBT]
    if not {"time_s", "xsens_ticks"} & columns.keys():
        rate_hz = rate_hz or layout.header.rate_hz
    if rate_hz and "frame" in columns:
        sub_frames = np.nan_to_num(columns.get("sub_frame", np.zeros(1)))
        return columns["frame"] * (np.percentile(sub_frames, 99, method="higher") + 1) + sub_frames, 1 / rate_hz, []
    if rate_hz:
        return np.arange(len(next(iter(columns.values()))), dtype=np.float64), 1 / rate_hz, []
    if "time_s" in columns:
        if is_clock_form:
            return _unwrapped(columns["time_s"], _DAY_S), 1.0, []
        return columns["time_s"], layout.meanings["time_s"].factor, []
    if "xsens_ticks" in columns:
        stamps = _unwrapped(columns["xsens_ticks"], 2**32)
        return stamps, 1e-6 if usual_step(stamps) > 2000 else 1e-4, []  # DOT counts microseconds, MT 10 kHz.
    raise ReadingError(
        "The file has no time column with values.",
        "Name it, as in --columns time_ms=HEADING, or give the rate, as in --columns rate_hz=100.",
    )


def _runs_twice(stamps: Floats) -> bool:
    length = stamps[-1] - stamps[0]
    (backs,) = np.nonzero(np.diff(stamps) < -0.9 * length)
    if not length > 0 or len(backs) != 1 or not 0.2 < backs[0] / len(stamps) < 0.8:
        return False
    return bool(abs(stamps[backs[0]] - stamps[-1]) + abs(stamps[backs[0] + 1] - stamps[0]) < 0.05 * length)


def _without_leaps(time_s: Floats, warnings: list[str]) -> Floats:
    """A clock that was set while it ran leaps by years. That becomes a gap of a minute."""
    steps_s = np.diff(time_s, prepend=0)
    leaps = steps_s > _LONGEST_PAUSE_S
    if not leaps.any():
        return time_s
    warnings.append("The file's clock leaps by more than a month, as when it is set. Check the session's date.")
    return np.cumsum(np.where(leaps, 60, steps_s)).round(6)


def _unwrapped(stamps: Floats, period: float) -> Floats:
    """Keeps the time rising where a counter overflows, or a clock passes midnight."""
    steps = np.diff(stamps, prepend=stamps[0])
    return stamps + period * np.cumsum((steps < -0.9 * period) & (steps > -period))


def _xsens_rate_hz(columns: Mapping[str, Floats]) -> float | None:
    if {"xsens_gain_x", "acc_x_g"} <= columns.keys():  # The gain in velocity is acceleration over the rate.
        pairs = np.abs([columns["acc_x_g"], columns["xsens_gain_x"]])
        acceleration, gain = pairs[:, np.isfinite(pairs).all(axis=0)].sum(axis=1)
        return float(np.round(acceleration / gain)) if gain else None
    return None


def _is_unix_time(time_s: float) -> bool:
    return _UNIX_TIMES_S[0] < time_s < _UNIX_TIMES_S[1]


def _unit_s(time: Floats, stated: float | None) -> tuple[float, list[str]]:
    """The stated unit, unless no sensor could have the rate that follows from it."""
    step = usual_step(time)
    if stated and _SHORTEST_STEP_S < step * stated < _LONGEST_STEP_S:
        return stated, []
    if 25_000 < time[0] < 75_000 and step < 2e-5:  # A spreadsheet's days since 1900.
        return _DAY_S, []
    unix = [unit for unit in _UNITS if _is_unix_time(time[0] * unit)]
    fitting = [unit for unit in _UNITS if _LONGEST_STEP_S / 1000 <= step * unit < _LONGEST_STEP_S]
    unit = next(iter(unix + fitting), stated or 1.0)
    if unit == (stated or 1.0) or (unix and not stated):
        return unit, []
    said = f"is marked as {_UNITS.get(stated, 'another unit')}" if stated else "states no unit"
    rate = f"{1 / (step * unit):.3g} Hz"
    return unit, [f"The time column {said}, but its steps fit {_UNITS[unit]}, so it was read in that unit ({rate})."]
