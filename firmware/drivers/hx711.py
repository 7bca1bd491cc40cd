"""HX711 load-cell converters on one clock line, at gain 128.

Each converts on its own oscillator, and a conversion that ends during a read spoils it. That is rare for a chip that
is read as soon as it is ready, and common for one that has to wait for others.
"""

from array import array

from firmware.drivers.hx711_viper import ready_chips, shift_in, take_words
from gaitcore import const
from gaitcore.ticks import TICKS_MAX

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import Pin

NO_COUNT = -(1 << 24)
"""Stands for the reading of a chip that does not answer, or is at the end of its range."""

_PATIENCE_MS = const(220)  # Two conversions at the slow rate.


class Hx711:
    def __init__(self, clock: "Pin", data: "dict[int, Pin]", counts: "array[int]") -> None:
        """`data` has each chip's data line, by the chip's place in `counts`."""
        import machine

        self._disable_irq, self._enable_irq = machine.disable_irq, machine.enable_irq
        self._clock = clock
        self._data = tuple(data.values())
        self._chips = len(data)
        self._counts = counts
        self._state = array("i", [value for place in data for value in (0, 0, 0, 0, place)])
        self._awaited = (1 << len(data)) - 1
        self._read_at = -1
        clock(0)

    def poll(self, now_ms: int) -> bool:
        """Renews the counts if the chips are ready, and never waits. A silent chip does not hold up the others."""
        if self._read_at < 0:
            self._read_at = now_ms
        ready = ready_chips(self._data)
        if (not ready or self._awaited & ~ready) and (now_ms - self._read_at) & TICKS_MAX < _PATIENCE_MS:
            return False
        self._read_at = now_ms
        self._awaited = ready
        if ready:
            self._shift_in()
        # A line that is still low belongs to a chip that began a new word during the read.
        take_words(self._state, self._chips, ready, ready_chips(self._data) & ready, self._counts)
        return True

    def _shift_in(self) -> None:
        """A clock held high for 60 microseconds powers the chips down, so no interrupt may come between its edges."""
        interrupts = self._disable_irq()
        shift_in(self._clock, self._data, self._state)
        self._enable_irq(interrupts)
