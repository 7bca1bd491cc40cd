"""Which of a table's columns is read as what: by its header, and by the user's word where there is one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from gaithost.errors import InputError
from gaithost.readers.cells import is_value
from gaithost.readers.channels import is_signal
from gaithost.readers.columns import Columns, assignments, unused_places
from gaithost.readers.companions import is_in_m_s2, sensor_of
from gaithost.readers.header import Header, labels, listing
from gaithost.readers.headings import Meaning, compact, meaning_of
from gaithost.readers.makers import makers_header, opensim, sensor_logger
from gaithost.readers.plain_header import no_gyroscope, plain_header
from gaithost.readers.table import NoRecordingError, ReadingError, Table

Found = list[tuple[int, Meaning]]


@dataclass(frozen=True)
class Layout:
    header: Header
    places: Mapping[str, int]
    meanings: Mapping[str, Meaning]

    @property
    def vendor(self) -> str | None:
        return self.header.vendor


def header_of(table: Table, named: Sequence[str] = ()) -> Header:
    if header := makers_header(table):
        return header
    header = plain_header(table, named)
    return opensim.with_opensim_signals(header, table.name) if header.refusal and not named else header


def layout_of(table: Table, columns: Columns) -> Layout:
    assigned = assignments(columns)
    header = header_of(table, [one.source for one in assigned if not one.source.isdecimal()])
    taken = [(_place_of(one.source, header, table), one.meaning) for one in assigned]
    found = [pair for pair in header.meanings.items() if pair[0] not in {*dict(taken), *unused_places(columns)}]
    if not any(is_signal(meaning.name) and "acc_" not in meaning.name for _, meaning in taken):
        if header.refusal and not any(is_signal(meaning.name) for _, meaning in taken):
            raise header.refusal
    elif header.is_interpreted:
        found = [(place, one) for place, one in found if one.name in ("time_s", "frame", "sub_frame", "session")]
        header = replace(header, side_doubt=None)
    chosen = _best(_without_spares(_with_sensor(taken + found, table.name, header.vendor)), header.names)
    _check_width(header)
    signals = [meaning.name for _, meaning in chosen if is_signal(meaning.name)]
    if not signals:
        raise ReadingError("No column was chosen as a gyroscope, a hip angle or a force.", "Name one with --columns.")
    if header.vendor in ("Xsens", "Shimmer") and not sensor_of(table.name) and all("acc_" in one for one in signals):
        raise InputError(no_gyroscope(header))
    places = {meaning.name: place for place, meaning in chosen}
    return Layout(header, places, {meaning.name: meaning for _, meaning in chosen})


def _place_of(source: str, header: Header, table: Table) -> int:
    if source.isdecimal():
        if 1 <= int(source) <= len(header.names):
            return int(source) - 1
    else:
        # Of a header with several rows, the user may have given just the lowest.
        lowest = [labels(row) for row in table.head[: header.first_row][:-3:-1]]
        for names in (header.names, *lowest):
            for spellings, key in ((names, source), ([compact(name) for name in names], compact(source))):
                if key in spellings:
                    return spellings.index(key)
    raise NoRecordingError(
        f"There is no column {source!r}. The columns are: {listing(header.names)}.",
        header.names,
        "Give one of them in --columns.",
    )


def _with_sensor(found: Found, file_name: str, vendor: str | None) -> Found:
    """Gives bare x, y and z the sensor that the file's name tells."""
    if not any(meaning.name.startswith("axis_") for _, meaning in found):
        return found
    others = [(place, meaning) for place, meaning in found if not meaning.name.startswith("axis_")]
    sensor = sensor_of(file_name)
    if any(is_signal(meaning.name) for _, meaning in others):
        return others
    if sensor not in ("gyroscope", "accelerometer", "gravity"):
        raise NoRecordingError(
            "The columns x, y and z do not say which sensor they are from.",
            hint="Put Gyroscope in the file's name, or name them, as in "
            "--columns gyro_x_rad_s=x,gyro_y_rad_s=y,gyro_z_rad_s=z.",
        )
    heading = "gyro_{}" if sensor == "gyroscope" else "acc_{}"
    if vendor == sensor_logger.VENDOR:
        heading += "_rad_s" if sensor == "gyroscope" else "_m_s2" * is_in_m_s2(file_name)
    axes = [(place, meaning_of(heading.format(one.name[-1]))) for place, one in found if one.name.startswith("axis_")]
    return others + [(place, replace(meaning, rank=0)) for place, meaning in axes if meaning]


def _without_spares(found: Found) -> Found:
    """Beside a gyroscope, Xsens's increments are needless, but for one that can tell the rate."""
    if not any("gyro_" in meaning.name for _, meaning in found):
        return found
    return [pair for pair in found if not pair[1].name.startswith(("xsens_turn", "xsens_gain_y", "xsens_gain_z"))]


def _best(found: Found, headings: Sequence[str]) -> Found:
    """One column for each meaning, in the order of the file."""
    best: dict[str, tuple[int, Meaning]] = {}
    for place, meaning in sorted(found, key=lambda pair: pair[1].rank):
        first, rival = best.setdefault(meaning.name, (place, meaning))
        if first != place and rival.rank == meaning.rank and is_signal(meaning.name) and not meaning.raw:
            raise ReadingError(
                f"Columns {first + 1} and {place + 1} ({headings[place]!r}) both hold the same signal, as from two "
                "sensors.",
                f"Choose one, as in --columns {meaning.name}={first + 1}.",
            )
    return sorted(best.values(), key=lambda pair: pair[0])


def _check_width(header: Header) -> None:
    rows, width = header.samples[:20], len(header.names)
    if sum(any(map(is_value, row[width:])) for row in rows) > len(rows) / 2:
        raise InputError(
            f"The rows hold more values than the header has names ({width}), as when the comma is both "
            "separator and decimal mark. Save the file with semicolons or decimal points, or name every column."
        )
