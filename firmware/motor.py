"""The motor, under limits that hold whatever the detector asks for."""

from gaitcore import const
from gaitcore.ticks import ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.instrument import BaseInstrument
    from firmware.interfaces import Board

LONGEST_PULSE_MS = 3000
_MARGIN_MS = const(100)  # The limit is checked every 80 ms or sooner.
_EARLY_SWING_MS = const(60)
_EARLY_STANCE_MS = const(100)
_STOPPED_MS = const(2500)
_FIRST_CUE_MS = const(4000)  # A leg that has moved for longer with no cue is doing something other than walking.
_SIGNAL_BEAT_MS = const(75)  # Pulses and pauses far shorter than any stance or swing.
_SIGNAL_PCT = const(80)


class Motor:
    def __init__(self, board: "Board", instrument: "BaseInstrument") -> None:
        self._board = board
        self._instrument = instrument
        self._switched_at = -1
        self.level_pct = 0
        self.wanted = False
        self.on = False
        self.moving_ms = 0
        """How long the wearer's present movement has lasted."""
        self.beats_left = 0
        """How many pulses and pauses of a signal are still to come."""
        self._beat_at = 0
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

    def signal(self, pulses: int, now: int) -> None:
        """A quick rattle that tells the wearer something. It is not logged, and a cue ends it."""
        if not self.on:
            self.beats_left = 2 * pulses
            self._beat(now)

    def is_idle(self) -> bool:
        return self._switched_at < 0 and not self.beats_left

    def limit(self, now: int) -> None:
        if self.beats_left and ticks_diff(now, self._beat_at) >= _SIGNAL_BEAT_MS:
            self._beat(now)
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
        if self.on or self.beats_left:
            return False
        if not self._instrument.CUES_STRIDES:
            return True
        if self._switched_at < 0:
            return not (self.level_pct and 0 < self.moving_ms < _FIRST_CUE_MS)
        return ticks_diff(now, self._switched_at) <= _EARLY_SWING_MS

    def can_pause(self, now: int) -> bool:
        """Whether there is time for a flash read, which is short enough to fit into the start of a stance too."""
        if not self._instrument.CUES_STRIDES:
            return True
        if self._switched_at < 0:
            return self.can_stall(now)
        return ticks_diff(now, self._switched_at) <= _EARLY_STANCE_MS

    def _beat(self, now: int) -> None:
        self.beats_left -= 1
        self._beat_at = now
        self._board.set_motor(_SIGNAL_PCT if self.beats_left & 1 else 0)

    def _switch(self, on: bool, tick: int) -> None:
        self.beats_left = 0
        self._board.set_motor(self.level_pct if on else 0)
        self.on = on
        self._switched_at = self._board.ticks_ms()
        self._instrument.output.motor(on, tick)
        self._instrument.motor_switched(on, tick)
