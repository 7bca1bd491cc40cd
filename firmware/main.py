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
_QUIET_CHORES_EVERY_MS = const(80)
_NO_EDGE_MS = const(110)
_LIVELY_MS = const(1000)
"""For this long after a link had work, it is looked at all the time, and otherwise only with the chores."""
_DEEP_SLEEP_MS = const(300_000)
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
        self._motor, self._power = self.controller.motor, self.controller.power
        if self._power.is_flat:  # It woke only to look at its battery.
            self.controller.follow_battery()
            board.sleep_deeply(_DEEP_SLEEP_MS)
        self._booted_at = self._chores_at = board.ticks_ms()
        self._watched = False
        self._samples_in_a_row = self._lively_ms = 0
        self._links_awake = True
        self._motor_was_on = self._made_garbage = self._unattended = False
        motion = self.controller.instrument.motion
        self._is_still = motion.is_still if motion else None  # Binding it later would allocate.
        commands = Commands(self.controller, self._live)
        # Last, so that a board short of memory goes without its radio, not its cue.
        links = board.open_links(self._power)
        self._servers = [Server(link, commands, heap.is_tight()) for link in links]
        self._detection.start_sensor()  # Afresh: its queue may have overflowed while the radio started.
        heap.end_loading()

    def turn(self) -> None:
        """Does what is due, and then sleeps until the sensor has more. Most turns handle one sample and no more.

        The methods of the loop are small, as MicroPython takes a larger one's frame from the heap at every call.
        """
        if self._lively_ms > 0:
            self._lively_turn()
            return
        sampled = self._sample()
        now = self.board.ticks_ms()
        if (now - self._chores_at) & TICKS_MAX >= _QUIET_CHORES_EVERY_MS or self._motor.on != self._motor_was_on:
            self._turn_with_chores(now, sampled)
        else:
            self.board.wait(self._detection.wait_ms(now), self._unattended)

    def _lively_turn(self) -> None:
        self._motor_was_on = self._motor.on
        if not self.step():
            wait_ms = self._detection.wait_ms(self.board.ticks_ms())
            self.board.wait(wait_ms if wait_ms < _IDLE_MS else _IDLE_MS, False)

    def _turn_with_chores(self, now: int, sampled: bool) -> None:
        self._serve(sampled, True)
        if self._motor.on != self._motor_was_on:
            self._motor_was_on = self._motor.on
            self._wait_out_edge(now)
        if self._power.is_flat and self.controller.is_shut_off and not self._links_awake:
            self.board.sleep_deeply(_DEEP_SLEEP_MS)

    def _wait_out_edge(self, edge_at: int) -> None:
        """No edge of the cue comes soon after another, so the samples until then are read as one burst."""
        if self.controller.instrument.CUES_STRIDES and self._lively_ms <= 0:
            self.board.wait(_NO_EDGE_MS - ((self.board.ticks_ms() - edge_at) & TICKS_MAX), False)

    def step(self) -> bool:
        """One pass, in which samples go before links. False if there was nothing to do."""
        sampled = self._sample()
        if sampled and self._samples_in_a_row < _MOST_SAMPLES_IN_A_ROW:
            self._samples_in_a_row += 1
            return True
        return self._serve(sampled, False)

    def _serve(self, sampled: bool, chores_are_due: bool) -> bool:
        self._samples_in_a_row = 0
        now = self.board.ticks_ms()
        if chores_are_due or (now - self._chores_at) & TICKS_MAX >= _CHORES_EVERY_MS:
            self._do_chores(now, sampled)
        for index in range(len(self._servers)):
            if self._poll(self._servers[index]):
                sampled = True
        return sampled

    def _sample(self) -> bool:
        try:
            return self._detection.poll()
        except OSError:
            self._detection.fail("bus error")
            return True

    def _poll(self, server: Server) -> bool:
        try:
            if server.poll():
                self._made_garbage = True
                self._liven_up()
                return True
        except MemoryError:  # The laptop asks again. A restart would stop the cue.
            return False
        if server.link.connected:
            self._liven_up()
        return False

    def _liven_up(self) -> None:
        if self._lively_ms < _LIVELY_MS:
            self._lively_ms = _LIVELY_MS
            self._power.stay_awake()
            self._detection.doze(None)

    def _do_chores(self, now: int, sampled: bool) -> None:
        self._motor.limit(now)
        self._follow_wearer(now, (now - self._chores_at) & TICKS_MAX)
        self._chores_at = now
        if self.controller.cue:
            self.controller.cue.tend(now)
        if not sampled:
            self._detection.watch(now)
        if self._live.server:
            self._live.poll(now)
        if self._watched:
            self.board.feed_watchdog()
        elif (now - self._booted_at) & TICKS_MAX >= _WATCHDOG_AFTER_MS:
            self.board.start_watchdog()
            self._watched = True
        if self._motor.can_stall(now):
            self._do_slow_chores(now)
        self._allow_rest()

    def _follow_wearer(self, now: int, elapsed_ms: int) -> None:
        if self._lively_ms > 0:
            self._lively_ms -= elapsed_ms
        motion = self.controller.instrument.motion
        gesture = motion and motion.look(self.controller.instrument.sample, elapsed_ms)
        self._power.tend(now, elapsed_ms, gesture)
        if motion:
            self._motor.moving_ms = motion.moving_ms

    def _allow_rest(self) -> None:
        is_idle = self._motor.is_idle() and self._lively_ms <= 0
        self._unattended = is_idle and not self._links_awake
        motion = self.controller.instrument.motion
        self._detection.doze(self._is_still if is_idle and motion and motion.is_resting else None)

    def _do_slow_chores(self, now: int) -> None:
        self.controller.do_chores(now)
        if self._links_awake != self._power.wants_radio():
            self._links_awake = not self._links_awake
            self.board.slow_down(self.controller.instrument.WEARABLE and not self._links_awake)
            for server in self._servers:
                server.link.set_awake(self._links_awake)
        elif self._made_garbage and not self._motor.is_idle():  # Or the heap would fill up in the middle of a stride.
            self._made_garbage = False
            self.board.collect_garbage()


def run(board: "Board", instrument: str) -> None:
    """Runs until Ctrl-C. After any other exception the board restarts, as its wearer has no laptop to do so."""
    try:
        try:
            _loop(board, instrument)
        except Exception as error:
            print("The firmware failed and will restart:", repr(error))
            if hasattr(sys, "print_exception"):
                sys.print_exception(error)
            if isinstance(error, MemoryError):
                board.give_up_radio()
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
            firmware.turn()
    finally:
        board.set_motor(0)
        if firmware:
            firmware.controller.shut_down()
