"""A simulated person with a pick-up walker: `script` decides what they do, `frame` moves and loads the frame, and
`sensors` measures it with the faults of real parts. None of it shares code with the step detector."""

from dataclasses import dataclass

import numpy as np

from gaithost.arrays import Floats
from gaithost.events import Events, Side
from gaithost.recording import Recording
from gaithost.simulation.walk import SimulatedWalk, recording_only
from gaithost.simulation.walker import sensors
from gaithost.simulation.walker.board import board_settings, sensor_readings
from gaithost.simulation.walker.frame import acted
from gaithost.simulation.walker.script import Step, written

__all__ = ["WalkerWalk", "board_settings", "generate", "sensor_readings", "simulate"]

_LEAST_PHYSICS_HZ = 200


@dataclass(frozen=True, eq=False)
class WalkerWalk(SimulatedWalk):
    """It has no events, as the walker does not see the feet land."""

    steps: tuple[Step, ...]
    beats_s: Floats


def simulate(
    duration_s: float = 60.0,
    seed: int = 0,
    *,
    recovery: float = 0.6,
    injured: Side = "right",
    weight_kg: float = 70.0,
    rate_hz: float = 100.0,
    rest_s: float = 3.0,
    cell_offset_n: float = 1.0,
    cell_noise_n: float = 0.3,
) -> WalkerWalk:
    """`recovery` runs from 0 (early, hesitant, often wrong-footed) to 1. The walker stands alone for `rest_s` first."""
    random = np.random.default_rng(seed)
    oversampling = int(np.ceil(_LEAST_PHYSICS_HZ / rate_hz))
    count = int(duration_s * rate_hz)
    steps = written(duration_s, rest_s, recovery, injured, weight_kg, random)
    motion = acted(steps, count * oversampling, rate_hz * oversampling)
    beats_s = sensors.heart_beats(duration_s, 100 - 18 * recovery, random)
    channels = {
        **sensors.load_cells(motion, cell_offset_n, cell_noise_n, random),
        **sensors.imu(motion, random),
        "ecg_mv": sensors.grip_ecg(motion, beats_s, random),
    }
    # A sensor's own filter averages over each sample period.
    sampled = {name: values.reshape(count, oversampling).mean(axis=1) for name, values in channels.items()}
    settings = {"injured": injured, "weight_kg": weight_kg}
    recording = Recording("walker", np.arange(count) / rate_hz, sampled, settings=settings, simulated=True)
    return WalkerWalk(recording, Events.merged(), steps, beats_s)


generate = recording_only(simulate)
