"""The motor, under limits that hold whatever the detector asks for."""

from gaitcore import const
from gaitcore.ticks import ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.instrument import BaseInstrument
    from firmware.interfaces import Board

LONGEST_PULSE_MS = 3000
_MARGIN_MS = const(100)  # The limit is checked about every 40 ms.
_EARLY_SWING_MS = const(120)
_STOPPED_MS = const(2500)


class Motor:
    def __init__(self, board: "Board", instrument: "BaseInstrument") -> None:
        self._board = board
        self._instrument = instrument
        self._switched_at = -1
        self.level_pct = 0
        self.wanted = False
        self.on = False
        board.set_motor(0)

    def want(self, on: bool, tick: int) -> None:
        """A pulse that was cut short does not resume: the detector has to let go first."""
        self.wanted = on
        if on and self.level_pct:
            self._switch(True, tick)
        else:
            self.cut(tick)

    def cut(self, tick: int) -> None:
        if self.on:
            self._switch(False, tick)

    def limit(self, now: int) -> None:
        if self._switched_at < 0:
            return
        elapsed_ms = ticks_diff(now, self._switched_at)
        if self.on:
            if elapsed_ms >= LONGEST_PULSE_MS - _MARGIN_MS or not self.level_pct:
                self.cut(now)
        elif elapsed_ms > _STOPPED_MS:
            self._switched_at = -1

    def can_stall(self, now: int) -> bool:
        """Whether a flash write now delays no cue: just after toe off, when the next is furthest, or at rest."""
        if self.on:
            return False
        if self._switched_at < 0 or not self._instrument.CUES_STRIDES:
            return True
        return ticks_diff(now, self._switched_at) <= _EARLY_SWING_MS

    def _switch(self, on: bool, tick: int) -> None:
        self._board.set_motor(self.level_pct if on else 0)
        self.on = on
        self._switched_at = self._board.ticks_ms()
        self._instrument.output.motor(on, tick)
        self._instrument.motor_switched(on, tick)
