"""Time since power-on, and the date once a laptop or a clock chip has told it.

Both last through deep sleep and a restart where the board can keep a note. Only a clock chip bridges a loss of power.
"""

from firmware.storage.state import State
from gaitcore import const
from gaitcore.ticks import ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.interfaces import Board

_MOST_READINGS = const(8)
_READING_EVERY_MS = const(600_000)
_AGREED_MS = const(2000)


class Clock:
    def __init__(self, board: "Board", boot_id: str) -> None:
        self._board = board
        self._tick = board.ticks_ms()
        self._uptime_ms = 0
        self._boot_unix_ms: int | None = None
        self._power_on = boot_id
        kept = board.kept()
        if kept:
            self._power_on, self._uptime_ms, self._boot_unix_ms = kept[0]
            self._uptime_ms += kept[1]
        saved = self._state().values
        self.utc_offset_min: int = saved.get("utc_offset_min", 0)
        self.zone: str | None = saved.get("zone")
        self._chip = board.clock_chip()
        # A chip that no laptop has set here may hold any date, or local time.
        self._chip_set_s: int | None = saved.get("chip_set_s")

    def uptime_ms(self, tick: int) -> int:
        """Follows the ticks' wrap as long as it is asked every six days; each new session asks."""
        self._uptime_ms += ticks_diff(tick, self._tick)
        self._tick = tick
        return self._uptime_ms

    def unix_ms(self, tick: int) -> "int | None":
        return None if self._boot_unix_ms is None else self._boot_unix_ms + self.uptime_ms(tick)

    def set(self, tick: int, unix_ms: int, utc_offset_min: int, zone: "str | None" = None) -> None:
        self._boot_unix_ms = unix_ms - self.uptime_ms(tick)
        self.utc_offset_min, self.zone = utc_offset_min, zone
        self._keep()

    def stamp(self, tick: int) -> "dict[str, Any]":
        """The times in a session's header."""
        uptime_ms, chip_s = self.uptime_ms(tick), None
        if self._chip and self._chip_set_s is not None:
            chip_s = self._chip.read()
            if chip_s is None or chip_s < self._chip_set_s:
                chip_s = None
            elif abs(1000 * chip_s - (self.unix_ms(tick) or 0)) > _AGREED_MS:
                self._boot_unix_ms = 1000 * chip_s - uptime_ms
        self._keep()
        return {
            "power_on": self._power_on,
            "uptime_ms": uptime_ms,
            "unix_ms": self.unix_ms(tick),
            "utc_offset_min": self.utc_offset_min,
            "zone": self.zone,
            "clock_chip": chip_s is not None,
        }

    def readings(self) -> "list[list[Any]]":
        """The last times that laptops told, each as power-on, uptime and Unix time. They date sessions afterwards."""
        return list(self._state().values.get("readings", ()))

    def save(self, tick: int) -> None:
        """After `set`: stores the time as a reading, unless it tells nothing new, and sets the clock chip."""
        uptime_ms, unix_ms, state = self.uptime_ms(tick), self.unix_ms(tick) or 0, self._state()
        readings = state.values.get("readings", [])
        values: dict[str, Any] = {"utc_offset_min": self.utc_offset_min, "zone": self.zone, "readings": readings}
        power_on, then_ms, then_unix_ms = readings[-1] if readings else ("", 0, 0)
        if (
            power_on == self._power_on
            and uptime_ms - then_ms < _READING_EVERY_MS
            and abs(unix_ms - then_unix_ms - uptime_ms + then_ms) < _AGREED_MS
            and all(state.values[name] == values[name] for name in values)
        ):
            return
        values["readings"] = readings[1 - _MOST_READINGS :] + [[self._power_on, uptime_ms, unix_ms]]
        self._chip_set_s = None
        try:
            if self._chip and self._chip.write(unix_ms // 1000):
                self._chip_set_s = values["chip_set_s"] = unix_ms // 1000
            state.values = values
            state.save()
        except OSError:  # The clock is set all the same.
            pass

    def _keep(self) -> None:
        self._board.keep([self._power_on, self._uptime_ms, self._boot_unix_ms])

    def _state(self) -> State:
        """The stored state is read anew each time, to keep it off the heap."""
        return State(self._board.storage, "clock")
