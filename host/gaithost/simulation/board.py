"""The real firmware on a simulated board, in this process. It needs no MicroPython and no serial port."""

import secrets
import threading
import time
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from io import BytesIO
from typing import Any, Self

from firmware.interfaces import Link
from firmware.main import Firmware
from firmware.storage.pairing import Pairing
from firmware.unflashed.memory_storage import MemoryStorage
from firmware.unflashed.virtual import VirtualBoard
from gaithost.errors import DeviceError, UsageError
from gaithost.events import SIDES
from gaithost.instruments import instrument_named
from gaithost.readers.join import one_leg
from gaithost.recording import Recording
from gaithost.simulation.memory_link import BoardEnd, LaptopEnd
from gaithost.simulation.playback import Player, Wearer, readings_of

_MOST_CLIENTS = 4
_WALKING_WAIT_S = 0.005
_RESTING_WAIT_S = 0.1
_LONGEST_CATCH_UP_MS = 1000
_SETTLE_MS = 3000  # Until then the firmware expects another step, and would keep a laptop waiting.
_FLASH_BYTES = 256 * 1024 * 1024


def board_recordings(recording: Recording) -> list[Recording]:
    """What each board senses: two leg sensors are two ankle boards."""
    return [one_leg(recording, side) for side in SIDES] if recording.instrument == "legs" else [recording]


def starting_settings(recording: Recording) -> dict[str, Any]:
    simulation = instrument_named(recording.instrument).module("simulation")
    settings = dict(simulation.board_settings(recording)) if hasattr(simulation, "board_settings") else {}
    return {**settings, "leg": recording.leg} if recording.leg and recording.instrument == "ankle" else settings


class SimulatedBoard:
    """Plays the recording at once, as if it had just been worn, and then serves clients until closed.

    From then on its wearer walks the recording again, in real time, whenever a laptop records or streams.
    With `real_time` nothing is played beforehand, and the wearer walks round and round from the start.
    `raw` logs samples as well as steps. Boards that share `epoch_s`, a `time.perf_counter` value, walk in step.
    """

    def __init__(
        self,
        recording: Recording,
        raw: bool = False,
        real_time: bool = False,
        settings: Mapping[str, Any] | None = None,
        *,
        board_id: str | None = None,
        links: Sequence[Link] = (),
        epoch_s: float | None = None,
        speed: float = 1.0,
        wearer: Wearer | None = None,
    ) -> None:
        if instrument_named(recording.instrument).firmware != recording.instrument:
            raise UsageError(f"No single board records {recording.instrument}.")
        self._real_time, self._speed, self._wearer = real_time, speed, wearer
        self._ends = [BoardEnd() for _ in range(_MOST_CLIENTS)]
        self._lock, self._wake, self._closed = threading.RLock(), threading.Event(), False

        self.hardware = board = VirtualBoard(BytesIO(), MemoryStorage(_FLASH_BYTES))
        board.id = board_id or "51" + secrets.token_hex(5)
        board.links = [*self._ends, *links]
        board.pairing = Pairing(board.storage)
        self.firmware = Firmware(board, recording.instrument)
        self._controller = self.firmware.controller
        try:
            self._controller.change_settings({**starting_settings(recording), **(settings or {})})
        except ValueError as error:
            raise UsageError(str(error)) from error

        self._player = self._player_for(recording)
        if real_time:
            self._start_session(datetime.now(), raw)
            self._plug_in(self._player)
        else:
            self.wear(recording, raw)
        self._epoch_s = time.perf_counter() if epoch_s is None else epoch_s
        self._thread = threading.Thread(target=self._serve, name="simulated board", daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def wear(self, recording: Recording, raw: bool = False) -> None:
        """Logs a recording as one more session: dated as it is, or else as ending now."""
        with self._lock:
            player = self._player_for(recording)
            self._start_session(recording.started_at or datetime.now() - timedelta(seconds=recording.duration_s), raw)
            self._plug_in(player)
            player.play_from(0, repeating=False)
            self.hardware.play(self.firmware)
            self._controller.motor.cut(self.hardware.now)
            self._controller.new_session()
            self._player.resting = True
            self._plug_in(self._player)
            self.hardware.play(self.firmware, _SETTLE_MS)
            self._start_session(datetime.now(), raw=False)

    def connect(self) -> LaptopEnd:
        """A link for `gaithost.devices.client.Client`."""
        with self._lock:
            end = next((end for end in self._ends if end.is_free()), None)
            if self._closed or end is None:
                raise DeviceError("The simulated board is switched off or busy: close its other connections.")
            end.laptop = LaptopEnd(self.wake)
            return end.laptop

    def wake(self) -> None:
        """Tells the board that a link has input."""
        self._wake.set()

    def drop_links(self) -> None:
        """As if every cable were pulled. The board carries on."""
        for end in self._ends:
            if end.laptop:
                end.laptop.close()

    def close(self) -> None:
        self._closed = True
        self.wake()
        self._thread.join()

    def _player_for(self, recording: Recording) -> Player:
        player = Player(self.hardware, readings_of(recording), self._wearer)
        reading = memoryview(self._controller.instrument.reading)
        player.load(reading.format, len(reading))
        return player

    def _plug_in(self, player: Player) -> None:
        self.hardware.sensor = player
        self._controller.detection.reopen()

    def _start_session(self, moment: datetime, raw: bool) -> None:
        offset = (moment if moment.tzinfo else moment.astimezone()).utcoffset() or timedelta()
        self._controller.clock.set(self.hardware.now, round(moment.timestamp() * 1000), offset // timedelta(minutes=1))
        self._controller.detection.recording = raw
        self._controller.new_session()

    def _elapsed_ms(self) -> int:
        return round((time.perf_counter() - self._epoch_s) * self._speed * 1000)

    def _serve(self) -> None:
        try:
            reached_ms = self._elapsed_ms()
            while not self._closed:
                with self._lock:
                    self._walk_if_watched(reached_ms)
                    behind_ms = self._elapsed_ms() - reached_ms
                    step_ms = min(behind_ms, _LONGEST_CATCH_UP_MS)
                    self.hardware.play(self.firmware, step_ms)
                    reached_ms += step_ms
                    self._walk_if_watched(reached_ms)
                if step_ms == behind_ms:
                    self._wake.wait(_RESTING_WAIT_S if self._player.resting else _WALKING_WAIT_S)
                    self._wake.clear()
        finally:
            self._closed = True
            self.drop_links()

    def _walk_if_watched(self, position_ms: int) -> None:
        watched = self._real_time or self._controller.detection.recording or self._controller.output.live.server
        if not watched:
            self._player.resting = True
        elif self._player.resting:
            self._controller.output.tick = self.hardware.now
            self._player.play_from(position_ms, repeating=True)
