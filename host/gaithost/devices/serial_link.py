"""Frames over a USB serial port."""

import contextlib
import errno
import sys
import time

import serial

from gaitcore import frames
from gaithost.devices.link import LinkLost
from gaithost.devices.ports import is_cp210x
from gaithost.errors import DeviceError

_POLL_S = 0.05
_LONGEST_LINE_BYTES = 8192
_BUSY = (errno.EBUSY, errno.EAGAIN)


def open_port(port: str) -> serial.Serial:
    """Opens with DTR and RTS both set: RTS alone resets an ESP32, and native USB may stay silent without DTR."""
    try:
        connection = serial.Serial(None, 115_200, timeout=_POLL_S, write_timeout=5, exclusive=True)
        connection.port = port
        if sys.platform == "win32" and is_cp210x(port):
            # Its driver raises RTS first when the port is opened, so the lines are raised by hand afterwards.
            connection.rts = connection.dtr = False
            connection.open()
            connection.dtr = True
            connection.rts = True
        else:
            connection.open()
        return connection
    except (OSError, ValueError) as error:
        raise DeviceError(_why_not(port, error)) from error


def close_port(connection: serial.Serial) -> None:
    # Windows drops DTR first, which would leave RTS alone. A pty or an unplugged board has no such lines.
    with contextlib.suppress(OSError):
        connection.rts = False
        connection.dtr = False
    with contextlib.suppress(OSError):
        connection.close()


def _why_not(port: str, error: Exception) -> str:
    # On Windows pyserial gives no number, only the text of the error it met.
    number, text = getattr(error, "errno", None), str(error)
    if number in _BUSY or "PermissionError" in text:
        return f"{port} is busy: close the other program that uses it, such as mpremote, Thonny or a serial monitor."
    if number == errno.EACCES:
        return f"You may not use {port}: add your user to its group (dialout on most Linux) and log in again."
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in text:
        return (
            f"There is no board at {port}: plug it in with a data cable, and find its port with `gaithost device list`."
        )
    return f"{port} is not a working serial port: find the board's port with `gaithost device list`."


class SerialLink:
    patience_s = 0.4

    def __init__(self, port: str) -> None:
        self.name = port
        self._connection = open_port(port)
        self._unread = b""

    def send(self, frame: bytes) -> None:
        try:
            self._connection.write(frames.to_line(frame))
        except OSError as error:
            raise self._lost() from error

    def receive(self, timeout_s: float) -> bytes | None:
        deadline_s = time.monotonic() + timeout_s
        while True:
            while b"\n" in self._unread:
                line, self._unread = self._unread.split(b"\n", 1)
                if frame := frames.from_line(line):
                    return frame
            if time.monotonic() > deadline_s:
                return None
            try:
                arrived = self._connection.read(self._connection.in_waiting or 1)
            except OSError as error:
                raise self._lost() from error
            self._unread = self._unread[-_LONGEST_LINE_BYTES:] + arrived

    def close(self) -> None:
        close_port(self._connection)

    def _lost(self) -> LinkLost:
        return LinkLost(f"The board at {self.name} is gone: check the cable and try again.")
