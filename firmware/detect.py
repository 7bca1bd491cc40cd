"""Joins an instrument's sensor to its detector, the motor and the log."""

from gaitcore import const
from gaitcore.ticks import TICKS_MAX, ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from firmware.instrument import BaseInstrument
    from firmware.interfaces import Board, Sensor
    from firmware.motor import Motor

_GAP_MS = const(250)
_SILENT_MS = const(500)
_RETRY_MS = const(1000)
_NO_SENSOR_WAIT_MS = const(40)
_LONGEST_INTERVAL_MS = const(30_000)


class Detection:
    def __init__(self, board: "Board", instrument: "BaseInstrument", motor: "Motor") -> None:
        self._board = board
        self._instrument = instrument
        self._output = instrument.output
        self._motor = motor
        self._output.tick = self._tried_at = board.ticks_ms()
        self._started = False
        self._opened: Sensor | None = None
        self._sensor: Sensor | None = None
        self.samples = 0
        self.recording = False
        self.fault = ""
        self.faults = 0
        self._stopped = False
        self.wait_ms: Callable[[int], int] = _wait_for_no_sensor
        """The sensor's own method, as a call through this class would cost as much again."""
        self.start_sensor()

    def reopen(self) -> None:
        """Asks the board for its sensor again."""
        self._opened = None
        self._started = False
        self._output.tick = self._board.ticks_ms()
        self.start_sensor()

    def stop_sensor(self) -> None:
        """The sensor stays off until `start_sensor`."""
        self._stopped, self._started, self._sensor, self.fault = True, False, None, ""
        self.wait_ms = _wait_for_no_sensor
        try:
            if self._opened:
                self._opened.stop()
        except OSError:
            pass

    def doze(self, is_still: "Callable[[array[int]], bool] | None") -> None:
        """Whoever wants raw samples gets all of them, still or not."""
        if self._sensor:
            wanted = self.recording or self._instrument.keep_samples or self._output.live.server
            self._sensor.doze(None if wanted else is_still)

    def overruns(self) -> int:
        return self._opened.overruns if self._opened else 0

    def poll(self) -> bool:
        """Handles one sample, if one is ready. The sensor's OSError is for the caller to pass to `fail`.

        This path must not allocate. It keeps few locals, as MicroPython takes larger frames from the heap.
        """
        if self._sensor is None:
            return False
        instrument = self._instrument
        tick = self._sensor.read(instrument.reading)
        if tick < 0:
            return False

        output = self._output
        dt_ms = (tick - output.tick) & TICKS_MAX
        output.tick = tick
        if dt_ms > _GAP_MS or not self._started:
            dt_ms = self._resume(dt_ms)
        instrument.update(dt_ms)
        if instrument.motor != self._motor.wanted:
            self._motor.want(instrument.motor, tick)
        if self.recording or instrument.keep_samples:
            output.log.add_sample(tick, instrument.sample)
        if output.live.server:
            output.live.add_sample(tick, self.samples, instrument.sample)
        self.samples = self.samples + 1 if self.samples < TICKS_MAX else 0
        return True

    def watch(self, now: int) -> None:
        """Notices a silent sensor, and retries a failed one. Call it only when no sample waits."""
        sensor = self._sensor
        if sensor is None:
            if not self._stopped and (now - self._tried_at) & TICKS_MAX >= _RETRY_MS:
                self._tried_at = now
                self.start_sensor()
        elif sensor.resting:
            self._output.tick = now
            self._started = False
            self._motor.cut(now)
        elif ticks_diff(now, self._output.tick) > _SILENT_MS and ticks_diff(now, self._tried_at) > _SILENT_MS:
            self.fail("no samples")

    def finish(self, now: int) -> None:
        """The session ends."""
        self._instrument.finish()
        if self.fault and not self._output.log.is_empty():
            self._output.gap((now - self._output.tick) & TICKS_MAX, now)

    def _resume(self, dt_ms: int) -> int:
        if dt_ms > _GAP_MS and (self._started or self.fault):
            self._output.gap(dt_ms, self._output.tick)
        if self.samples and not self._started:
            dt_ms = max(dt_ms, _RETRY_MS)  # Whatever step was under way is over.
        self._started = True
        self.fault = ""
        return min(dt_ms, _LONGEST_INTERVAL_MS)

    def start_sensor(self) -> None:
        self._stopped = False
        try:
            if self._opened is None:
                self._opened = self._board.open_sensor(self._instrument)
            self._opened.start()
        except OSError as error:
            self.fail(str(error))
        else:
            self._sensor, self.wait_ms = self._opened, self._opened.wait_ms
            self._instrument.may_lack_channels = self._opened.may_lack_channels
            self._tried_at = self._board.ticks_ms()

    def fail(self, reason: str) -> None:
        self._motor.cut(self._board.ticks_ms())
        if not self.fault:
            self.faults += 1
        self.fault = reason or "no answer"
        self._sensor, self.wait_ms = None, _wait_for_no_sensor
        self._started = False


def _wait_for_no_sensor(_: int) -> int:
    return _NO_SENSOR_WAIT_MS
