"""APDM's CSV in its format 7: a row of sensors, a row of quantities and a row of axes, with no units."""

from gaithost.readers.header import Header, labels, spread
from gaithost.readers.headings import Meaning
from gaithost.readers.sensor_names import with_named_sensors
from gaithost.readers.table import Table

_UNITS = {"Accelerometer": "m/s2", "Gyroscope": "rad/s", "Magnetometer": "uT"}
_LABEL_OFFSET = 3  # A sensor's columns start under its serial number, and its label stands this far on.


def header_of(table: Table) -> Header | None:
    rows = table.head
    top = next((place for place, cells in enumerate(rows) if cells and str(cells[0]).startswith("Format=")), len(rows))
    row = next((place for place in range(top + 1, len(rows) - 1) if labels(rows[place][:1]) == ["Time"]), None)
    if row is None or "Gyroscope" not in labels(rows[row]) or "".join(labels(rows[row + 1][1:4])).upper() != "XYZ":
        return None
    axes = labels(rows[row + 1], len(rows[row]))
    tops, quantities = labels(rows[top], len(axes) + _LABEL_OFFSET), labels(rows[row], len(axes))
    starts = [
        tops[place + _LABEL_OFFSET] or tops[place] if quantity == quantities[1] else ""
        for place, quantity in enumerate(quantities)
    ]
    columns = list(zip(spread(starts), spread(quantities), axes, strict=False))
    names = [" ".join(filter(None, column)) for column in columns]
    header = Header(names, row + 2, rows[row + 2 :], {0: Meaning("time_s", 1e-6)}, vendor="APDM")
    headings = [f"{' '.join(column)} {_UNITS[column[1]]}" if column[1] in _UNITS else "" for column in columns]
    return with_named_sensors(header, headings)
