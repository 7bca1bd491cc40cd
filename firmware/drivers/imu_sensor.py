"""Puts an IMU's queued samples on the board's clock."""

from firmware.interfaces import Sensor
from gaitcore.ticks import ticks_add, ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from firmware.interfaces import Board

_JUMP_MS = 60


class ImuSensor(Sensor):
    """The chip's pace is even but a few percent off, and reads come late by chance.

    So each stamp is one period after the last, nudged towards what the board's clock says.
    """

    def __init__(self, board: "Board") -> None:
        self._board = board
        self._imu = board.imu()
        self.overruns = 0
        self._tick = -1
        self._fraction_us = 0

    def start(self) -> None:
        self._imu.start()
        self._tick = -1

    def read(self, values: "array[int]") -> int:
        behind = self._imu.read(values)
        if behind < 0:
            return -1
        self.overruns = self._imu.overruns
        if self._tick < 0:
            self._tick = self._board.ticks_ms()
        else:
            self._tick = ticks_add(self._tick, self._step_ms(behind * self._imu.period_us // 1000))
        return self._tick

    def _step_ms(self, waited_ms: int) -> int:
        period_us = self._imu.period_us
        elapsed_ms = ticks_diff(self._board.ticks_ms(), self._tick) - waited_ms
        if elapsed_ms > _JUMP_MS + (waited_ms >> 4) + period_us // 1000:
            return elapsed_ms  # Samples were lost.
        step_us = ((elapsed_ms * 1000 - self._fraction_us - period_us) >> 4) + period_us
        step_us = max(step_us, period_us >> 1) + self._fraction_us
        self._fraction_us = step_us % 1000
        return step_us // 1000
