"""Pins moved from a board's wiring with `--pin ROLE=GPIO`. The board remembers them from one flash to the next."""

import json
from collections.abc import Mapping

from firmware.boards.wiring import ANALOG_ROLES, COMMON_ROLES, INSTRUMENT_ROLES, OPTIONAL_ROLES
from gaithost.devices.flashing.remote import Survey
from gaithost.devices.flashing.targets import Target, uses_psram
from gaithost.errors import UsageError

Pins = dict[str, int | None]

_FORMAT_VERSION = 1
_CLASSIC_ESP32_PSRAM_PINS = (16, 17)
_RP2040_I2C_0 = {"sda": range(0, 30, 4), "scl": range(1, 30, 4)}


def as_text(target: Target, moved: Pins) -> str:
    return json.dumps({"version": _FORMAT_VERSION, "board": target.name, "pins": moved}, sort_keys=True)


def remembered(target: Target, text: str) -> Pins:
    try:
        stored = json.loads(text)
        return dict(stored["pins"]) if stored["board"] == target.name else {}
    except (ValueError, KeyError, TypeError):
        return {}


def changed(target: Target, program: str, moved: Pins, changes: Mapping[str, str]) -> Pins:
    moved = dict(moved)
    for role, choice in changes.items():
        if role not in _roles(program):
            raise UsageError(
                f"The {program} firmware has no pin called {role!r}: choose from {', '.join(_roles(program))}."
            )
        allowed = _allowed(target, role)
        number = choice.lower().removeprefix("gpio")
        if number == "default":
            moved.pop(role, None)
        elif number == "none":
            moved[role] = None
        elif number.isdecimal() and int(number) in allowed:
            moved[role] = int(number)
        else:
            raise UsageError(
                f"On {target.name}, {role} cannot be {choice!r}: "
                f"give none, default or one of the GPIO numbers {', '.join(map(str, allowed))}."
            )
    return moved


def in_use(target: Target, program: str, moved: Pins) -> Pins:
    """An optional role gives up its usual pin to a role that is moved there, as the firmware does too."""
    yielded = [role for role in OPTIONAL_ROLES[program] if target.wiring.pins.get(role) in moved.values()]
    pins = {role: number for role, number in target.wiring.pins.items() if role not in yielded} | moved
    return {role: pins[role] for role in _roles(program) if role in pins}


def check_no_clash(target: Target, program: str, moved: Pins) -> None:
    users: dict[int, str] = {}
    for role, number in in_use(target, program, moved).items():
        if number is not None and users.setdefault(number, role) != role:
            raise UsageError(f"GPIO {number} would serve both {users[number]} and {role}: move one with --pin.")


def check_not_psram(target: Target, program: str, moved: Pins, found: Survey) -> None:
    if target.esptool and target.esptool[0] == "esp32" and (uses_psram(found) or "SPIRAM" in found.machine):
        for role, number in in_use(target, program, moved).items():
            if number in _CLASSIC_ESP32_PSRAM_PINS:
                raise UsageError(f"With this MicroPython, GPIO {number} belongs to the PSRAM: move {role} with --pin.")


def _allowed(target: Target, role: str) -> list[int]:
    numbers = target.wiring.analog if role in ANALOG_ROLES else target.wiring.digital
    if "rp2040" in target.name and role in _RP2040_I2C_0:
        return [number for number in numbers if number in _RP2040_I2C_0[role]]
    return list(numbers)


def _roles(program: str) -> tuple[str, ...]:
    return (*COMMON_ROLES, *INSTRUMENT_ROLES[program], *OPTIONAL_ROLES[program])
