"""Boot and the main loop."""

import sys

from firmware import heap
from firmware.controller import Controller, instrument_class
from firmware.protocol.commands import Commands
from firmware.protocol.live import Live
from firmware.protocol.server import Server
from gaitcore import const
from gaitcore.ticks import TICKS_MAX

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.interfaces import Board

_CHORES_EVERY_MS = const(40)
_MOST_SAMPLES_IN_A_ROW = const(8)
_IDLE_MS = const(2)
_WATCHDOG_AFTER_MS = const(10_000)
"""A watchdog cannot be stopped, so after a restart mpremote gets this long to break in before there is one."""
_RESET_AFTER_MS = const(3000)


class Firmware:
    def __init__(self, board: "Board", instrument: str) -> None:
        self.board = board
        self._live = Live(len(instrument_class(instrument).CHANNELS))
        self.controller = Controller(board, instrument, self._live)
        self._detection = self.controller.detection
        self._booted_at = self._chores_at = board.ticks_ms()
        self._watched = False
        self._samples_in_a_row = 0
        commands = Commands(self.controller, self._live)
        # Last, so that a board short of memory goes without its radio, not its cue.
        links = board.open_links(self.controller)
        self._servers = [Server(link, commands, heap.is_tight()) for link in links]
        self._detection.start_sensor()  # Afresh: its queue may have overflowed while the radio started.
        heap.end_loading()

    def step(self) -> bool:
        """One pass, in which samples go before links. False if there was nothing to do."""
        try:
            sampled = self._detection.poll()
        except OSError:
            self._detection.fail("bus error")
            return True
        if sampled and self._samples_in_a_row < _MOST_SAMPLES_IN_A_ROW:
            self._samples_in_a_row += 1
            return True
        return self._serve(sampled)

    def _serve(self, sampled: bool) -> bool:
        self._samples_in_a_row = 0
        now = self.board.ticks_ms()
        if (now - self._chores_at) & TICKS_MAX >= _CHORES_EVERY_MS:
            self._do_chores(now, sampled)
        busy = sampled
        for server in self._servers:
            if server.poll():
                busy = True
        return busy

    def _do_chores(self, now: int, sampled: bool) -> None:
        self._chores_at = now
        controller = self.controller
        controller.motor.limit(now)
        if controller.cue:
            controller.cue.tend(now)
        if not sampled:
            self._detection.watch(now)
        if self._live.server:
            self._live.poll(now)
        if self._watched:
            self.board.feed_watchdog()
        elif (now - self._booted_at) & TICKS_MAX >= _WATCHDOG_AFTER_MS:
            self.board.start_watchdog()
            self._watched = True
        if controller.motor.can_stall(now):
            controller.do_chores(now)


def run(board: "Board", instrument: str) -> None:
    """Runs until Ctrl-C. After any other exception the board restarts, as its wearer has no laptop to do so."""
    try:
        try:
            _loop(board, instrument)
        except Exception as error:
            print("The firmware failed and will restart:", repr(error))
            if hasattr(sys, "print_exception"):
                sys.print_exception(error)
            board.sleep_ms(_RESET_AFTER_MS)
            board.reset()
    except KeyboardInterrupt:
        board.release_watchdog()
        raise


def _loop(board: "Board", instrument: str) -> None:
    firmware = None
    try:
        firmware = Firmware(board, instrument)
        while True:
            if not firmware.step():
                board.sleep_ms(_IDLE_MS)
    finally:
        board.set_motor(0)
        if firmware:
            firmware.controller.shut_down()
