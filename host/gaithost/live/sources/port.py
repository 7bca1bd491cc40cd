"""A third-party machine on a serial port. It is only listened to: nothing is ever written to the port."""

import time
from dataclasses import replace
from typing import Protocol

import serial

from gaithost.devices.live import Samples
from gaithost.devices.serial_link import close_port, open_port
from gaithost.errors import DeviceError
from gaithost.live.sources.source import Source
from gaithost.recording import Recording

_RETRY_S = 0.5
_GAP_S = 1.0
_PUZZLED_AFTER_S = 3.0


class Decoder(Protocol):
    damaged: int
    """How many messages could not be read."""
    simulated: bool
    """Whether the stream says that it is simulated."""
    advice: str
    """What to tell the user when bytes come but make no samples."""

    def feed(self, data: bytes, arrived_s: float) -> Samples | None: ...


class PortSource(Source):
    about: Recording

    def __init__(self, port: str, baud: int, decoder: Decoder, about: Recording) -> None:
        super().__init__(port, about)
        self._baud, self._decoder = baud, decoder
        self._connection: serial.Serial | None = self._opened()
        self._understood_s = time.perf_counter()
        self._reached_s = self._sampled_s = 0.0
        self._count = self._damaged = 0

    def read(self, timeout_s: float) -> Samples | None:
        data, now_s = self._receive(), time.perf_counter()
        samples = self._decoder.feed(data, now_s) if data else None
        if samples:
            self._understood_s, self.notes = now_s, []
            if self._decoder.simulated and not self.about.simulated:
                self.about = replace(self.about, simulated=True)
            return replace(samples, lost=self._lost_before(samples))
        if data and now_s - self._understood_s > _PUZZLED_AFTER_S:
            self.notes = [self._decoder.advice]
        return None

    def close(self) -> None:
        if self._connection:
            close_port(self._connection)
        self._connection = None
        super().close()

    def _opened(self) -> serial.Serial:
        connection = open_port(self.name)
        try:
            connection.baudrate = self._baud
        except (OSError, ValueError) as error:
            close_port(connection)
            raise DeviceError(f"{self.name} does not take {self._baud} baud: choose another rate.") from error
        return connection

    def _receive(self) -> bytes:
        try:
            self._connection = self._connection or self._opened()
            self.is_connected = True
            return self._connection.read(self._connection.in_waiting or 1)
        except (OSError, DeviceError):
            self.close()
            time.sleep(_RETRY_S)
            return b""

    def _lost_before(self, samples: Samples) -> int:
        """These machines do not number their samples, so a gap is counted at the rate so far."""
        lost, pause_s = self._decoder.damaged - self._damaged, float(samples.time_s[0]) - self._reached_s
        if not self._count:
            lost = 0
        elif pause_s > _GAP_S:
            lost = max(lost, round(pause_s * self._count / max(self._sampled_s, _GAP_S)) - 1)
        self._sampled_s += float(samples.time_s[-1] - samples.time_s[0]) + (pause_s if pause_s <= _GAP_S else 0)
        self._reached_s, self._damaged = float(samples.time_s[-1]), self._decoder.damaged
        self._count += len(samples.time_s)
        return lost
