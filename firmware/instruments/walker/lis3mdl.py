"""ST LIS3MDL magnetometer: 20 Hz, 4 gauss."""

from array import array

from firmware.drivers.registers import Registers, int16
from gaitcore import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_ADDRESSES = (0x1C, 0x1E)
_WHO_AM_I = const(0x0F)
_IDENTITY = const(0x3D)
_STATUS = const(0x27)
_NEW_DATA = const(0x08)
_AUTO_INCREMENT = const(0x80)
_SETUP = (
    (0x20, 0x74),  # x and y at their least noisy, 20 Hz
    (0x21, 0x00),  # 4 gauss
    (0x23, 0x0C),  # z at its least noisy
    (0x24, 0x40),  # no update between a value's two bytes
    (0x22, 0x00),  # convert continuously
)
_COUNTS_PER_GAUSS = const(6842)


class Lis3mdl:
    def __init__(self, bus: "I2C") -> None:
        """Finds the chip and sets it going. Raises OSError if there is none."""
        self.field = array("h", [0, 0, 0])
        """The magnetic field along x, y and z, in 0.1 microtesla."""
        self._registers = _found(bus)
        self._bytes = bytearray(7)
        for register, value in _SETUP:
            self._registers.write(register, value)

    def poll(self) -> bool:
        """Renews `field` if the chip has measured again."""
        read = self._bytes
        self._registers.read_into(_STATUS | _AUTO_INCREMENT, read)
        if not read[0] & _NEW_DATA:
            return False
        for axis in range(3):
            counts = int16(read[2 * axis + 2], read[2 * axis + 1])
            self.field[axis] = (1000 * counts + _COUNTS_PER_GAUSS // 2) // _COUNTS_PER_GAUSS
        return True


def _found(bus: "I2C") -> Registers:
    for address in _ADDRESSES:
        registers = Registers(bus, address)
        try:
            if registers.read(_WHO_AM_I) == _IDENTITY:
                return registers
        except OSError:
            pass
    raise OSError("no LIS3MDL answers")
