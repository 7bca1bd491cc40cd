"""Keeps the raw samples of half a minute of steady walking a day, from which the laptop works out the speed at home."""

from firmware.storage.sessions import STEP_RESERVE_BYTES
from gaitcore import const
from gaitcore.ticks import ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_WANTED_MS = const(30_000)
_ROOM_BYTES = const(48 * 1024)
_STEADY_STRIDES = const(3)
_STEADY_WITHIN_PCT = const(25)
_LONGEST_STRIDE_MS = const(3500)
_APART_MS = const(43_200_000)


class DailyWalk:
    """Once in a session, which lasts a day at most, and not within twelve hours of the last.

    Few walks at home last half a minute, so one that ends early is made up from the next.
    """

    def __init__(self, instrument: "Any") -> None:
        self._instrument = instrument
        self._controller: Any = None
        self._left_ms = self._steady = self._stride_ms = self._strike_tick = self._kept_from = 0
        self._not_before_ms = 0

    def start_session(self, controller: "Any", header: "dict[str, Any]") -> None:
        self._controller = controller
        self._instrument.keep_samples = False
        self._left_ms = 0 if controller.detection.recording else _WANTED_MS
        header["daily_walk"] = self._left_ms > 0

    def note_strike(self, tick: int) -> None:
        """On the per-sample path, so it allocates nothing."""
        stride_ms, before_ms = ticks_diff(tick, self._strike_tick), self._stride_ms
        self._strike_tick, self._stride_ms = tick, stride_ms
        if 0 < stride_ms < _LONGEST_STRIDE_MS and abs(stride_ms - before_ms) < stride_ms * _STEADY_WITHIN_PCT // 100:
            self._steady += 1
        else:
            self._steady = 0

    def tend(self, now: int) -> None:
        instrument = self._instrument
        if instrument.keep_samples:
            kept_ms = ticks_diff(now, self._kept_from)
            if kept_ms >= self._left_ms or ticks_diff(now, self._strike_tick) > min(
                2 * self._stride_ms, _LONGEST_STRIDE_MS
            ):
                instrument.keep_samples = False
                self._left_ms -= kept_ms
                self._steady = 0
        elif self._steady >= _STEADY_STRIDES and self._left_ms > 0:
            self._steady = 0
            if self._may_start(now):
                instrument.keep_samples = True
                self._kept_from = now

    def _may_start(self, now: int) -> bool:
        # A whole fortnight's steps must still fit, even on a flash so small that a recording may take half of it.
        if not self._controller.sessions.has_room(STEP_RESERVE_BYTES + _ROOM_BYTES):
            return False
        if self._left_ms == _WANTED_MS:
            uptime_ms = self._controller.clock.uptime_ms(now)
            if uptime_ms < self._not_before_ms:
                return False
            self._not_before_ms = uptime_ms + _APART_MS
        return True
