"""InvenSense MPU-6886, as in the M5StickC Plus2: an MPU-6050 whose FIFO always holds the temperature too, and 0.7 s."""

from firmware.drivers.mpu6050 import Mpu6050
from gaitcore import const

_ACCEL_CONFIG2 = const(0x1D)
_FIFO_EN = const(0x23)


class Mpu6886(Mpu6050):
    ADDRESSES = (0x68,)
    NAME = "MPU-6886"
    IDENTITY = 0x19
    SETUP = tuple([step for step in Mpu6050.SETUP if step[0] != _FIFO_EN]) + (
        (_ACCEL_CONFIG2, 0x03),  # The accelerometer has a filter of its own: 45 Hz.
        (_FIFO_EN, 0x18),  # gyro and accelerometer
    )
    SAMPLE_BYTES = 14
    GYRO_AT = 8
