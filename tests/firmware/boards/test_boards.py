import sys
from importlib import import_module
from pathlib import Path

import pytest

from firmware.boards.wiring import ANALOG_ROLES, COMMON_ROLES, INSTRUMENT_ROLES
from gaithost.devices.flashing.targets import TARGETS
from gaithost.instruments import INSTRUMENTS
from tests.support.hardware.fake_machine import make_machine


@pytest.mark.parametrize("target", TARGETS, ids=lambda target: target.name)
def test_every_instrument_has_pins_of_the_right_kind_and_none_twice(target):
    wiring = target.wiring
    assert wiring.name == target.name
    every = {instrument.firmware for instrument in INSTRUMENTS.values()} - {None}
    assert set(target.programs) == ({"ankle"} if target.name == "m5stickc-plus2" else every)
    for program in target.programs:
        roles = COMMON_ROLES + INSTRUMENT_ROLES[program]
        assert len({wiring.pins[role] for role in roles}) == len(roles)
        for role in roles:
            assert wiring.pins[role] in (wiring.analog if role in ANALOG_ROLES else wiring.digital)


def test_the_rp2040_watchdog_is_switched_off_for_the_repl(monkeypatch):
    machine = make_machine(None)
    monkeypatch.setitem(sys.modules, "machine", machine)
    watchdog = import_module("firmware.boards.watchdog").Watchdog()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "rp2")
        watchdog.release()
    assert machine.mem32 == {0x40058000: 7 << 24}


def test_the_manual_shows_the_pins_that_the_firmware_uses():
    manual = (Path(__file__).resolve().parents[3] / "docs" / "hardware.md").read_text(encoding="utf-8")
    table = manual[manual.index("| Role |") :].split("\n\n")[0]
    head, _, *rows = [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in table.splitlines()]
    for target in TARGETS:
        cells = {row[0]: row[head.index(target.name)] for row in rows}
        assert {role: int(cell.split()[0]) for role, cell in cells.items() if cell} == target.wiring.pins
