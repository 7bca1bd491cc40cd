"""Time since power-on, and the date once a laptop has told it. No board keeps a clock through a power loss."""

from gaitcore.ticks import ticks_diff


class Clock:
    def __init__(self, tick: int) -> None:
        self._tick = tick
        self._uptime_ms = 0
        self._boot_unix_ms: int | None = None
        self.utc_offset_min = 0

    def uptime_ms(self, tick: int) -> int:
        """Follows the ticks' wrap as long as it is asked every six days; each new session asks."""
        self._uptime_ms += ticks_diff(tick, self._tick)
        self._tick = tick
        return self._uptime_ms

    def unix_ms(self, tick: int) -> "int | None":
        return None if self._boot_unix_ms is None else self._boot_unix_ms + self.uptime_ms(tick)

    def set(self, tick: int, unix_ms: int, utc_offset_min: int) -> None:
        self._boot_unix_ms = unix_ms - self.uptime_ms(tick)
        self.utc_offset_min = utc_offset_min
