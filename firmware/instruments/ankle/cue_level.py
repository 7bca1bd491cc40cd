"""The level in force: the board's setting, one that a laptop is trying, or a cue trial's. Each change is logged."""

from array import array

from firmware.storage.settings import VIBRATION
from gaitcore import const
from gaitcore.log import FIRST_INSTRUMENT_TABLE
from gaitcore.ticks import ticks_add, ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_TABLE = FIRST_INSTRUMENT_TABLE + 1
_NONE = const(-1)
_TRIED_FOR_MS = const(900_000)  # Then the setting holds again, even if the laptop never comes back.
_BUZZ_MS = const(700)
_REPEAT_MS = const(1000)
_LONGEST_BLOCK_S = const(600)


class CueLevel:
    def __init__(self, controller: "Any") -> None:
        self._controller = controller
        self._row = array("i", [0, 0])
        self._at_start = [0, 0]
        self._changed_at = self._streamed_at = controller.board.ticks_ms()
        self._tried_pct = self._buzz_until = _NONE
        self.due = _NONE
        """When the next block starts, or a tried level ends."""
        self._order = ""
        self._trial_pct = self._block = self._block_ms = 0

    def describe(self, header: "dict[str, Any]", now: int) -> None:
        """A session starts."""
        header["cue"] = self._at_start = list(self._row)
        self._changed_at = now

    def tend(self, now: int) -> None:
        if self._buzz_until >= 0 and ticks_diff(now, self._buzz_until) >= 0:
            self._end_buzz()
        if self.due >= 0 and ticks_diff(now, self.due) >= 0:
            self._advance(now)
        # Live messages can be lost, and a lost change would put strides in the wrong block.
        if self._controller.output.live.server and not 0 <= ticks_diff(now, self._streamed_at) < _REPEAT_MS:
            self._stream(now)

    def apply(self) -> None:
        """Gives the motor the level that holds now."""
        controller = self._controller
        level_pct = controller.settings.values[VIBRATION] if self._tried_pct < 0 else self._tried_pct
        level_pct = 0 if controller.power.battery_low else level_pct
        if level_pct == self._row[0] and self._block == self._row[1]:
            return
        now, log = controller.board.ticks_ms(), controller.output.log
        self._end_buzz()
        controller.motor.level_pct = level_pct
        if not level_pct:
            controller.motor.cut(now)
        self._row[0], self._row[1], self._changed_at = level_pct, self._block, now
        if log.is_empty():
            controller.instrument.finish()
        if log.is_empty() and not self._block:
            self._at_start[:] = list(self._row)  # The header is not written yet, and a change alone is no session.
        else:
            log.add_row(_TABLE, now, self._row)
        self._stream(now)

    def command(self, arguments: "dict[str, Any]") -> "dict[str, Any]":
        """The protocol's `cue`. It writes no flash, so two boards can be told at nearly the same moment."""
        action, now = arguments["action"], self._controller.board.ticks_ms()
        if action == "end":
            self._hold(_NONE, now)
            return self.status()
        level_pct = _whole(arguments["level_pct"], 0, 100)
        if self._order:
            raise ValueError("A cue trial is running. End it first.")
        if action != "try" and level_pct and self._controller.power.battery_low:
            raise ValueError("The battery is nearly empty, so the motor is off. Charge it.")
        if action == "try":
            self._hold(level_pct, now)
        elif action == "buzz":
            self._buzz(level_pct, now)
        elif action == "trial":
            self._start_trial(level_pct, arguments, now)
        else:
            raise TypeError
        return self.status()

    def status(self) -> "dict[str, Any]":
        return {"level_pct": self._row[0], "block": self._block, "blocks": len(self._order)}

    def _hold(self, level_pct: int, now: int) -> None:
        self._order, self._block, self._tried_pct = "", 0, level_pct
        self.due = _NONE if level_pct < 0 else ticks_add(now, _TRIED_FOR_MS)
        self.apply()

    def _buzz(self, level_pct: int, now: int) -> None:
        """One pulse with the cue off, so that the detector leaves the pin alone."""
        if self._buzz_until >= 0:
            raise ValueError("The last buzz has not ended.")
        self._hold(0, now)
        self._buzz_until = ticks_add(now, _BUZZ_MS)
        self._controller.board.set_motor(level_pct)

    def _end_buzz(self) -> None:
        if self._buzz_until >= 0:
            self._buzz_until = _NONE
            self._controller.board.set_motor(0)

    def _start_trial(self, level_pct: int, arguments: "dict[str, Any]", now: int) -> None:
        order = arguments["order"]
        block_s, lead_s = _whole(arguments["block_s"], 1, _LONGEST_BLOCK_S), _whole(arguments["lead_s"], 0, 600)
        if not order or order.strip("01"):
            raise TypeError
        self._hold(0, now)
        self._order, self._trial_pct, self._block_ms = order, level_pct, block_s * 1000
        self.due = ticks_add(now, lead_s * 1000)

    def _advance(self, now: int) -> None:
        if self._block < len(self._order):
            self._tried_pct = self._trial_pct if self._order[self._block] == "1" else 0
            self._block += 1
            self.due = ticks_add(self.due, self._block_ms)
            self.apply()
        else:
            # After the last block the cue stays off, while the patient is asked about that block.
            self._hold(0 if self._order else _NONE, now)

    def _stream(self, now: int) -> None:
        self._streamed_at = now
        self._controller.output.live.add_row(_TABLE, self._changed_at, self._row, 2)


def _whole(value: "Any", lowest: int, highest: int) -> int:
    if type(value) is not int or not lowest <= value <= highest:
        raise TypeError
    return value
