"""A recording's channels as even, gapless signals of the two feet. The first axis of a pair is left, then right."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from gaithost.analysis.plates.pressure import centre_of_pressure, pressure_point
from gaithost.analysis.plates.settings import DEFAULT_GEOMETRY, parse_geometry
from gaithost.analysis.signal import longest_bridge_s, lowpass, sampled, stretches
from gaithost.analysis.spans import runs, united
from gaithost.arrays import Floats, Span
from gaithost.errors import InputError
from gaithost.events import SIDES
from gaithost.recording import Recording

CONTACT_N = 20.0
"""The customary force at which a free foot counts as down."""
FORCES = [f"{side}_force_n" for side in SIDES]
SENSORS = [[f"{side}_sensor{number}_n" for number in range(1, 7)] for side in SIDES]
_POINTS = [[f"{side}_cop_{axis}_mm" for axis in ("ml", "ap")] for side in SIDES]
_PLATES = [f"{side}_plate_mm" for side in SIDES]
_FASTEST_HZ = 250.0
_NARROWEST_STANCE_MM = 30.0
_LEAST_PLATE_TRAVEL_MM = 50.0
_LONGEST_DWELL_S = 2.0


@dataclass(frozen=True, eq=False)
class Loads:
    """One stretch without a gap. What the recording lacks is None."""

    time_s: Floats
    rate_hz: float
    force_n: Floats
    points_mm: Floats
    """Each foot's pressure point with the plates held still, as [foot, axis, sample]."""
    has_points: bool
    """False where no pressure points were measured, and the feet's centres stand in for them."""
    plate_mm: Floats | None
    support_n: Floats | None
    machine_pct: Floats | None
    """The machine's cycle, counting on past 100."""
    plates_lost: tuple[Span, ...] = ()
    """When a plate's position is missing or stands still."""

    @cached_property
    def moving_points_mm(self) -> Floats:
        if self.plate_mm is None:
            return self.points_mm
        return np.stack([self.points_mm[:, 0], self.points_mm[:, 1] + self.plate_mm], axis=1)

    @cached_property
    def static_cop_mm(self) -> Floats:
        return centre_of_pressure(self.force_n, self.points_mm)

    @cached_property
    def dynamic_cop_mm(self) -> Floats:
        return self.static_cop_mm if self.plate_mm is None else centre_of_pressure(self.force_n, self.moving_points_mm)

    @property
    def has_gaitogram(self) -> bool:
        """Whether anything tells how far forward the load acts."""
        return self.has_points or self.plate_mm is not None

    @property
    def total_n(self) -> Floats:
        """All that carries the patient: both plates and the harness."""
        return np.asarray(self.force_n.sum(axis=0) + (0 if self.support_n is None else self.support_n))

    def at(self, values: Floats, time_s: Floats) -> Floats:
        """Signals of this stretch at any array of times."""
        return sampled(self.time_s, values, time_s)


def sensor_positions(recording: Recording, given: Any) -> Floats:
    """[foot, sensor, axis], from the setting, or else from the recording, or else nominal."""
    try:
        geometry = parse_geometry(given or recording.settings.get("plate_geometry") or DEFAULT_GEOMETRY)
    except (ValueError, TypeError) as error:
        raise InputError("The recording's plate geometry is not valid: set plate_geometry.") from error
    return np.array(geometry).reshape(2, 6, 2)


def uses_sensors(recording: Recording) -> bool:
    """Whether the pressure points come from single sensors, and so rest on the plate geometry."""
    return recording.has(*SENSORS[0], *SENSORS[1]) and not recording.has(*_POINTS[0], *_POINTS[1])


