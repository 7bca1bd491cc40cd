"""Puts an IMU's queued samples on the board's clock, and passes over them while the wearer rests."""

from firmware.interfaces import Sensor
from gaitcore import const
from gaitcore.ticks import ticks_add

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from firmware.interfaces import Board

_TICKS_MAX = const(0x3FFFFFFF)  # As in gaitcore.ticks, where each use would cost a lookup.
_JUMP_MS = const(60)
_SHORTEST_STEP_US = const(5000)
_USUAL_AGE_MS = const(2)  # Of the newest sample, when it is counted.
_RETRY_MS = const(2)
_RECOUNT_MS = const(30)
# The queue holds far more, and no heel strike follows this soon on the first movement.
_DOZE_MS = const(150)


class ImuSensor(Sensor):
    """The chip's pace is even but a few percent off, and reads come late by chance.

    So each stamp is one period after the last, nudged towards what the board's clock says. The chip is asked how
    many samples it holds only when one is due, and all of them are then read in a burst.
    """

    def __init__(self, board: "Board") -> None:
        self._ticks_ms = board.ticks_ms
        self._imu = board.imu()
        self.overruns = 0
        self._fraction_us = self._counted_at = self._pause_ms = self._tick = self._period_us = self._period_ms = 0
        self._is_still: Callable[[array[int]], bool] | None = None
        self._begin()

    def start(self) -> None:
        self._imu.start()
        self._begin()

    def stop(self) -> None:
        self._imu.stop()

    def doze(self, is_still: "Callable[[array[int]], bool] | None") -> None:
        if self._is_still and not is_still:
            self._pause_ms = _RETRY_MS
        self._is_still = is_still

    def wait_ms(self, now: int) -> int:
        return self._pause_ms - ((now - self._counted_at) & _TICKS_MAX)

    def read(self, values: "array[int]") -> int:
        now = self._ticks_ms()
        since_ms = (now - self._counted_at) & _TICKS_MAX
        if since_ms < self._pause_ms:
            return -1
        if self._pause_ms or since_ms > _RECOUNT_MS:
            self._counted_at = now
            if self._is_still and self._glance(values):
                return now
            behind = self._imu.read(values, True)
        else:
            behind = self._imu.read(values, False)
        if not behind:
            # A read that came late must not put off the next.
            self._pause_ms = self._period_ms - 1 if since_ms > self._pause_ms > _RETRY_MS else self._period_ms
        else:
            self.overruns = self._imu.overruns
            if behind < 0:
                self._pause_ms = _RETRY_MS
                return -1
            self._pause_ms = 0
        return self._stamp(behind * self._period_us // 1000 + _USUAL_AGE_MS)

    def _begin(self) -> None:
        self._period_us = self._imu.period_us
        # A little early, or the reads would fall ever further behind.
        self._period_ms = (self._period_us - 300) // 1000
        self._is_still = None
        self._tick = -1
        self._pause_ms = _RETRY_MS
        self._counted_at = ticks_add(self._ticks_ms(), -_RETRY_MS)

    def _glance(self, values: "array[int]") -> bool:
        """If the newest sample is still, it stands for all that are queued. If not, they hold the movement's start."""
        self._imu.read_newest(values)
        if not (self._is_still and self._is_still(values)):
            self._is_still = None
            return False
        self._imu.empty_queue()
        self._tick = self._counted_at
        self._pause_ms = _DOZE_MS
        return True

    def _stamp(self, waited_ms: int) -> int:
        if self._tick < 0:
            self._tick = self._counted_at
            return self._tick
        step_us = self._period_us
        step_ms = (self._counted_at - self._tick) & _TICKS_MAX
        if step_ms > _TICKS_MAX >> 1:  # The stamps ran ahead of the clock.
            step_ms = step_ms - _TICKS_MAX - 1
        step_ms -= waited_ms
        if step_ms <= _JUMP_MS + (waited_ms >> 4) + self._period_ms:  # Or else samples were lost.
            step_us += (step_ms * 1000 - self._fraction_us - step_us) >> 4
            if step_us < _SHORTEST_STEP_US:
                step_us = _SHORTEST_STEP_US
            step_us += self._fraction_us
            self._fraction_us = step_us % 1000
            step_ms = step_us // 1000
        self._tick = (self._tick - _TICKS_MAX - 1 + step_ms) & _TICKS_MAX
        return self._tick
