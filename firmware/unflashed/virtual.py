"""A board with no hardware, for the simulator and the tests, on CPython or MicroPython."""

from array import array

from firmware.interfaces import Board, Sensor
from gaitcore.ticks import TICKS_MAX, ticks_add, ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.interfaces import Gauge, Link
    from firmware.main import Firmware
    from firmware.storage import Storage

_LONGEST_SLEEP_MS = 10


class Playback(Sensor):
    """Plays a stream of records: the ms since the last one as an int32, then the instrument's `reading`."""

    may_lack_channels = True

    def __init__(self, board: "VirtualBoard", stream: "Any") -> None:
        self._board = board
        self._interval_ms = array("i", [0])
        self.stream = stream
        self.due = board.now
        self.advance()

    def read(self, values: "array[int]") -> int:
        tick = self.due
        if self.resting or (self._board.now - tick) & TICKS_MAX > TICKS_MAX >> 1:
            return -1
        self.stream.readinto(values)
        self.advance()
        return tick

    def advance(self) -> None:
        if self.stream.readinto(self._interval_ms):
            self.due = ticks_add(self.due, self._interval_ms[0])
        else:
            self.ended()

    def ended(self) -> None:
        self.resting = True


class VirtualBoard(Board):
    """Its clock moves only when it sleeps or is moved."""

    name = "simulated"
    simulated = True

    def __init__(self, stream: "Any", storage: "Storage | None" = None, first_tick: int = 0) -> None:
        if storage is None:
            from firmware.unflashed.memory_storage import MemoryStorage

            storage = MemoryStorage()
        self.storage = storage
        self.now = first_tick
        self.sensor = Playback(self, stream)
        self.links: list[Link] = []
        self.id = "5100000000a1"
        self.motor_pct = 0
        self.charge_pct: int | None = 87
        self.resets = 0

    def play(self, firmware: "Firmware", duration_ms: int = -1) -> None:
        """Runs the firmware as fast as it goes: for a time, or to the end of the stream."""
        sensor = self.sensor
        while True:
            while firmware.step():
                pass
            while firmware.controller.power.is_flat and sensor.read(firmware.controller.instrument.reading) >= 0:
                pass  # The wearer walks on, unseen.
            if duration_ms == 0 or (duration_ms < 0 and sensor.resting):
                return
            step_ms = ticks_diff(sensor.due, self.now)
            if sensor.resting or not 0 < step_ms <= _LONGEST_SLEEP_MS:
                step_ms = _LONGEST_SLEEP_MS
            if duration_ms > 0:
                step_ms = min(step_ms, duration_ms)
                duration_ms -= step_ms
            self.now = ticks_add(self.now, step_ms)

    def unique_id(self) -> str:
        return self.id

    def boot_id(self) -> str:
        """Boots are counted on the storage object, as only that outlasts a simulated loss of power."""
        storage: Any = self.storage
        storage.boots = getattr(storage, "boots", 0) + 1
        return "{:08x}".format(storage.boots)

    def ticks_ms(self) -> int:
        return self.now

    def sleep_ms(self, ms: int) -> None:
        self.now = ticks_add(self.now, ms)

    def set_motor(self, level_pct: int) -> None:
        self.motor_pct = level_pct

    def battery_pct(self) -> "int | None":
        return self.charge_pct

    def open_links(self, gauge: "Gauge") -> "list[Link]":
        return self.links

    def open_sensor(self, instrument: "Any") -> Sensor:
        return self.sensor

    def reset(self) -> None:
        self.resets += 1

    def collect_garbage(self) -> None:
        pass
