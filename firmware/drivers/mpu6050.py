"""InvenSense MPU-6050 through its FIFO: 100 Hz, 2000 deg/s, 8 g. The FIFO holds 0.8 s."""

from firmware.drivers.registers import Registers
from firmware.interfaces import Imu
from gaitcore import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from machine import I2C

_SMPLRT_DIV = const(0x19)
_CONFIG = const(0x1A)
_GYRO_CONFIG = const(0x1B)
_ACCEL_CONFIG = const(0x1C)
_FIFO_EN = const(0x23)
_ACCEL_XOUT = const(0x3B)
_GYRO_XOUT = const(0x43)
_USER_CTRL = const(0x6A)
_PWR_MGMT_1 = const(0x6B)
_PWR_MGMT_2 = const(0x6C)
_FIFO_COUNT = const(0x72)
_FIFO_R_W = const(0x74)
_WHO_AM_I = const(0x75)

_ASLEEP = const(0x40)
_FIFO_ON = const(0x40)
_FIFO_RESET = const(0x04)
_FIFO_BYTES = const(1024)
_SETTLING_SAMPLES = const(10)  # The gyro's first tenth of a second is not valid.


class Mpu6050(Imu):
    ADDRESSES: "tuple[int, ...]" = (0x68, 0x69)
    NAME = "MPU-6050"
    IDENTITY = 0x68
    # Every register that matters is written, as a reset would stall the main loop for 100 ms.
    SETUP: "tuple[tuple[int, int], ...]" = (
        (_PWR_MGMT_1, 0x01),  # awake, on the gyro's clock
        (_PWR_MGMT_2, 0x00),  # all axes on
        (_CONFIG, 0x03),  # 42 Hz filter, which makes the base rate 1 kHz
        (_SMPLRT_DIV, 9),
        (_GYRO_CONFIG, 0x18),  # 2000 deg/s
        (_ACCEL_CONFIG, 0x10),  # 8 g
        (_FIFO_EN, 0x78),  # gyro x, y, z and the accelerometer
    )
    SAMPLE_BYTES = 12
    GYRO_AT = 6
    period_us = 10_000

    def __init__(self, bus: "I2C", address: int) -> None:
        self._registers = Registers(bus, address)
        self._read_into = bus.readfrom_mem_into
        self._address = address
        self._count = bytearray(2)
        self._sample = bytearray(self.SAMPLE_BYTES)
        sample = memoryview(self._sample)
        self._acc, self._gyro = sample[:6], sample[self.GYRO_AT :]
        self._waiting = self._settling = 0

    def start(self) -> None:
        identity = self._registers.read(_WHO_AM_I)
        if identity != self.IDENTITY:
            raise OSError("the chip says it is 0x%02X, not an %s" % (identity, self.NAME))
        for register, value in self.SETUP:
            self._registers.write(register, value)
        self.empty_queue()
        self._settling = _SETTLING_SAMPLES

    def stop(self) -> None:
        self._registers.write(_PWR_MGMT_1, _ASLEEP)

    def read(self, values: "array[int]", recount: bool = True) -> int:
        if recount:
            self._read_into(self._address, _FIFO_COUNT, self._count)
            self._waiting = (self._count[0] << 8 | self._count[1]) // self.SAMPLE_BYTES
            # An overflow drops bytes, and all after it is out of step. It may strike in a burst, so stop short.
            if self._waiting > _FIFO_BYTES // self.SAMPLE_BYTES - 5:
                self.overruns += 1
                self.empty_queue()
        while self._waiting:
            self._waiting -= 1
            self._read_into(self._address, _FIFO_R_W, self._sample)
            if not self._settling:
                _convert(self._acc, self._gyro, values)
                return self._waiting
            self._settling -= 1
        return -1

    def read_newest(self, values: "array[int]") -> None:
        self._read_into(self._address, _ACCEL_XOUT, self._acc)
        self._read_into(self._address, _GYRO_XOUT, self._gyro)
        _convert(self._acc, self._gyro, values)

    def empty_queue(self) -> None:
        self._registers.write(_USER_CTRL, 0)
        self._registers.write(_USER_CTRL, _FIFO_RESET)
        self._registers.write(_USER_CTRL, _FIFO_ON)
        self._waiting = 0


def _convert(acc: memoryview, gyro: memoryview, values: "array[int]") -> None:
    """There are 16.4 counts to a deg/s and 4096 to a g.

    Written out, as a loop or a call would cost more than the sums. Flipping a count's top bit adds 32768 to it, and
    the constants take that off again and round.
    """
    values[0] = ((gyro[0] << 8 ^ gyro[1] ^ 0x8000) * 50 - 1_638_359) // 82
    values[1] = ((gyro[2] << 8 ^ gyro[3] ^ 0x8000) * 50 - 1_638_359) // 82
    values[2] = ((gyro[4] << 8 ^ gyro[5] ^ 0x8000) * 50 - 1_638_359) // 82
    values[3] = (acc[0] << 8 ^ acc[1] ^ 0x8000) * 125 - 4_095_744 >> 9
    values[4] = (acc[2] << 8 ^ acc[3] ^ 0x8000) * 125 - 4_095_744 >> 9
    values[5] = (acc[4] << 8 ^ acc[5] ^ 0x8000) * 125 - 4_095_744 >> 9
