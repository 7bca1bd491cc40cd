"""Simulated walks with an IMU on each shank, from a leg of known geometry."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from gaithost.arrays import Floats, Span
from gaithost.errors import UsageError
from gaithost.events import SIDES, Events, Side
from gaithost.recording import Recording
from gaithost.simulation.legs.gaits import GAITS, Gait, gait_of
from gaithost.simulation.legs.schedule import Flight, Swings, plan_swings
from gaithost.simulation.legs.sensor import Sensor
from gaithost.simulation.legs.shank import mid_swings_s, move_shank
from gaithost.simulation.walk import SimulatedWalk, recording_only

__all__ = ["GAITS", "Gait", "LegsWalk", "Sensor", "generate", "simulate"]

_FINEST_HZ = 200
_PLAIN_SENSOR = Sensor()


@dataclass(frozen=True, eq=False)
class LegsWalk(SimulatedWalk):
    swings: Mapping[Side, Swings]
    shank_angle_deg: Mapping[Side, Floats]


def simulate(
    duration_s: float = 60.0,
    seed: int = 0,
    *,
    gait: str | Gait | None = None,
    person: int = 0,
    recovery: float | None = None,
    rate_hz: float = 100.0,
    pauses: Sequence[Span] = (),
    turns_s: Sequence[float] = (),
    stairs: Sequence[Flight] = (),
    left: Sensor | None = _PLAIN_SENSOR,
    right: Sensor | None = _PLAIN_SENSOR,
) -> LegsWalk:
    """A walk that starts and ends standing, stands in `pauses`, turns about at `turns_s` and takes `stairs`.

    `gait` is a name in GAITS, which `person` varies and `recovery` (0 to 1) moves towards normal, or exact numbers.
    With no gait it is normal, or left hemiplegic if a recovery is given. A leg whose sensor is None is not recorded.
    """
    if not (rate_hz > 0 and duration_s * rate_hz >= 3):
        raise UsageError(f"{duration_s:g} s at {rate_hz:g} Hz is too little to simulate.")
    if not isinstance(gait, Gait):
        gait = gait_of(gait or ("normal" if recovery is None else "hemiplegic_left"), person, recovery or 0.0)
    swings = plan_swings(gait, duration_s, pauses, turns_s, stairs, np.random.default_rng([seed, person]))
    oversampling = ceil(_FINEST_HZ / rate_hz)
    fine_s = np.arange(round(duration_s * rate_hz) * oversampling) / (rate_hz * oversampling)
    channels: dict[str, Floats] = {}
    angles_deg, events = {}, []
    for number, (side, style, sensor) in enumerate(zip(SIDES, (gait.left, gait.right), (left, right), strict=True)):
        if sensor is None:
            continue
        motion = move_shank(fine_s, swings[side], style, side, sensor.height_m)
        read = sensor.read(motion, oversampling, np.random.default_rng([seed, person, number + 1]))
        channels |= {f"{side}_{name}": values for name, values in read.items()}
        angles_deg[side] = motion.angle_deg[::oversampling].copy()
        events += [
            Events.of(swings[side].toe_off_s, "TO", side),
            Events.of(mid_swings_s(swings[side]), "MS", side),
            Events.of(swings[side].strike_s, "HS", side),
        ]
    recording = Recording("legs", fine_s[::oversampling].copy(), channels, simulated=True)
    return LegsWalk(recording, Events.merged(events), swings, angles_deg)


generate = recording_only(simulate)
