"""InvenSense MPU-6050 through its FIFO: 100 Hz, 2000 deg/s, 8 g. The FIFO holds 0.8 s."""

from firmware.drivers.registers import Registers, int16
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
_USER_CTRL = const(0x6A)
_PWR_MGMT_1 = const(0x6B)
_PWR_MGMT_2 = const(0x6C)
_FIFO_COUNT = const(0x72)
_FIFO_R_W = const(0x74)
_WHO_AM_I = const(0x75)

_IDENTITY = const(0x68)
_FIFO_ON = const(0x40)
_FIFO_RESET = const(0x04)
# Every register that matters is written, as a reset would stall the main loop for 100 ms.
_SETUP = (
    (_PWR_MGMT_1, 0x01),  # awake, on the gyro's clock
    (_PWR_MGMT_2, 0x00),  # all axes on
    (_CONFIG, 0x03),  # 42 Hz filter, which makes the base rate 1 kHz
    (_SMPLRT_DIV, 9),
    (_GYRO_CONFIG, 0x18),  # 2000 deg/s
    (_ACCEL_CONFIG, 0x10),  # 8 g
    (_FIFO_EN, 0x78),  # gyro x, y, z and the accelerometer
)

_SAMPLE_BYTES = const(12)
# An overflow drops bytes, not samples, and all after it is out of step. It may strike between two reads, so stop short.
_SAFE_FIFO_BYTES = 1024 - 2 * _SAMPLE_BYTES
_SETTLING_SAMPLES = const(10)  # The gyro's first tenth of a second is not valid.


class Mpu6050(Imu):
    ADDRESSES = (0x68, 0x69)
    period_us = 10_000

    def __init__(self, bus: "I2C", address: int) -> None:
        self._registers = Registers(bus, address)
        self._count = bytearray(2)
        self._sample = bytearray(_SAMPLE_BYTES)
        self._settling = 0

    def start(self) -> None:
        identity = self._registers.read(_WHO_AM_I)
        if identity != _IDENTITY:
            raise OSError("the chip says it is 0x%02X, not an MPU-6050" % identity)
        for register, value in _SETUP:
            self._registers.write(register, value)
        self._empty_fifo()
        self._settling = _SETTLING_SAMPLES

    def read(self, values: "array[int]") -> int:
        self._registers.read_into(_FIFO_COUNT, self._count)
        queued_bytes = self._count[0] << 8 | self._count[1]
        if queued_bytes > _SAFE_FIFO_BYTES:
            self.overruns += 1
            self._empty_fifo()
            return -1
        waiting = queued_bytes // _SAMPLE_BYTES
        sample = self._sample
        while waiting:
            waiting -= 1
            self._registers.read_into(_FIFO_R_W, sample)
            if self._settling:
                self._settling -= 1
                continue
            for axis in range(3):
                high = 2 * axis
                values[axis] = (int16(sample[6 + high], sample[7 + high]) * 50 + 41) // 82  # 16.4 counts per deg/s
                values[3 + axis] = (int16(sample[high], sample[high + 1]) * 125 + 256) >> 9  # 4096 counts per g
            return waiting
        return -1

    def _empty_fifo(self) -> None:
        self._registers.write(_USER_CTRL, 0)
        self._registers.write(_USER_CTRL, _FIFO_RESET)
        self._registers.write(_USER_CTRL, _FIFO_ON)
