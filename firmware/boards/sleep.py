"""Each port's ways to save current, and to notice a USB host, which sleep would cut off."""

import json
import select
import sys
import time

import machine

from gaitcore import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ESP32_TICK_MS = const(10)
_SHORTEST_SLEEP_MS = const(4)  # Going to sleep and waking take a millisecond or so.
_LONGEST_SLEEP_MS = const(2000)  # Within the watchdog's time.
_SLOW_HZ = const(80_000_000)  # Below it, the buses and the motor's PWM would slow down too.
_OLDEST_NOTE_MS = const(90_000_000)  # It is renewed daily, so an older one means that someone has set the port's clock.
# Registers that hold the number of the last frame from a USB host, which sends one each millisecond.
_RP2040_FRAME = 0x50110048
_ESP32_S3_FRAMES = (0x60080808, 0x60038024)  # It has two USB controllers, and images differ in which they use.


class Sleep:
    def __init__(self) -> None:
        self._port: Any = machine
        self._is_esp32 = sys.platform == "esp32" and hasattr(machine, "deepsleep")
        self._nothing = select.poll()
        self._full_hz = self._port.freq() if self._is_esp32 else 0
        if self._full_hz == _SLOW_HZ:  # A soft reset, as after flashing, leaves the clock as it was.
            self._full_hz = 2 * _SLOW_HZ
            self.slow_down(False)
        self._frame_registers: tuple[int, ...] = (_RP2040_FRAME,) if sys.platform == "rp2" else ()
        if self._is_esp32 and "S3" in getattr(sys.implementation, "_machine", ""):
            self._frame_registers = _ESP32_S3_FRAMES
        self._frames = self._read_frames()
        self.woke_from_deep_sleep: bool = self._is_esp32 and self._port.reset_cause() == self._port.DEEPSLEEP_RESET

    def wait(self, ms: int, unattended: bool) -> None:
        if ms <= 0:
            return
        if unattended and ms >= _SHORTEST_SLEEP_MS and hasattr(machine, "lightsleep"):
            machine.lightsleep(ms)
        elif self._is_esp32:
            # Its sleep_ms spins through the last 10 ms. A poll halts the processor, until a tick after its time-out.
            self._nothing.ipoll(ms - _ESP32_TICK_MS + 1 if ms > _ESP32_TICK_MS else 1)
        else:
            time.sleep_ms(ms)

    def deeply(self, ms: int) -> None:
        """Elsewhere than on an ESP32, deep sleep saves no more than light sleep and loses the time. So it is short."""
        if self._is_esp32:
            machine.deepsleep(ms)
        self.wait(min(ms, _LONGEST_SLEEP_MS), True)

    def slow_down(self, slow: bool) -> None:
        if self._is_esp32:
            self._port.freq(_SLOW_HZ if slow else self._full_hz)

    def hears_usb_host(self) -> bool:
        """Whether a USB host has been heard since the last call."""
        before, self._frames = self._frames, self._read_frames()
        return before != self._frames

    def keep(self, note: "list[Any]") -> None:
        if self._is_esp32:
            self._port.RTC().memory(json.dumps([note, _port_time_ms()]))

    def kept(self) -> "tuple[list[Any], int] | None":
        """A brown-out, which counts as a power-on, may stop the port's clock and yet leave its memory."""
        if not self._is_esp32 or self._port.reset_cause() == self._port.PWRON_RESET:
            return None
        try:
            note, then_ms = json.loads(self._port.RTC().memory())
            age_ms = _port_time_ms() - then_ms
        except (ValueError, TypeError):
            return None
        return (note, age_ms) if 0 <= age_ms < _OLDEST_NOTE_MS else None

    def _read_frames(self) -> int:
        total = 0
        for register in self._frame_registers:
            total += self._port.mem32[register] & 0x3FFFFF
        return total


def _port_time_ms() -> int:
    """An ESP32 counts this on through deep sleep and restarts."""
    return time.time_ns() // 1_000_000
