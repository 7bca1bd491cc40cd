"""Pins moved from a board's wiring with `--pin ROLE=GPIO`. The board remembers them from one flash to the next."""

import json
from collections.abc import Mapping

from firmware.boards.wiring import ANALOG_ROLES, COMMON_ROLES, INSTRUMENT_ROLES
from gaithost.devices.flashing.targets import Target
from gaithost.errors import UsageError

Pins = dict[str, int | None]

_FORMAT_VERSION = 1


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
        allowed = target.wiring.analog if role in ANALOG_ROLES else target.wiring.digital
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
    return {role: moved.get(role, target.wiring.pins[role]) for role in _roles(program)}


def check_no_clash(target: Target, program: str, moved: Pins) -> None:
    users: dict[int, str] = {}
    for role, number in in_use(target, program, moved).items():
        if number is not None and users.setdefault(number, role) != role:
            raise UsageError(f"GPIO {number} would serve both {users[number]} and {role}: move one with --pin.")


def _roles(program: str) -> tuple[str, ...]:
    return (*COMMON_ROLES, *INSTRUMENT_ROLES[program])
