"""A simulated person with a pick-up walker: `script` decides what they do, `frame` moves and loads the frame, and
`sensors` measures it with the faults of real parts. None of it shares code with the step detector."""

from dataclasses import dataclass

import numpy as np

from gaithost.arrays import Floats
from gaithost.events import Side
from gaithost.recording import Recording
from gaithost.simulation.walker import sensors
from gaithost.simulation.walker.board import board_settings, sensor_readings
from gaithost.simulation.walker.frame import acted
from gaithost.simulation.walker.script import Step, written

__all__ = ["Walk", "board_settings", "generate", "sensor_readings", "simulate"]

_LEAST_PHYSICS_HZ = 200


@dataclass(frozen=True, eq=False)
class Walk:
    recording: Recording
    steps: tuple[Step, ...]
    """What truly happened."""
    beats_s: Floats


def generate(duration_s: float = 60.0, seed: int = 0, recovery: float = 0.6, injured: Side = "right") -> Recording:
    return simulate(duration_s, seed, recovery, injured).recording


def simulate(
    duration_s: float = 60.0,
    seed: int = 0,
    recovery: float = 0.6,
    injured: Side = "right",
    weight_kg: float = 70.0,
    rate_hz: float = 100.0,
    rest_s: float = 3.0,
    cell_offset_n: float = 1.0,
    cell_noise_n: float = 0.3,
) -> Walk:
    """`recovery` runs from 0 (early, hesitant, often wrong-footed) to 1. The walker stands alone for `rest_s` first."""
    rng = np.random.default_rng(seed)
    oversampling = int(np.ceil(_LEAST_PHYSICS_HZ / rate_hz))
    count = int(duration_s * rate_hz)
    steps = written(duration_s, rest_s, recovery, injured, weight_kg, rng)
    motion = acted(steps, count * oversampling, rate_hz * oversampling)
    beats_s = sensors.heart_beats(duration_s, 100 - 18 * recovery, rng)
    channels = {
        **sensors.load_cells(motion, cell_offset_n, cell_noise_n, rng),
        **sensors.imu(motion, rng),
        "ecg_mv": sensors.grip_ecg(motion, beats_s, rng),
    }
    # A sensor's own filter averages over each sample period.
    sampled = {name: values.reshape(count, oversampling).mean(axis=1) for name, values in channels.items()}
    settings = {"injured": injured, "weight_kg": weight_kg}
    return Walk(
        Recording("walker", np.arange(count) / rate_hz, sampled, settings=settings, simulated=True), steps, beats_s
    )
