"""What a check reports, and the sensors that it looks at."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from gaithost.analysis.spans import total_s
from gaithost.analysis.windows import sparse_step
from gaithost.arrays import Floats, Span
from gaithost.events import SIDES, Side, other_side
from gaithost.recording import Recording


@dataclass(frozen=True, eq=False)
class Finding:
    warning: str
    repairs: Mapping[str, Floats | None] = field(default_factory=dict)
    """Channels to replace, or with None to drop."""
    hides_steps: str | None = None
    """The reason to give for null figures, if steps would not show in such a signal."""
    side: Side | None = None
    """The one leg that is lost, of two."""
    lost: Sequence[Span] = ()
    """When steps could not be seen."""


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


def load_cells(recording: Recording) -> list[Sensor]:
    """The walker's four, as one sensor."""
    cells = Sensor("force", "force", _named(recording, "leg"), witnesses=_named(recording, "acc_"))
    return [cells] if recording.instrument == "walker" and cells.names else []


def accelerometers(recording: Recording) -> list[Sensor]:
    every = [Sensor("accelerometer", "acc", _named(recording, "acc_"))]
    every += [Sensor(f"{side} accelerometer", "acc", _named(recording, f"{side}_acc_"), side) for side in SIDES]
    return [sensor for sensor in every if sensor.names]


def extent(values: Floats) -> tuple[float, float]:
    """The lowest and the highest value, which are NaN only if none is known."""
    return float(np.fmin.reduce(values)), float(np.fmax.reduce(values))


def sample_of(values: Floats) -> Floats:
    """Enough of the known values for a percentile."""
    some = values[:: sparse_step(len(values))]
    some = some[np.isfinite(some)]
    return some if len(some) else np.zeros(1)


def usual_range(values: Floats) -> tuple[float, float]:
    """Without the lowest and the highest percent."""
    low, high = np.percentile(sample_of(values), [1, 99])
    return float(low), float(high)


def sum_of(recording: Recording, names: Iterable[str]) -> Floats:
    """At enough of the samples for a percentile."""
    return np.asarray(np.sum([recording.channels[name][:: sparse_step(len(recording.time_s))] for name in names], 0))


def when(spans: Sequence[Span]) -> str:
    listed = ", ".join(f"{start_s:.1f} to {end_s:.1f} s" for start_s, end_s in spans[:3])
    return listed + (f" and {len(spans) - 3} more ({total_s(spans):.1f} s in all)" if len(spans) > 3 else "")


def scaled(recording: Recording, names: Iterable[str], factor: float) -> dict[str, Floats]:
    return {name: recording.channels[name] * factor for name in names}


def _named(recording: Recording, *starts: str) -> tuple[str, ...]:
    return tuple(name for name in recording.channels if name.startswith(starts))
