"""The hardware watchdog, and each port's way to call it off. It outlives a soft reset, which mpremote begins with."""

import sys

import machine

from gaitcore import const

_TIMEOUT_MS = const(4000)
_RELEASED_TIMEOUT_MS = const(3_600_000)
_RP2040_WATCHDOG_CTRL = const(0x40058000)
_RP2040_ENABLE_BIT = 1 << 30


class Watchdog:
    def __init__(self) -> None:
        self._timer = machine.WDT(timeout=_TIMEOUT_MS)

    def feed(self) -> None:
        self._timer.feed()

    def release(self) -> None:
        if sys.platform == "rp2":  # Its longest time-out is 8 s, but it can be switched off.
            machine.mem32[_RP2040_WATCHDOG_CTRL] &= ~_RP2040_ENABLE_BIT
        else:
            machine.WDT(timeout=_RELEASED_TIMEOUT_MS)
