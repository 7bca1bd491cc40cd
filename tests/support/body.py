"""An IMU elsewhere on a walker's body than the shank, as a rigid part that tilts while the body bounces."""

import numpy as np

from gaithost.names import imu_channels
from gaithost.recording import Recording

# Degrees of pitch at once and twice a stride, of roll and of yaw, and metres from the joint down to the sensor.
PARTS = {
    "thigh": (19, 3.5, 3, 5, 0.25),
    "back": (0.3, 1.5, 3, 5, 0.0),
    "wrist": (22, 0.5, 4, 8, 0.55),
}


def worn_on(part, stride_s=1.1, vigour=1.0, duration_s=30.0, rate_hz=100.0):
    once_deg, twice_deg, roll_deg, yaw_deg, reach_m = PARTS[part]
    time_s = np.arange(0, duration_s, 1 / rate_hz)
    phase = 2 * np.pi * time_s / stride_s + 0.1 * np.sin(0.7 * time_s)
    pitch = np.radians(vigour * (once_deg * np.sin(phase) + twice_deg * np.sin(2 * phase)))
    roll, yaw = np.radians(vigour * roll_deg * np.sin(phase + 1)), np.radians(vigour * yaw_deg * np.cos(phase))
    body_m = vigour * np.array([0.012 * np.sin(2 * phase), 0.02 * np.sin(phase), 0.018 * np.cos(2 * phase)])
    place_m = body_m - reach_m * np.array([np.sin(pitch), 0 * pitch, np.cos(pitch)])
    forward, left, up = np.gradient(np.gradient(place_m, time_s, axis=1), time_s, axis=1) / 9.81 + [[0], [0], [1]]
    acc_g = [
        forward * np.cos(pitch) - up * np.sin(pitch),
        left + up * roll,
        forward * np.sin(pitch) + up * np.cos(pitch),
    ]
    gyro_dps = np.degrees(np.gradient([roll, pitch, yaw], time_s, axis=1))
    noise = np.random.default_rng(0).normal(0, [[0.5]] * 3 + [[0.005]] * 3, (6, len(time_s)))
    gyro_names, acc_names = imu_channels()
    return Recording(
        "ankle", time_s, dict(zip(gyro_names + acc_names, np.vstack([gyro_dps, acc_g]) + noise, strict=True))
    )
