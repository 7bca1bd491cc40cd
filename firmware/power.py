"""What the battery allows: when the radio is on, when the wearer is warned, and when the board has to sleep."""

from gaitcore import const
from gaitcore.ticks import TICKS_MAX

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.interfaces import Board
    from firmware.motor import Motor

RADIO = "radio"
RADIO_CHOICES = ("always", "on_demand")

_RADIO_MS = const(600_000)
_LONGEST_EXTRA_MS = const(3_600_000)
_ATTENDED_MS = const(60_000)  # An open pin can look like a flat cell, and the board must still be reachable then.
_USB_EVERY_MS = const(700)
_BATTERY_EVERY_MS = const(10_000)
_WARN_PCT = const(15)
_WARN_AGAIN_FROM_PCT = const(30)
_EMPTY_PCT = const(5)
_CHARGED_PCT = const(10)
_EMPTY_READINGS = const(4)
_AWAKE_PULSES = const(2)
_BATTERY_PULSES = const(8)


class Power:
    def __init__(self, board: "Board", motor: "Motor", settings: "dict[str, Any]") -> None:
        self._board = board
        self._motor = motor
        self._settings = settings
        self._radio_ms = _RADIO_MS
        self._attended_ms = 0 if board.woke_from_deep_sleep else _ATTENDED_MS
        self._usb_due_ms = self._empty_readings = 0
        self._warned_at_pct = 100
        self._was_called = False
        self.battery_pct: int | None = None
        self.battery_low = board.woke_from_deep_sleep
        self._read_battery(board.ticks_ms())
        self.is_flat = board.woke_from_deep_sleep and self.battery_low and not board.has_usb_power()

    def wants_radio(self) -> bool:
        return not self.is_flat and (self._radio_ms > 0 or self._settings[RADIO] == RADIO_CHOICES[0])

    def stay_awake(self, extra_ms: int = 0) -> None:
        """Someone is at the board or its laptop, or will be after so long."""
        extra_ms = _RADIO_MS + (extra_ms if extra_ms < _LONGEST_EXTRA_MS else _LONGEST_EXTRA_MS)
        if extra_ms > self._radio_ms:
            self._radio_ms = extra_ms
        self._attended_ms = _ATTENDED_MS
        self.is_flat = False

    def tend(self, now: int, elapsed_ms: int, gesture: bool) -> None:
        if self._radio_ms > 0:
            self._radio_ms -= elapsed_ms
        if self._attended_ms > 0:
            self._attended_ms -= elapsed_ms
        self._usb_due_ms -= elapsed_ms
        if self._usb_due_ms <= 0:
            self._usb_due_ms = _USB_EVERY_MS
            if self._board.has_usb_power():
                self.stay_awake()
        if gesture or self._board.button_is_pressed():
            self.stay_awake()
            self._was_called = True
        elif self._was_called and not self._motor.on:
            self._was_called = False
            self._motor.signal(_AWAKE_PULSES, now)

    def watch_battery(self, now: int) -> bool:
        """Call it when no cue is due. True if `battery_low` has changed."""
        if (now - self._read_at) & TICKS_MAX < _BATTERY_EVERY_MS:
            return False
        was_low = self.battery_low
        self._read_battery(now)
        level_pct = self.battery_pct
        if self.is_flat and not self.battery_low:
            self.stay_awake()
        if level_pct is None or level_pct >= _WARN_AGAIN_FROM_PCT:
            self._warned_at_pct = 100
        elif self.is_flat or self._attended_ms > 0 or not self._motor.is_idle():
            pass
        elif self._empty_readings >= _EMPTY_READINGS:
            self.is_flat = self._warned_at_pct == _EMPTY_PCT
            self._warn(_EMPTY_PCT, now)
        elif _EMPTY_PCT < level_pct <= _WARN_PCT and not self._motor.moving_ms:
            self._warn(_WARN_PCT, now)  # Never in a walk, where it might pass for a cue.
        return self.battery_low != was_low

    def _warn(self, at_pct: int, now: int) -> None:
        if self._warned_at_pct > at_pct:
            self._warned_at_pct = at_pct
            self._motor.signal(_BATTERY_PULSES, now)

    def _read_battery(self, now: int) -> None:
        self._read_at = now
        level_pct = self.battery_pct = self._board.battery_pct()
        self.battery_low = level_pct is not None and (
            level_pct < _CHARGED_PCT if self.battery_low else level_pct <= _EMPTY_PCT
        )
        self._empty_readings = min(self._empty_readings + 1, _EMPTY_READINGS) if self.battery_low else 0