def read_loads(recording: Recording, positions_mm: Floats) -> list[Loads]:
    rate_hz = recording.rate_hz
    forces = {name: _force_n(recording, name, sensors) for name, sensors in zip(FORCES, SENSORS, strict=True)}
    if rate_hz is None:
        return []
    points_mm = _points_mm(recording, list(forces.values()), positions_mm)
    plates_mm = _filled(recording, *_PLATES)
    if plates_mm is not None and np.ptp(plates_mm[0] - plates_mm[1]) < _LEAST_PLATE_TRAVEL_MM:
        plates_mm = None
    support_n, machine_pct = _filled(recording, "support_n"), _machine_pct(recording)
    plates_lost = () if plates_mm is None else _plates_lost(recording, rate_hz)
    found = []
    for stretch in stretches(replace(recording, channels=forces), FORCES):
        skip = int(np.ceil(stretch.rate_hz / _FASTEST_HZ - 1e-6))
        force_n = stretch.values if skip == 1 else lowpass(stretch.values, stretch.rate_hz, _FASTEST_HZ / 4)[:, ::skip]
        time_s = stretch.time_s[::skip]
        even = partial(sampled, recording.time_s, at_s=time_s)
        centres_mm = np.broadcast_to(positions_mm.mean(axis=1)[:, :, None], (2, 2, len(time_s)))
        found.append(
            Loads(
                time_s,
                stretch.rate_hz / skip,
                force_n,
                centres_mm if points_mm is None else even(points_mm),
                points_mm is not None,
                None if plates_mm is None else even(plates_mm),
                None if support_n is None else even(support_n[0]),
                None if machine_pct is None else even(machine_pct),
                plates_lost,
            )
        )
    return found


def _force_n(recording: Recording, name: str, sensors: list[str]) -> Floats:
    if recording.has(name):
        return recording.channels[name]
    if not recording.has(*sensors):
        raise InputError(f"Force plates need the column {name}, or all of {sensors[0]} to {sensors[-1]}.")
    return np.asarray(np.sum([recording.channels[sensor] for sensor in sensors], axis=0))


def _points_mm(recording: Recording, forces_n: list[Floats], positions_mm: Floats) -> Floats | None:
    if uses_sensors(recording):
        feet = [_filled(recording, *names) for names in SENSORS]
        points = [pressure_point(foot, at) for foot, at in zip(feet, positions_mm, strict=True) if foot is not None]
        return np.array(points) if len(points) == 2 else None
    if not recording.has(*_POINTS[0], *_POINTS[1]):
        return None
    # A plate's own pressure point is noise while it bears next to nothing.
    borne = {
        name: np.where(force_n > CONTACT_N, recording.channels[name], np.nan)
        for names, force_n in zip(_POINTS, forces_n, strict=True)
        for name in names
    }
    filled = _filled(replace(recording, channels=borne), *borne)
    if filled is None:
        return None
    points_mm = filled.reshape(2, 2, -1)
    if np.mean(points_mm[1, 0] - points_mm[0, 0]) < _NARROWEST_STANCE_MM:  # Insoles: each has its own origin.
        points_mm[:, 0] += positions_mm[:, :, :1].mean(axis=1)
    return points_mm


def _plates_lost(recording: Recording, rate_hz: float) -> tuple[Span, ...]:
    time_s = recording.time_s
    spans: list[Span] = []
    for name in _PLATES:
        moves_mm = np.diff(recording.channels[name])
        for lost, longest_s in ((np.isnan(moves_mm), longest_bridge_s(rate_hz)), (moves_mm == 0, _LONGEST_DWELL_S)):
            starts_s, ends_s = time_s[np.array(runs(lost))]
            long = ends_s - starts_s > longest_s
            spans += zip(starts_s[long], ends_s[long], strict=True)
    return united(spans)


def _machine_pct(recording: Recording) -> Floats | None:
    wrapped = recording.channels.get("machine_cycle_pct")
    if wrapped is None or np.count_nonzero(known := np.isfinite(wrapped)) < 2:
        return None
    return np.interp(recording.time_s, recording.time_s[known], np.unwrap(wrapped[known], period=100))


def _filled(recording: Recording, *names: str) -> Floats | None:
    """Optional channels as rows with their holes bridged, or None if one is absent or empty."""
    if not recording.has(*names):
        return None
    rows = np.array([recording.channels[name] for name in names])
    for row, known in zip(rows, np.isfinite(rows), strict=True):
        if not known.any():
            return None
        row[~known] = np.interp(recording.time_s[~known], recording.time_s[known], row[known])
    return rows
