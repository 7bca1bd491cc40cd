"""Simulated walks with one IMU above the ankle: one leg of the two-leg simulator."""

from dataclasses import replace
from typing import Any

from gaithost.events import Side, other_side
from gaithost.readers.join import one_leg
from gaithost.simulation import legs
from gaithost.simulation.legs import LegsWalk, Sensor
from gaithost.simulation.walk import recording_only

__all__ = ["Sensor", "generate", "simulate"]


def simulate(
    duration_s: float = 60.0, seed: int = 0, *, leg: Side = "left", sensor: Sensor | None = None, **options: Any
) -> LegsWalk:
    """The options are those of `legs.simulate`: gait, person, recovery, rate_hz, pauses, turns_s and stairs."""
    sensors: dict[str, Any] = {leg: sensor or Sensor(), other_side(leg): None}
    walk = legs.simulate(duration_s, seed, **sensors, **options)
    return replace(walk, recording=one_leg(walk.recording, leg))


generate = recording_only(simulate)
