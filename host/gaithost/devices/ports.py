"""Finds the serial ports that may have a board behind them."""

import re
from dataclasses import dataclass

from serial.tools.list_ports import comports

from gaithost.errors import DeviceError, UsageError

# Arduino, Espressif, Raspberry Pi, MicroPython, and the serial bridges of Silicon Labs, WCH and FTDI.
_BOARD_VENDORS = frozenset({0x2341, 0x303A, 0x2E8A, 0xF055, 0x10C4, 0x1A86, 0x0403})
_SILICON_LABS = 0x10C4
_PORT_NAME = re.compile(r"COM\d+|/dev/(pts/\d+|tty(USB|ACM|s)\d+|(cu|tty)\.[\w-]+)")


@dataclass(frozen=True)
class UsbPort:
    device: str
    description: str


def usb_ports() -> list[UsbPort]:
    """Judged by the USB vendor alone: no port is opened, since that restarts some boards."""
    return [UsbPort(port.device, port.description) for port in sorted(comports()) if port.vid in _BOARD_VENDORS]


def is_usb_port(name: str) -> bool:
    return any(port.device == name for port in usb_ports())


def is_cp210x(name: str) -> bool:
    return any(port.device.lower() == name.lower() and port.vid == _SILICON_LABS for port in comports())


def is_port_name(name: str) -> bool:
    """Whether it is shaped like a serial port's name, so that opening it cannot touch a file or another device."""
    return bool(_PORT_NAME.fullmatch(name))


def only_usb_port() -> str:
    ports = usb_ports()
    if not ports:
        raise DeviceError("No board is plugged in: connect one with a USB data cable, or name its port with --port.")
    if len(ports) > 1:
        raise UsageError(f"Several boards are plugged in: choose --port {' or '.join(port.device for port in ports)}.")
    return ports[0].device
