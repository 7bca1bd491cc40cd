import sys

import pytest

from firmware.drivers.hx711 import NO_COUNT, Hx711
from firmware.instruments.walker.lis3mdl import Lis3mdl
from tests.support.hardware.chips import Bus
from tests.support.hardware.walker_chips import Hx711Bank, Lis3mdlChip

COUNTS = [0x123456, -0x123456, 0, -(1 << 23)]


@pytest.fixture
def bank(monkeypatch):
    bank = Hx711Bank(4)
    bank.inputs = list(COUNTS)
    monkeypatch.setitem(sys.modules, "machine", bank)
    return bank


def readings(bank, driver, start_ms, end_ms):
    found = []
    for now_ms in range(start_ms, end_ms):
        bank.advance(1)
        if driver.poll(now_ms):
            found.append(list(driver.counts))
    return found


def test_four_cells_are_read_together_at_gain_128(bank):
    assert readings(bank, Hx711(bank.clock, bank.data), 0, 1005) == [COUNTS] * 80
    assert bank.pulses_per_reading == {25}


def test_interrupts_cannot_stretch_a_pulse(bank):
    bank.interrupt_us = 500
    assert readings(bank, Hx711(bank.clock, bank.data), 0, 105) == [COUNTS] * 8
    assert bank.power_downs == 0
    bank.clock.value(1)  # Interrupts are on again, and the trap is real.
    assert bank.power_downs == 1


@pytest.mark.parametrize("pulse", [1, 2, 9, 17])
def test_a_reading_cut_by_a_power_down_is_rejected(bank, pulse):
    driver = Hx711(bank.clock, bank.data)
    bank.stall_at_pulse = pulse
    found = readings(bank, driver, 0, 200)
    assert driver.rejected == 1
    assert len(found) > 5
    assert all(reading == COUNTS for reading in found)


def test_a_silent_chip_is_marked_and_is_taken_back(bank):
    driver = Hx711(bank.clock, bank.data)
    bank.unplugged = {2}
    found = readings(bank, driver, 0, 1000)
    assert len(found) > 60
    assert found[-1] == [COUNTS[0], COUNTS[1], NO_COUNT, COUNTS[3]]
    bank.unplugged = {0, 1, 2, 3}
    assert readings(bank, driver, 1000, 1500)[-1] == [NO_COUNT] * 4
    bank.unplugged = set()
    assert readings(bank, driver, 1500, 1600)[-1] == COUNTS


@pytest.mark.parametrize("address", [0x1C, 0x1E])
def test_the_magnetometer_gives_tenths_of_a_microtesla(address):
    chip = Lis3mdlChip(lambda _: (21.3, -4.0, -44.9), address)
    driver = Lis3mdl(Bus(chip))
    assert not driver.poll()
    chip.advance(50)
    assert driver.poll()
    assert list(driver.field) == [213, -40, -449]
    assert not driver.poll()


def test_another_chip_is_not_taken_for_the_magnetometer():
    other = Lis3mdlChip(None, 0x1E)
    other.registers[0x0F] = 0x40
    with pytest.raises(OSError, match="no LIS3MDL"):
        Lis3mdl(Bus(other))
