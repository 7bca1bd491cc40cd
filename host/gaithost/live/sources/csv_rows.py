"""A stream of plain CSV rows as samples. It may be joined at any byte, and its header may come again at any time."""

import math
import re
from collections.abc import Sequence

import numpy as np

from gaithost.devices.live import Samples
from gaithost.errors import InputError, UsageError
from gaithost.readers.cells import number
from gaithost.readers.channels import channels_of
from gaithost.readers.headings import meaning_of
from gaithost.readers.rows import cells_of, separator_of
from gaithost.readers.table import decimal_marks

_LONGEST_LINE_BYTES = 4096
_EARLY_S = 2.0
"""A row's time may be this far ahead of the laptop's clock, since the row before it may have come late."""
_CONTINUES_S = 1.0


class CsvDecoder:
    def __init__(self, instrument: str, header: str = "") -> None:
        """`header` is for a machine that sends none, or sent it before anyone listened."""
        self.damaged = 0
        self.advice = "Rows come, but no header yet: restart the machine's stream, or start again and give its header."
        self.simulated = False
        self._instrument = instrument
        self._columns: dict[str, tuple[int, float]] = {}
        self._width, self._separator = 0, ","
        self._pending = b""
        self._is_first_line = True
        self._offset_s = self._reached_s = self._arrived_s = self._stray_s = math.nan
        if header:
            try:
                self._take_header(header)
            except InputError as error:
                raise UsageError(str(error)) from error

    def feed(self, data: bytes, arrived_s: float) -> Samples | None:
        *lines, self._pending = re.split(rb"[\r\n]+", self._pending[-_LONGEST_LINE_BYTES:] + data)
        rows = []
        for line in filter(None, lines):
            if row := self._row(line.decode("utf-8-sig", "replace"), arrived_s):
                rows.append(row)
            self._is_first_line = False
        if not rows:
            return None
        columns = {name: np.array([row.get(name, np.nan) for row in rows]) for name in rows[-1]}
        return Samples(columns.pop("time_s"), columns, arrived_s=arrived_s)

    def _row(self, line: str, arrived_s: float) -> dict[str, float] | None:
        cells = cells_of(line, self._separator)
        try:
            values = _numbers([cells[place] for place, _ in self._columns.values()])
            row = {name: value * self._columns[name][1] for name, value in zip(self._columns, values, strict=True)}
        except (ValueError, IndexError):
            row = {}
        if not row:
            self._try_header(line)
            return None
        # The first line may have begun before we listened, and so have lost digits of its time.
        if self._is_first_line:
            return None
        is_whole = len(cells) >= self._width and not any(map(str.strip, cells[self._width :]))
        if is_whole and (time_s := self._on_our_clock(row["time_s"], arrived_s)) is not None:
            return row | {"time_s": time_s}
        self.damaged += 1
        return None

    def _try_header(self, line: str) -> None:
        cells = cells_of(line, separator_of([line]))
        if not any((meaning := meaning_of(cell)) and meaning.name == "time_s" for cell in cells):
            self.damaged += 1
            return
        try:
            self._take_header(line)
        except InputError as error:
            self.advice = str(error)

    def _take_header(self, line: str) -> None:
        separator = separator_of([line])
        cells = cells_of(line, separator)
        meanings = [(place, meaning) for place, cell in enumerate(cells) if (meaning := meaning_of(cell))]
        found = {meaning.name: (place, meaning.factor or 1.0) for place, meaning in reversed(meanings)}
        try:
            wanted = ["time_s", *sorted(channels_of(self._instrument, found, ()))]
            columns = {name: found[name] for name in wanted}
        except (InputError, KeyError) as error:
            raise InputError(
                "The header needs time_s with left_force_n and right_force_n, or with all twelve sensors."
            ) from error
        # A header that lost bytes on the way must not shift the columns.
        if not self._columns or columns.keys() >= self._columns.keys():
            self._columns, self._separator = columns, separator
            self._width = len(cells) - (not cells[-1].strip())
            self.simulated |= "simulated" in found
            self.advice = "The rows do not fit their header: check the machine's output and the baud rate."

    def _on_our_clock(self, sent_s: float, arrived_s: float) -> float | None:
        """One time that does not fit is a damaged row. Two that fit each other are a clock that was set anew."""
        if math.isnan(self._offset_s):  # Also still after a first row with no time.
            self._offset_s, self._reached_s, self._arrived_s = -sent_s, -0.001, arrived_s
        waited_s = arrived_s - self._arrived_s
        if not 0 < round(sent_s + self._offset_s - self._reached_s, 6) < waited_s + _EARLY_S:
            after_stray_s, self._stray_s = sent_s - self._stray_s, sent_s
            if not 0 < after_stray_s < _CONTINUES_S:
                return None
            self._offset_s = self._reached_s + max(waited_s, 2 * after_stray_s) - sent_s
        self._reached_s, self._arrived_s, self._stray_s = round(sent_s + self._offset_s, 6), arrived_s, math.nan
        return self._reached_s


def _numbers(cells: Sequence[str]) -> list[float]:
    """NaN for a missing value. Raises ValueError for a cell that is no number."""
    mark = decimal_marks({0: cells})[0] if "," in "".join(cells) else "."
    return [value if math.isfinite(value := number(cell, mark)) else math.nan for cell in cells]
