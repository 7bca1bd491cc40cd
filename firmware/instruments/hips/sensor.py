"""Reads both hips at 100 Hz, with the harness's newest load if a load cell is fitted."""

from array import array

from firmware.drivers.hx711 import NO_COUNT, Hx711
from firmware.instruments.hips.potentiometer import Potentiometer
from firmware.interfaces import Sensor
from gaitcore.ticks import ticks_add, ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.interfaces import Board

LEFT_COUNTS, LEFT_SCATTER, RIGHT_COUNTS, RIGHT_SCATTER, HARNESS_COUNTS, HARNESS_ANSWERS = range(6)
_PERIOD_MS = 10


class HipSensor(Sensor):
    def __init__(self, board: "Board") -> None:
        self.overruns = 0
        self._ticks_ms = board.ticks_ms
        self._left = Potentiometer(board.analog("left_hip"))
        self._right = Potentiometer(board.analog("right_hip"))
        self._load = array("i", [NO_COUNT])
        self._harness: Hx711 | None
        try:
            self._harness = Hx711(board.pin("harness_clock", True), {0: board.pin("harness_data", False)}, self._load)
        except OSError:
            self._harness = None
        self.start()

    def start(self) -> None:
        self._due = self._ticks_ms()

    def wait_ms(self, now: int) -> int:
        return ticks_diff(self._due, now)

    def read(self, values: "array[int]") -> int:
        now = self._ticks_ms()
        late_ms = ticks_diff(now, self._due)
        if late_ms < 0:
            return -1
        # The converter has no queue: samples due during a flash write are lost, and the next has its true time.
        if late_ms >= _PERIOD_MS:
            self.overruns += 1
        self._due = ticks_add(now, _PERIOD_MS - late_ms % _PERIOD_MS)
        values[LEFT_COUNTS] = self._left.read()
        values[LEFT_SCATTER] = self._left.scatter
        values[RIGHT_COUNTS] = self._right.read()
        values[RIGHT_SCATTER] = self._right.scatter
        if self._harness:
            self._harness.poll(now)
            values[HARNESS_COUNTS] = self._load[0]
            values[HARNESS_ANSWERS] = 0 if values[HARNESS_COUNTS] == NO_COUNT else 1
        return now
