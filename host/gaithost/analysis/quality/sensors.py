"""A recording's channels, grouped into the sensors that the checks look at."""

from dataclasses import dataclass

from gaithost.events import SIDES, Side, other_side
from gaithost.recording import Recording


@dataclass(frozen=True)
class Sensor:
    """Channels that fail together."""

    title: str
    kind: str
    names: tuple[str, ...]
    side: Side | None = None
    witnesses: tuple[str, ...] = ()
    """Other channels that move whenever this sensor should."""


def step_sensors(recording: Recording) -> list[Sensor]:
    """The sensors that steps are found from. The walker's cells may rightly be flat, so they stand apart."""
    sensors = []
    if recording.instrument == "ankle":
        sensors.append(Sensor("gyroscope", "gyro", _named(recording, "gyro_"), witnesses=_named(recording, "acc_")))
    for side in SIDES:
        other = other_side(side)
        if recording.instrument == "legs":
            names, witnesses = _named(recording, f"{side}_gyro_"), _named(recording, f"{side}_acc_", f"{other}_gyro_")
            sensors.append(Sensor(f"{side} gyroscope", "gyro", names, side, witnesses))
        elif recording.instrument == "hips":
            names, witnesses = _named(recording, f"{side}_hip_"), _named(recording, f"{other}_hip_")
            sensors.append(Sensor(f"{side} hip angle", "hip", names, side, witnesses))
        elif recording.instrument == "plates":
            names, witnesses = (
                _named(recording, f"{leg}_force_") or _named(recording, f"{leg}_sensor") for leg in (side, other)
            )
            sensors.append(Sensor(f"{side} force", "force", names, side, witnesses))
    return [sensor for sensor in sensors if sensor.names]


def gyroscopes(recording: Recording) -> list[Sensor]:
    """The gyroscopes that are worn on a leg."""
    return [sensor for sensor in step_sensors(recording) if sensor.kind == "gyro"]


def load_cells(recording: Recording) -> list[Sensor]:
    """The walker's four load cells, as one sensor."""
    cells = Sensor("force", "force", _named(recording, "leg"), witnesses=_named(recording, "acc_"))
    return [cells] if recording.instrument == "walker" and cells.names else []


def accelerometers(recording: Recording) -> list[Sensor]:
    every = [Sensor("accelerometer", "acc", _named(recording, "acc_"))]
    every += [Sensor(f"{side} accelerometer", "acc", _named(recording, f"{side}_acc_"), side) for side in SIDES]
    return [sensor for sensor in every if sensor.names]


def _named(recording: Recording, *starts: str) -> tuple[str, ...]:
    return tuple(name for name in recording.channels if name.startswith(starts))
