import random
import sys
from array import array

import pytest

from firmware.drivers.hx711 import NO_COUNT, Hx711
from gaithost.devices.flashing import build
from gaithost.devices.flashing.targets import target_named
from tests.support.hardware.walker_chips import Hx711Bank
from tests.support.micropython import run_micropython

COUNTS = [0x123456, -0x123456, 0, 1 - (1 << 23)]
VIPER = "lib/firmware/drivers/hx711_viper.mpy"


@pytest.fixture
def wired(monkeypatch):
    def wired(**options):
        bank = Hx711Bank(4, **options)
        bank.inputs = list(COUNTS)
        monkeypatch.setitem(sys.modules, "machine", bank)
        counts = array("i", [NO_COUNT] * 4)
        shared = {chip: line for chip, line in enumerate(bank.data) if chip not in bank.own_clocks}
        drivers = [Hx711(bank.clock, shared, counts)]
        drivers += [Hx711(clock, {chip: bank.data[chip]}, counts) for chip, clock in bank.own_clocks.items()]
        clock_ms = [0]

        def readings(duration_ms, every_ms=1):
            """Without the first, as a count needs two words."""
            found = []
            for _ in range(round(duration_ms / every_ms)):
                bank.advance(every_ms)
                clock_ms[0] += every_ms
                if sum(driver.poll(int(clock_ms[0])) for driver in drivers):
                    found.append(list(counts))
            return found[1:]

        return bank, readings

    return wired


def test_four_cells_are_read_together_at_gain_128(wired):
    bank, readings = wired()
    found = readings(1000)
    assert len(found) > 70 and all(reading == COUNTS for reading in found)
    assert bank.pulses_per_reading == {25}


def test_interrupts_cannot_stretch_a_pulse(wired):
    bank, readings = wired()
    bank.interrupt_us = 500
    assert readings(105)[:6] == [COUNTS] * 6 and bank.power_downs == 0
    bank.clock(1)  # Interrupts are on again, and the trap is real.
    assert bank.power_downs == 1


@pytest.mark.parametrize("pulse", [1, 2, 9, 17])
def test_a_reading_cut_by_a_power_down_does_not_show(wired, pulse):
    bank, readings = wired()
    readings(50)
    bank.stall_at_pulse = pulse
    found = readings(200)
    assert bank.power_downs == 1 and len(found) > 5 and all(reading == COUNTS for reading in found)


def test_reads_that_a_conversion_spoils_do_not_show(wired):
    bank, readings = wired(pulse_ms=0.02)
    found = readings(20_000, every_ms=9.3)
    assert bank.spoilt_reads > 30 and all(reading == COUNTS for reading in found)


def test_with_a_clock_each_no_read_is_spoilt(wired):
    bank, readings = wired(pulse_ms=0.01, own_clocks=(1, 2, 3))
    found = readings(10_000, every_ms=9.3)[2:]
    assert bank.spoilt_reads == 0 and len(found) > 800 and all(reading == COUNTS for reading in found)


def test_a_silent_chip_is_marked_and_is_taken_back(wired):
    bank, readings = wired()
    bank.unplugged = {2}
    found = readings(1000)
    assert len(found) > 55 and found[-1] == [COUNTS[0], COUNTS[1], NO_COUNT, COUNTS[3]]
    bank.unplugged = {0, 1, 2, 3}
    assert readings(500)[-1] == [NO_COUNT] * 4
    bank.unplugged = set()
    assert readings(100)[-1] == COUNTS


def test_a_data_line_that_sticks_low_gives_no_count(wired):
    bank, readings = wired()
    readings(100)
    level = bank._level
    bank._level = lambda chip: level(chip) if chip else 0
    assert readings(100)[-1] == [NO_COUNT, *COUNTS[1:]]


def test_the_machine_code_agrees_with_the_plain_python(tmp_path):
    levels = random.Random(0).choices((0, 1), k=20_000)
    script = f"""
import sys
from array import array
from hx711_viper import ready_chips, shift_in, take_words
levels, edges = list(bytes.fromhex("{bytes(levels).hex()}")), []
data, state, counts = (levels.pop,) * 4, array("i", [0, 0, 0, 0, 3, 0, 0, 0, 0, 2] + [0, 0, 0, 0, 1] + [0] * 5), array("i", [0] * 4)
while len(levels) > 200:
    ready = ready_chips(data) | ready_chips(data)
    shift_in(edges.append, data, state)
    take_words(state, 4, ready, ready_chips(data) & ready, counts)
    print(ready, *counts, edges == [1, 0] * 25)
    edges.clear()
"""  # noqa: E501
    native_abi = int(run_micropython("import sys; print(sys.implementation._mpy >> 8)"))
    if native_abi >> 2 & 15 != 2:
        pytest.skip("this MicroPython loads no x64 machine code")
    source, modules, printed = build.modules_needed(["firmware.drivers.hx711"])["firmware.drivers.hx711_viper"], [], []
    for abi in (0, native_abi):
        modules.append(build._module(source, "hx711_viper.py", abi))
        (tmp_path / "hx711_viper.mpy").write_bytes(modules[-1])
        printed.append(run_micropython("import sys; sys.path.append('.')" + script, heap="1M", cwd=tmp_path))
    assert [module[2] >> 2 for module in modules] == [0, 2]
    assert printed[0] == printed[1] and len(set(printed[0].splitlines())) > 150


@pytest.mark.parametrize(("native_abi", "architecture"), [(10 << 2 | 3, 10), (10 << 2 | 2, 0), (11 << 2 | 3, 0)])
def test_a_board_gets_machine_code_only_if_it_can_load_it(native_abi, architecture):
    assert build.files_for(target_named("esp32"), "hips", {}, native_abi)[VIPER][2] >> 2 == architecture
