"""A chip's registers on an I2C bus."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C


class Registers:
    def __init__(self, bus: "I2C", address: int) -> None:
        self._bus = bus
        self._address = address
        self._byte = bytearray(1)

    def read(self, register: int) -> int:
        self.read_into(register, self._byte)
        return self._byte[0]

    def read_into(self, register: int, buffer: bytearray) -> None:
        self._bus.readfrom_mem_into(self._address, register, buffer)

    def write(self, register: int, value: int) -> None:
        self._byte[0] = value
        self._bus.writeto_mem(self._address, register, self._byte)


def int16(high: int, low: int) -> int:
    return ((high << 8 | low) ^ 0x8000) - 0x8000
