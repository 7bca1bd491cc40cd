"""The board's state, and the slow chores around it: sessions, settings and when to write."""

from firmware import VERSION
from firmware.clock import Clock
from firmware.detect import Detection
from firmware.motor import Motor
from firmware.output import Output
from firmware.power import RADIO, RADIO_CHOICES, Power
from firmware.storage.sessions import Sessions
from firmware.storage.settings import VIBRATION, Settings
from gaitcore import const
from gaitcore.ticks import TICKS_MAX, ticks_add, ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.instrument import BaseInstrument
    from firmware.interfaces import Board, Stream

_LONGEST_SESSION_MS = const(86_400_000)
_RESTART_AFTER_MS = const(300)  # Time for the reply to leave.


def instrument_class(name: str) -> "type[BaseInstrument]":
    """Imported by name, so that a board needs the files of its own instrument only."""
    found: type[BaseInstrument] = __import__("firmware.instruments." + name, None, None, ["Instrument"]).Instrument
    return found


class Controller:
    def __init__(self, board: "Board", name: str, live: "Stream") -> None:
        kind = instrument_class(name)
        self.board = board
        self.name = name
        self.boot_id = board.boot_id()
        self.clock = Clock(board, self.boot_id)
        self.settings = Settings(board.storage, {RADIO: (RADIO_CHOICES[kind.WEARABLE], RADIO_CHOICES)}, kind.SETTINGS)
        self.sessions = Sessions(board.storage)
        self.output = Output(kind, self.sessions, live)
        self.instrument = kind(self.settings.values, self.output)
        self.instrument.configure()
        self.motor = Motor(board, self.instrument)
        self.cue = kind.CUE_LEVEL and kind.CUE_LEVEL(self)
        self.power = Power(board, self.motor, self.settings.values)
        self.is_shut_off = False
        self._set_motor_level()
        self._has_garbage = False
        self._record_until = -1
        self._restart_at = -1
        self.detection = Detection(board, self.instrument, self.motor)
        self._start_session()

    def can_stall(self) -> bool:
        return self.motor.can_stall(self.board.ticks_ms())

    def do_chores(self, now: int) -> None:
        log = self.output.log
        self.instrument.tend()
        if self.power.is_flat != self.is_shut_off:
            self.follow_battery()
        elif self._restart_at >= 0 and ticks_diff(now, self._restart_at) >= 0:
            self._restart_at = -1
            self.shut_down()
            self.board.reset()
        elif self._record_until >= 0 and ticks_diff(now, self._record_until) >= 0:
            self.stop_recording()
        elif (now - log.start_tick) & TICKS_MAX >= _LONGEST_SESSION_MS:
            self.new_session()
        elif self.power.watch_battery(now):
            self._set_motor_level()
            log.write()
        elif self._has_garbage:
            self._collect_garbage()
        elif log.is_due(now):
            self._has_garbage = log.write_due(now)
            # A cue leaves one moment a stride for pauses. Other instruments lose fewer samples to two short ones.
            if self._has_garbage and self.instrument.CUES_STRIDES:
                self._collect_garbage()

    def follow_battery(self) -> None:
        """With a flat battery the log is closed and the sensor off. Once it is charged, a new session starts."""
        self.is_shut_off = self.power.is_flat
        self._record_until = -1
        self.detection.recording = False
        self.new_session()
        if self.is_shut_off:
            self.detection.stop_sensor()
        else:
            self.detection.start_sensor()

    def new_session(self) -> None:
        self._end_session()
        self._start_session()

    def record(self, duration_ms: "int | None") -> None:
        """Raw samples get a session of their own. Asking again only moves the end."""
        if not self.detection.recording:
            self.detection.recording = True
            self.new_session()
        self.power.stay_awake(duration_ms or 0)
        self._record_until = -1 if duration_ms is None else ticks_add(self.board.ticks_ms(), duration_ms)

    def stop_recording(self) -> None:
        self._record_until = -1
        if self.detection.recording:
            self.detection.recording = False
            self.new_session()

    def change_settings(self, wanted: "dict[str, Any]") -> None:
        changes = self.settings.changes_in(wanted)
        if not changes:
            return
        self.settings.save(changes)
        self._set_motor_level()
        self.instrument.finish()
        # A session's header has to hold for all of it. The vibration level changes no measurement.
        if len(changes) > 1 or VIBRATION not in changes or self.output.log.is_empty():
            self.new_session()
        self.instrument.configure()

    def restart_soon(self) -> None:
        self._restart_at = ticks_add(self.board.ticks_ms(), _RESTART_AFTER_MS)

    def shut_down(self) -> None:
        self.motor.cut(self.board.ticks_ms())
        self.new_session()

    def _collect_garbage(self) -> None:
        self._has_garbage = False
        self.board.collect_garbage()

    def _start_session(self) -> None:
        board = self.board
        now = board.ticks_ms()
        header: dict[str, Any] = {
            "instrument": self.name,
            "id": board.unique_id(),
            "board": board.name,
            "firmware": VERSION,
            "simulated": board.simulated,
            "boot": self.boot_id,
            "settings": self.settings.values.copy(),
        }
        header.update(self.clock.stamp(now))
        header.update(self.output.layout)
        if self.cue:
            self.cue.describe(header, now)
        self.instrument.start_session(self, header)
        self.output.log.start(now, header)

    def _end_session(self) -> None:
        now = self.board.ticks_ms()
        self.detection.finish(now)
        self.output.log.end(now)

    def _set_motor_level(self) -> None:
        if self.cue:
            self.cue.apply()
        else:
            self.motor.level_pct = 0 if self.power.battery_low else self.settings.values[VIBRATION]
