"""ST LSM6DSOX through its FIFO: 104 Hz, 2000 deg/s, 8 g. The FIFO holds 2.4 s."""

from firmware.drivers.lsm6dsox_viper import convert
from firmware.drivers.registers import Registers
from firmware.interfaces import Imu
from gaitcore import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from machine import I2C

_FIFO_CTRL3 = const(0x09)
_FIFO_CTRL4 = const(0x0A)
_WHO_AM_I = const(0x0F)
_CTRL1_XL = const(0x10)
_CTRL2_G = const(0x11)
_CTRL3_C = const(0x12)
_OUTX_L_G = const(0x22)
_OUTX_L_A = const(0x28)
_FIFO_STATUS1 = const(0x3A)
_INTERNAL_FREQ_FINE = const(0x63)
_FIFO_DATA_OUT_TAG = const(0x78)

_IDENTITY = const(0x6C)
_RESET = const(0x01)
_BLOCK_UPDATE_AND_INCREMENT = const(0x44)
_104_HZ_8_G = const(0x4C)
_104_HZ_2000_DPS = const(0x4C)
_QUEUE_BOTH_AT_104_HZ = const(0x44)
_BYPASS = const(0)
_CONTINUOUS = const(6)
_OVERRUN_BITS = const(0x48)
_GYRO_TAG = const(1)
# A tag's bits 7:3 name the sensor, 1 for the gyro and 2 for the accelerometer, and bits 2:1 count time slots.
_TAG_BITS = const(0xFE)
_PAIRED = const(0x18)  # How the two tags of one time slot differ.

_NOMINAL_PERIOD_US = const(9600)
_RESET_POLLS = const(20)
_SETTLING_SAMPLES = const(12)  # The gyro's first tenth of a second is not valid.


class Lsm6dsox(Imu):
    ADDRESSES = (0x6A, 0x6B)

    def __init__(self, bus: "I2C", address: int) -> None:
        self._registers = Registers(bus, address)
        self._read_into = bus.readfrom_mem_into
        self._address = address
        self._status = bytearray(2)
        # Two words of a tag and three values. A read that passes the end of one word goes on with the next.
        self._pair = bytearray(14)
        pair = memoryview(self._pair)
        self._first_values, self._second, self._second_values = pair[1:7], pair[7:], pair[8:]
        self._words = self._settling = 0

    def start(self) -> None:
        registers = self._registers
        identity = registers.read(_WHO_AM_I)
        if identity != _IDENTITY:
            raise OSError("the chip says it is 0x%02X, not an LSM6DSOX" % identity)
        registers.write(_CTRL3_C, _RESET)
        if all(registers.read(_CTRL3_C) & _RESET for _ in range(_RESET_POLLS)):
            raise OSError("the LSM6DSOX does not come out of reset")
        registers.write(_CTRL3_C, _BLOCK_UPDATE_AND_INCREMENT)
        registers.write(_CTRL1_XL, _104_HZ_8_G)
        registers.write(_CTRL2_G, _104_HZ_2000_DPS)
        registers.write(_FIFO_CTRL3, _QUEUE_BOTH_AT_104_HZ)
        registers.write(_FIFO_CTRL4, _CONTINUOUS)
        # Each chip knows how far its own clock is off, in steps of 0.15%.
        trim = (registers.read(_INTERNAL_FREQ_FINE) ^ 0x80) - 0x80
        self.period_us = _NOMINAL_PERIOD_US * 10_000 // (10_000 + 15 * trim)
        self._words = 0
        self._settling = _SETTLING_SAMPLES

    def stop(self) -> None:
        self._registers.write(_CTRL1_XL, 0)
        self._registers.write(_CTRL2_G, 0)

    def read(self, values: "array[int]", recount: bool = True) -> int:
        pair = self._pair
        if recount:
            self._read_into(self._address, _FIFO_STATUS1, self._status)
            self._words = self._status[1]
            if self._words & _OVERRUN_BITS:
                self.overruns += 1
            self._words = (self._words & 3) << 8 | self._status[0]
        while self._words > 1:
            self._words -= 2
            self._read_into(self._address, _FIFO_DATA_OUT_TAG, pair)
            if (pair[0] ^ pair[7]) & _TAG_BITS != _PAIRED and not self._pair_again():
                continue
            if self._settling:
                self._settling -= 1
                continue
            convert(pair, 1 if pair[0] >> 3 == _GYRO_TAG else 8, values)
            return self._words >> 1
        return -1

    def read_newest(self, values: "array[int]") -> None:
        self._read_into(self._address, _OUTX_L_G, self._first_values)
        self._read_into(self._address, _OUTX_L_A, self._second_values)
        convert(self._pair, 1, values)

    def empty_queue(self) -> None:
        self._registers.write(_FIFO_CTRL4, _BYPASS)
        self._registers.write(_FIFO_CTRL4, _CONTINUOUS)
        self._words = 0

    def _pair_again(self) -> bool:
        """The first word has lost its other half, so the second belongs with the word after it."""
        pair = self._pair
        for index in range(7):
            pair[index] = pair[7 + index]
        # The words of a time slot are queued together, so the other half is there even if it was not yet counted.
        self._words -= 1
        self._read_into(self._address, _FIFO_DATA_OUT_TAG, self._second)
        return (pair[0] ^ pair[7]) & _TAG_BITS == _PAIRED
