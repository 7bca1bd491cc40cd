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
        self._ticks_ms = board.ticks_ms
        self._imu = board.imu()
        self._tick = -1
        self._fraction_us = 0

    def start(self) -> None:
        self._imu.start()
        self._tick = -1

    def read(self, values: "array[int]") -> int:
        imu = self._imu
        behind = imu.read(values)
        if behind < 0:
            return -1
        self.overruns = imu.overruns
        period_us = imu.period_us
        waited_ms = behind * period_us // 1000
        now = self._ticks_ms()
        if self._tick < 0:
            self._tick = now
            return now

        elapsed_ms = ticks_diff(now, self._tick) - waited_ms
        if elapsed_ms > period_us // 1000 + _JUMP_MS + (waited_ms >> 4):
            step_ms = elapsed_ms  # Samples were lost.
        else:
            step_us = period_us + ((elapsed_ms * 1000 - self._fraction_us - period_us) >> 4)
            step_us = max(step_us, period_us >> 1) + self._fraction_us
            step_ms = step_us // 1000
            self._fraction_us = step_us % 1000
        self._tick = ticks_add(self._tick, step_ms)
        return self._tick
