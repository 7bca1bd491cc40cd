"""Whichever supported IMU is on the bus."""

from firmware.drivers.lsm6dsox import Lsm6dsox
from firmware.drivers.mpu6050 import Mpu6050
from firmware.drivers.mpu6886 import Mpu6886
from firmware.interfaces import Imu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C


class AnyImu(Imu):
    """Takes the methods of the chip that it found as its own, which saves a call for each sample."""

    def __init__(self, bus: "I2C") -> None:
        self._chips: list[Imu] = [Lsm6dsox(bus, address) for address in Lsm6dsox.ADDRESSES]
        self._chips += [kind(bus, address) for kind in (Mpu6886, Mpu6050) for address in kind.ADDRESSES]
        self._use(self._chips[0])

    @property
    def overruns(self) -> int:  # type: ignore[override]
        return self._chip.overruns

    def start(self) -> None:
        cause = "no LSM6DSOX, MPU-6050 or MPU-6886 answers on the I2C bus"
        for chip in self._chips:
            try:
                chip.start()
            except OSError as error:
                # A bus error carries a number; a driver that was answered says what was wrong.
                if error.args and isinstance(error.args[0], str):
                    cause = error.args[0]
                continue
            self._use(chip)
            return
        raise OSError(cause)

    def _use(self, chip: "Imu") -> None:
        self._chip = chip
        self.period_us = chip.period_us
        self.read, self.read_newest = chip.read, chip.read_newest  # type: ignore[method-assign]
        self.empty_queue, self.stop = chip.empty_queue, chip.stop  # type: ignore[method-assign]
