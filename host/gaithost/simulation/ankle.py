"""Simulated walks with one IMU above the ankle: one leg of the two-leg simulator."""

from dataclasses import replace
from typing import Any

from gaithost.events import Side, other_side
from gaithost.recording import Recording
from gaithost.simulation import legs
from gaithost.simulation.legs import Sensor, SimulatedWalk

__all__ = ["Sensor", "generate", "simulate"]


def simulate(
    duration_s: float = 60.0, seed: int = 0, *, leg: Side = "left", sensor: Sensor | None = None, **options: Any
) -> SimulatedWalk:
    """The options are those of `legs.simulate`: gait, person, recovery, rate_hz, pauses and turns_s."""
    sensors: dict[str, Any] = {leg: sensor or Sensor(), other_side(leg): None}
    walk = legs.simulate(duration_s, seed, **sensors, **options)
    channels = {name.removeprefix(f"{leg}_"): values for name, values in walk.recording.channels.items()}
    return replace(walk, recording=replace(walk.recording, instrument="ankle", channels=channels, leg=leg))


def generate(duration_s: float = 60.0, seed: int = 0, **options: Any) -> Recording:
    """The recording of `simulate`, which has the options."""
    return simulate(duration_s, seed, **options).recording
