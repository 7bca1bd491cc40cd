"""Starts Bluetooth where memory allows it. A board that has too little must end up cueing without it.

An ESP32's radio takes its memory from the system, not from Python's heap. That heap grows into the same memory and
counts it as its own, and before MicroPython 1.28 a radio that finds too little crashes the chip.
"""

import gc
import sys

import machine

from firmware import heap
from firmware.storage.state import State
from gaitcore import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.interfaces import Board, Gauge, Link
    from firmware.storage import Storage

_CODE_BYTES = const(28 * 1024)
_WORKING_BYTES = const(12 * 1024)  # To write the log and to answer a laptop.
_INTERNAL_RAM = const(0x804)  # ESP-IDF's MALLOC_CAP_INTERNAL and MALLOC_CAP_8BIT: the radio cannot use PSRAM.
# The radio's real need is not documented. Between these two a start is tried, under a guard.
_TOO_FEW_SYSTEM_BYTES = const(40 * 1024)
_AMPLE_SYSTEM_BYTES = const(120 * 1024)
_MOST_HEAP_WITHOUT_PSRAM_BYTES = const(512 * 1024)


class Radio:
    def __init__(self, storage: "Storage") -> None:
        self.problem = ""
        self._stack: Any = None
        self._state = State(storage, "radio")
        # The mark is set before a doubtful start and taken away after it, so one that is found tells of a crash.
        self._has_crashed = bool(self._state.values.get("blamed"))
        if self._has_crashed and hasattr(machine, "reset_cause") and machine.reset_cause() == machine.PWRON_RESET:
            self._has_crashed = False
            self._mark(False)

    def reserve_memory(self) -> None:
        """Call it before the instrument is loaded, and Python's heap has grown."""
        if sys.platform == "esp32" and gc.mem_free() < _MOST_HEAP_WITHOUT_PSRAM_BYTES:
            try:
                self.activate()
            except (ImportError, OSError, MemoryError):
                pass

    def open_link(self, board: "Board", gauge: "Gauge", instrument: str) -> "Link | None":
        """Free memory is checked before Bluetooth's code is loaded, as loaded code never gives its memory back."""
        try:
            self._check_not_blamed()
            if not heap.has_under(_CODE_BYTES + _WORKING_BYTES):
                from firmware.protocol.ble import BleLink

                link = BleLink(board, gauge, instrument, self.activate)
                if not heap.has_under(_WORKING_BYTES):
                    return link
                link.switch_off()
            raise MemoryError("too little memory")
        except (ImportError, OSError, MemoryError) as error:
            self._note_problem(error)
            if self._stack:
                self._stack.active(False)
        return None

    def activate(self) -> None:
        """Raises OSError or MemoryError if the radio cannot start."""
        import bluetooth

        try:
            self._check_not_blamed()
            self._stack = bluetooth.BLE()
            if not self._stack.active():
                self._start_guarded()
        except (OSError, MemoryError) as error:
            self._note_problem(error)
            raise
        self.problem = ""

    def blame(self) -> None:
        """The firmware ran out of memory, and will do without the radio after its restart."""
        self._mark(True)

    def _check_not_blamed(self) -> None:
        if self._has_crashed:
            raise MemoryError("the board ran out of memory with it; switch it off and on to try again")

    def _start_guarded(self) -> None:
        free_bytes = system_free_bytes()
        if free_bytes is None or free_bytes >= _AMPLE_SYSTEM_BYTES:
            self._stack.active(True)
            return
        if free_bytes < _TOO_FEW_SYSTEM_BYTES or not self._mark(True):
            raise MemoryError("too little memory")
        try:
            self._stack.active(True)
        finally:
            self._mark(False)

    def _mark(self, blamed: bool) -> bool:
        self._state.values["blamed"] = blamed
        try:
            self._state.save()
        except OSError:
            return False
        return True

    def _note_problem(self, error: Exception) -> None:
        self.problem = "Bluetooth did not start (%s), so the board works by cable only." % error


def system_free_bytes() -> "int | None":
    """The free memory outside Python's heap. It is known only on an ESP32."""
    try:
        import esp32
    except ImportError:
        return None
    return sum([region[1] for region in esp32.idf_heap_info(_INTERNAL_RAM)])
