"""An IMU as it is strapped on, with its faults."""

from dataclasses import dataclass

import numpy as np

from gaithost.arrays import Floats
from gaithost.names import imu_channels
from gaithost.simulation.legs.shank import ShankMotion, turned


@dataclass(frozen=True)
class Sensor:
    mounting_deg: tuple[float, float, float] = (0.0, 0.0, 0.0)
    """Turned about the shank's x, y and z. Unturned, x is forward, y left and z up, and swing is negative about y."""
    noise_dps: float = 0.5
    noise_g: float = 0.005
    bias_dps: tuple[float, float, float] = (0.0, 0.0, 0.0)
    height_m: float = 0.08
    """Above the ankle joint."""

    def read(self, motion: ShankMotion, oversampling: int, random: np.random.Generator) -> dict[str, Floats]:
        """Channels under the plain CSV's names, from a motion that is `oversampling` times finer."""
        rotation = np.eye(3)
        for axis, angle_deg in enumerate(self.mounting_deg):
            rotation = turned(rotation, axis, np.radians(angle_deg))
        gyro_dps, acc_g = (rotation.T @ _decimated(values, oversampling) for values in (motion.gyro_dps, motion.acc_g))
        gyro_dps += np.array(self.bias_dps)[:, None] + random.normal(0, self.noise_dps, gyro_dps.shape)
        acc_g += random.normal(0, self.noise_g, acc_g.shape)
        gyro_names, acc_names = imu_channels()
        return dict(zip(gyro_names + acc_names, [*gyro_dps, *acc_g], strict=True))


def _decimated(values: Floats, factor: int) -> Floats:
    """Each sample is the mean around its own time, as a sensor's anti-alias filter gives."""
    kernel = np.ones(factor) if factor % 2 else np.convolve(np.ones(factor), [0.5, 0.5])
    padded = np.pad(values, ((0, 0), (factor // 2, factor // 2)), mode="edge")
    return np.array([np.convolve(row, kernel / factor, mode="valid")[::factor] for row in padded])
