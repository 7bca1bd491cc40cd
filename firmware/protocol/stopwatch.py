"""Times the main loop for `gaithost device check`. It is loaded only then, and costs nothing at other times."""

import time

from gaitcore import const
from gaitcore.ticks import TICKS_MAX

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_LONGEST_US = const(60_000_000)  # It stops by itself, in case the laptop has gone.


class Stopwatch:
    """Puts itself in front of the loop's two calls: the one that waits, and the one that handles a sample."""

    def __init__(self, board: "Any", detection: "Any") -> None:
        self._board, self._detection = board, detection
        self._wait, self._poll = board.wait, detection.poll
        self._ticks_us: Any = time.ticks_us
        self._elapsed_us = self._waited_us = self._sampling_us = self._samples = 0
        self._longest_pause_us = self._pause_us = 0
        self._at_us = self._ticks_us()
        board.wait, detection.poll = self._timed_wait, self._timed_poll

    def stop(self) -> "dict[str, int]":
        self._board.wait, self._detection.poll = self._wait, self._poll
        return {
            "elapsed_us": self._elapsed_us,
            "waited_us": self._waited_us,
            "sampling_us": self._sampling_us,
            "samples": self._samples,
            "longest_pause_us": self._longest_pause_us,
        }

    def _timed_wait(self, ms: int, unattended: bool) -> None:
        self._pause_us += self._lap_us()
        self._wait(ms, unattended)
        self._waited_us += self._lap_us()

    def _timed_poll(self) -> bool:
        """A pause is the work that comes between two looks at the sensor."""
        self._pause_us += self._lap_us()
        if self._pause_us > self._longest_pause_us:
            self._longest_pause_us = self._pause_us
        self._pause_us = 0
        if self._elapsed_us > _LONGEST_US:
            self.stop()
        if not self._poll():
            return False
        self._samples += 1
        self._sampling_us += self._lap_us()
        return True

    def _lap_us(self) -> int:
        now_us = self._ticks_us()
        lap_us: int = (now_us - self._at_us) & TICKS_MAX
        self._at_us = now_us
        self._elapsed_us += lap_us
        return lap_us
