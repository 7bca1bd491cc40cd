"""Where an instrument's findings go: to the session log and to the live stream."""

from array import array

from firmware.storage.log import SessionLog
from gaitcore.log import COMMON_TABLES, EVENTS, FIRST_INSTRUMENT_TABLE, GAPS, MOTOR
from gaitcore.ticks import ticks_add, ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.interfaces import Stream
    from firmware.storage.sessions import Sessions


class Output:
    def __init__(self, instrument: "Any", sessions: "Sessions", live: "Stream") -> None:
        """`instrument` is the instrument's class, which declares its channels and tables."""
        tables: list[tuple[str, Any]] = list(COMMON_TABLES)
        tables += [table[:2] for table in instrument.TABLES]
        self.layout = {"channels": instrument.CHANNELS, "tables": tables}
        self._columns = [len(table[1]) for table in tables]
        stored = [instrument.STORES_EVENTS, instrument.STORES_EVENTS, True] + [table[2] for table in instrument.TABLES]
        logged = {index + 1: count for index, count in enumerate(self._columns) if stored[index]}
        self._common_row = array("i", [0, 0])
        self.row = array("i", [0] * max(self._columns))
        self.log = SessionLog(sessions, len(instrument.CHANNELS), instrument.SPARE_BUFFERS, logged)
        self.live = live
        self.tick = 0
        """When the present sample was taken. Ages count back from here."""

    def add(self, table: int, age_ms: int = 0) -> None:
        """Adds `row` to one of the instrument's own tables."""
        self._add(FIRST_INSTRUMENT_TABLE + table, ticks_add(self.tick, -age_ms), self.row)

    def event(self, kind: int, side: int, age_ms: int) -> None:
        self._common_row[0] = kind
        self._common_row[1] = side
        self._add(EVENTS, ticks_add(self.tick, -age_ms), self._common_row)

    def motor(self, on: bool, tick: int) -> None:
        self._common_row[0] = 1 if on else 0
        self._add(MOTOR, tick, self._common_row)

    def gap(self, length_ms: int, end_tick: int) -> None:
        """The sensor gave nothing for so long."""
        length_ms = min(length_ms, ticks_diff(end_tick, self.log.start_tick))
        if length_ms > 0:
            self._common_row[0] = length_ms
            self._add(GAPS, ticks_add(end_tick, -length_ms), self._common_row)

    def _add(self, table: int, tick: int, values: "array[int]") -> None:
        self.log.add_row(table, tick, values)
        self.live.add_row(table, tick, values, self._columns[table - 1])
