"""HX711 load-cell converters that share one clock line, at gain 128. Tie RATE high for 80 readings a second."""

from array import array

from gaitcore import const
from gaitcore.ticks import ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import Pin

NO_COUNT = -(1 << 24)
"""Stands for the reading of a chip that does not answer."""

_PATIENCE_MS = const(220)  # Two conversions at the slow rate.
_TAIL = const(0xFF)


class Hx711:
    def __init__(self, clock: "Pin", data: "tuple[Pin, ...]") -> None:
        import machine

        self.counts = array("i", [NO_COUNT] * len(data))
        self.rejected = 0
        self._disable_irq, self._enable_irq = machine.disable_irq, machine.enable_irq
        self._clock = clock
        self._data = data
        self._bits = array("i", [0] * len(data))
        self._awaited = (1 << len(data)) - 1
        self._read_at = -1
        clock.value(0)

    def poll(self, now_ms: int) -> bool:
        """Renews `counts` if the chips are ready, and never waits. A silent chip does not hold up the others."""
        if self._read_at < 0:
            self._read_at = now_ms
        ready = 0
        for chip in range(len(self._data)):
            if not self._data[chip].value():
                ready |= 1 << chip
        all_ready = ready and ready & self._awaited == self._awaited
        if not all_ready and ticks_diff(now_ms, self._read_at) < _PATIENCE_MS:
            return False
        self._read_at = now_ms
        self._awaited = ready
        if ready:
            self._shift_in()
            if self._powered_down(ready):
                self.rejected += 1
                return False
        for chip in range(len(self._data)):
            self.counts[chip] = (self._bits[chip] ^ 0x800000) - 0x800000 if ready >> chip & 1 else NO_COUNT
        return True

    def _shift_in(self) -> None:
        bits, data = self._bits, self._data
        for chip in range(len(data)):
            bits[chip] = 0
        for _ in range(24):
            self._pulse()
            for chip in range(len(data)):
                bits[chip] = bits[chip] << 1 | data[chip].value()
        self._pulse()  # One more keeps gain 128.

    def _powered_down(self, ready: int) -> bool:
        """After a power-down every bit reads as one. A shorter tail than ours is under 0.03 N on a 20 kg cell."""
        tail = _TAIL
        for chip in range(len(self._bits)):
            if ready >> chip & 1:
                tail &= self._bits[chip]
        return tail == _TAIL

    def _pulse(self) -> None:
        """A clock held high for 60 microseconds powers the chips down, so nothing may come between the edges."""
        clock = self._clock
        state = self._disable_irq()
        clock.value(1)
        clock.value(0)
        self._enable_irq(state)
