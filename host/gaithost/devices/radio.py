"""Runs bleak for blocking callers, and puts its failures into plain words."""

import asyncio
import threading
from collections.abc import Coroutine
from typing import Any, TypeVar

from bleak.exc import BleakBluetoothNotAvailableError, BleakError
from bleak.exc import BleakBluetoothNotAvailableReason as Reason

from gaithost.errors import DeviceError

T = TypeVar("T")

# Besides its own errors, bleak lets through those of D-Bus and Windows. A time-out is an OSError too.
RADIO_ERRORS = (BleakError, OSError, EOFError)

_loop: asyncio.AbstractEventLoop | None = None
_starting = threading.Lock()


def run(work: Coroutine[Any, Any, T], timeout_s: float) -> T:
    """All work shares one event loop, as bleak's objects belong to the loop that made them."""
    global _loop
    with _starting:
        if _loop is None:
            _loop = asyncio.new_event_loop()
            threading.Thread(target=_loop.run_forever, name="bluetooth", daemon=True).start()
    future = asyncio.run_coroutine_threadsafe(asyncio.wait_for(work, timeout_s), _loop)
    try:
        return future.result()
    finally:
        future.cancel()  # After Ctrl-C.


def unavailable(error: Exception) -> DeviceError:
    """Why a scan could not start."""
    reason = error.reason if isinstance(error, BleakBluetoothNotAvailableError) else None
    if reason is Reason.POWERED_OFF:
        problem = "Bluetooth is switched off on this computer: switch it on"
    elif reason in (Reason.DENIED_BY_USER, Reason.DENIED_BY_SYSTEM, Reason.DENIED_BY_UNKNOWN):
        problem = "This program is not allowed to use Bluetooth: allow it in the system's privacy settings"
    else:
        problem = "This computer has no working Bluetooth adapter: plug one in or start the Bluetooth service"
    return DeviceError(f"{problem}, or use the USB cable (on the command line, with --port).")
