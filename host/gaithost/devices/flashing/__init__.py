"""Puts the firmware on a board. It writes only its own files, so sessions, settings and pairing stay."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from gaithost.devices.connect import connect
from gaithost.devices.flashing import build, image, pins, remote
from gaithost.devices.flashing.targets import check_interpreter, target_named
from gaithost.devices.pairing import pair_by_cable
from gaithost.devices.ports import only_usb_port
from gaithost.devices.serial_link import close_port, open_port
from gaithost.errors import DeviceError, GaithostError, UsageError
from gaithost.instruments import instrument_named

_SENSORS_SETTLE_S = 0.8  # Before this, a working sensor may have said nothing and a dead one is not yet missed.


@dataclass(frozen=True)
class Flashed:
    board_id: str
    instrument: str
    pairing_code: str
    pins: dict[str, int | None]
    warnings: list[str]


def flash(
    board: str,
    instrument: str,
    port: str | None = None,
    pin_changes: Mapping[str, str] | None = None,
    micropython_image: Path | None = None,
    erase: bool = False,
    say: Callable[[str], None] = lambda line: None,
) -> Flashed:
    target = target_named(board)
    program = instrument_named(instrument).firmware
    if program is None:
        raise UsageError(f"The {instrument} instrument is a third-party machine: it has no firmware to flash.")
    if program not in target.programs:
        raise UsageError(f"{target.name} has too few free pins for the {instrument} instrument: use another board.")
    pins.changed(target, program, {}, pin_changes or {})  # A slip is refused before the board is touched.
    if micropython_image is not None:
        for warning in image.check(target, micropython_image):
            say(f"Warning: {warning}")
    elif erase:
        raise UsageError("--erase removes MicroPython too, so it needs --image FILE.")
    port = port or only_usb_port()
    close_port(open_port(port))  # Says plainly if the port is absent, busy or forbidden.
    if micropython_image is not None:
        say(f"Installing MicroPython on {port}")
        image.install(target, port, micropython_image, erase)

    say(f"Checking the board on {port}")
    found = remote.survey(port)
    try:
        warnings = check_interpreter(target, found)
        moved = pins.changed(target, program, pins.remembered(target, found.pins_text), pin_changes or {})
        pins.check_no_clash(target, program, moved)
        pins.check_not_psram(target, program, moved, found)
        files = build.files_for(target, program, moved, found.native_abi)
        build.check_bytecode(files, found.bytecode_version)
        plan = remote.plan(files, found)
    except GaithostError:
        remote.restart(port)  # Nothing was changed: let whatever was running go on.
        raise
    if plan.keep_old_main:
        say(f"Keeping the board's own main.py as {remote.OLD_MAIN}")
    if plan.copy:
        say(f"Copying {len(plan.copy)} of {len(files)} files")
        remote.carry_out(port, plan, files)
    else:
        say(f"All {len(files)} files are up to date")

    say("Restarting")
    remote.restart(port)
    try:
        with connect(port) as client:
            code = pair_by_cable(client)
            time.sleep(_SENSORS_SETTLE_S)
            warnings += client.status()["warnings"]
            identity = client.identity
    except DeviceError as error:
        raise DeviceError(
            "The files are in place but the firmware does not answer: press the board's reset button and flash again; "
            f"`mpremote connect {port} repl` shows what it prints."
        ) from error
    return Flashed(identity.id, identity.instrument, code, pins.in_use(target, program, moved), warnings)
