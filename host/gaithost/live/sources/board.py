"""One of our boards, by cable or Bluetooth. It outlasts a lost link and a restart of the board."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from gaithost.cue_log import CUE_TABLE
from gaithost.devices.capture import Capture
from gaithost.devices.client import Client
from gaithost.devices.live import BoardRestarted, Row, Samples
from gaithost.errors import DeviceError
from gaithost.events import SIDES, Side
from gaithost.live.sources.motor import Motor
from gaithost.live.sources.source import Source
from gaithost.recording import Recording

_LOGGING_LEASE_S = 900.0
"""The board logs raw samples for this long after it last heard from us, so a crash does not fill its flash."""
_STATUS_EVERY_S = 5.0
_RETRY_S = 0.5
_NO_ROOM = "The board has no room for raw samples, so a lost link will leave a gap. Download and erase it."


class BoardSource(Source):
    def __init__(self, name: str, connect: Callable[[], Client], side: Side | None = None) -> None:
        capture = Capture(connect, _LOGGING_LEASE_S)
        try:
            status = capture.client.status()
        except BaseException:
            capture.close()
            raise
        board, settings = capture.client.identity, status["settings"]
        about = Recording(
            board.instrument,
            np.empty(0),
            {},
            leg=settings["leg"] if settings.get("leg") in SIDES else None,
            settings={**settings, "board_id": board.id, "board": board.board, "firmware": board.firmware},
            simulated=board.simulated,
        )
        super().__init__(name, about)
        self.side, self.is_board = side, True
        if board.instrument == "ankle":
            self.motor = Motor(self._client, status)
        self._early_cue: Row | None = None
        self._connect = connect
        self._capture: Capture | None = capture
        self._offset_s: float | None = None
        self._latest: Samples | None = None
        self._count = 0
        self._closed = threading.Event()
        # A request may take a while over Bluetooth, and samples must not wait for it.
        self._tender = threading.Thread(target=self._tend, name=f"status of {name}", daemon=True)
        self._tender.start()

    def read(self, timeout_s: float) -> Samples | Row | None:
        message: Samples | Row | None
        if self._early_cue and self._offset_s is not None:
            message, self._early_cue = self._early_cue, None
        else:
            message = self._receive(timeout_s)
        self.is_connected = bool(self._capture and self._capture.is_connected)
        if isinstance(message, Samples):
            return self._on_our_clock(message)
        if message and self._offset_s is not None:
            message = replace(message, time_s=message.time_s + self._offset_s)
            if self.motor and message.table == CUE_TABLE:
                self.motor.note(message)
            return message
        if message and message.table == CUE_TABLE:
            self._early_cue = message  # The level at the start: it waits for a sample, which sets our clock.
        return None

    def _client(self) -> Client:
        capture = self._capture
        if capture is None or not capture.is_connected:
            raise DeviceError("The link to the board is lost: try again once it is back.")
        return capture.client

    def close(self) -> None:
        self._closed.set()
        self._tender.join()
        if self.motor:
            self.motor.release()
        if self._capture:
            self._capture.close()
        super().close()

    def _receive(self, timeout_s: float) -> Samples | Row | None:
        if self._capture:
            try:
                return self._capture.read(timeout_s)
            except BoardRestarted:
                self._capture.close()
                self._capture, self._offset_s = None, None
                if self.motor:
                    self.motor.restarts += 1
        try:
            self._capture = Capture(self._connect, _LOGGING_LEASE_S)
        except DeviceError:
            time.sleep(_RETRY_S)
        return None

    def _on_our_clock(self, samples: Samples) -> Samples:
        """A board that restarts has a new clock, which the laptop's clock ties to the old one."""
        lost = samples.lost
        if self._offset_s is None and self._latest is None:
            self._offset_s = -float(samples.time_s[0])
        elif self._offset_s is None:
            assert self._latest
            reached_s = float(self._latest.time_s[-1])
            away_s = time.perf_counter() - (self._latest.arrived_s or time.perf_counter())
            self._offset_s = round(reached_s + max(away_s, _RETRY_S) - float(samples.time_s[0]), 3)
            lost = max(1, round(away_s * self._count / max(reached_s, 1.0)))
        self._latest = replace(samples, time_s=(samples.time_s + self._offset_s).round(3), lost=lost)
        self._count += len(samples.time_s) + lost
        return self._latest

    def _tend(self) -> None:
        while True:
            capture = self._capture
            if capture and capture.is_connected:
                with suppress(DeviceError):
                    status = capture.client.status()
                    self.battery_pct = status["battery_pct"]
                    # The live view has a zero of its own.
                    notes = [note for note in status["warnings"] if "calibrate zero" not in note]
                    self.notes = notes if capture.is_logging else [_NO_ROOM, *notes]
                    if capture.is_logging:
                        capture.client.record(_LOGGING_LEASE_S)
                    if self.motor:
                        self.motor.renew(status)
            if self._closed.wait(_STATUS_EVERY_S):
                return
