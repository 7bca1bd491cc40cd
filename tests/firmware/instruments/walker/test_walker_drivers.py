import pytest

from firmware.instruments.walker.lis3mdl import Lis3mdl
from tests.support.hardware.chips import Bus
from tests.support.hardware.walker_chips import Lis3mdlChip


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
