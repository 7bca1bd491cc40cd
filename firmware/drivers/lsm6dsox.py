"""ST LSM6DSOX through its FIFO: 104 Hz, 2000 deg/s, 8 g. The FIFO holds 2.4 s."""

from firmware.drivers.registers import Registers, int16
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
_FIFO_STATUS1 = const(0x3A)
_INTERNAL_FREQ_FINE = const(0x63)
_FIFO_DATA_OUT_TAG = const(0x78)

_IDENTITY = const(0x6C)
_RESET = const(0x01)
_BLOCK_UPDATE_AND_INCREMENT = const(0x44)
_104_HZ_8_G = const(0x4C)
_104_HZ_2000_DPS = const(0x4C)
_QUEUE_BOTH_AT_104_HZ = const(0x44)
_CONTINUOUS = const(6)
_OVERRUN_BITS = const(0x48)
_GYRO_TAG = const(1)
_ACC_TAG = const(2)

_NOMINAL_PERIOD_US = const(9600)
_RESET_POLLS = const(20)
_SETTLING_SAMPLES = const(12)  # The gyro's first tenth of a second is not valid.


class Lsm6dsox(Imu):
    ADDRESSES = (0x6A, 0x6B)

    def __init__(self, bus: "I2C", address: int) -> None:
        self._registers = Registers(bus, address)
        self._status = bytearray(2)
        self._gyro = bytearray(7)
        self._acc = bytearray(7)
        self._word = bytearray(7)
        self._settling = 0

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
        self._gyro[0] = self._acc[0] = 0
        self._settling = _SETTLING_SAMPLES

    def read(self, values: "array[int]") -> int:
        self._registers.read_into(_FIFO_STATUS1, self._status)
        if self._status[1] & _OVERRUN_BITS:
            self.overruns += 1
            self._gyro[0] = self._acc[0] = 0
        words = (self._status[1] & 3) << 8 | self._status[0]
        while words:
            words -= 1
            if not self._take_word():
                continue
            if self._settling:
                self._settling -= 1
                continue
            gyro, acc = self._gyro, self._acc
            for axis in range(3):
                low = 1 + 2 * axis
                values[axis] = (int16(gyro[low + 1], gyro[low]) * 7 + 5) // 10  # 70 mdps a count
                values[3 + axis] = (int16(acc[low + 1], acc[low]) * 244 + 500) // 1000  # 0.244 mg a count
            return words >> 1
        return -1

    def _take_word(self) -> bool:
        """True once the gyro and accelerometer words of one time slot are both in hand."""
        word = self._word
        self._registers.read_into(_FIFO_DATA_OUT_TAG, word)
        if word[0] >> 3 == _GYRO_TAG:
            self._gyro, self._word = word, self._gyro
        elif word[0] >> 3 == _ACC_TAG:
            self._acc, self._word = word, self._acc
        # Bits 2:1 of a tag count time slots; a tag of 0 marks a word as used.
        if not (self._gyro[0] and self._acc[0]) or (self._gyro[0] ^ self._acc[0]) & 6:
            return False
        self._gyro[0] = self._acc[0] = 0
        return True
