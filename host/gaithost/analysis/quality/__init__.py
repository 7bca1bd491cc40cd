"""Doubts the signal as a whole, so that a fault is never taken for a walk or for standing still."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from gaithost.analysis.quality.clipping import clipping
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.quality.flat import flat_channels, frozen_stretches, idle_sensors
from gaithost.analysis.quality.gyro_scale import gyro_scale
from gaithost.analysis.quality.noise import angle_flips, only_noise, spikes
from gaithost.analysis.quality.sampling import assumed_rate, empty_stretches, gaps, lost_samples, low_rate, too_short
from gaithost.analysis.quality.units import acceleration_unit, angle_unit, force_sign, force_unit, machine_units
from gaithost.analysis.quality.wrapping import wrap_around
from gaithost.arrays import Span
from gaithost.events import Side
from gaithost.recording import Recording

Check = Callable[[Recording], Iterator[Finding]]

# Each check sees the repairs of those before it.
_CHECKS: tuple[Check, ...] = (
    too_short,
    assumed_rate,
    low_rate,
    gaps,
    lost_samples,
    empty_stretches,
    acceleration_unit,
    angle_flips,
    angle_unit,
    spikes,
    wrap_around,
    gyro_scale,
    force_sign,
    force_unit,
    machine_units,
    flat_channels,
    idle_sensors,
    frozen_stretches,
    clipping,
    only_noise,
)
# Joining two files resamples one, which would hide these faults. So each file is checked for them before.
_OF_OWN_SAMPLES = (
    assumed_rate, low_rate, lost_samples, acceleration_unit, spikes, wrap_around, gyro_scale, clipping, only_noise,
)  # fmt: skip
CARRIED = "findings"
"""The setting of a joined recording that holds what was found in its files."""


@dataclass(frozen=True, eq=False)
class Inspection:
    recording: Recording
    """Repaired where the fault is certain, with a warning for each fault."""
    findings: tuple[Finding, ...]

    @property
    def lost(self) -> list[Span]:
        """When steps could not be seen."""
        return [span for finding in self.findings for span in finding.lost]


def inspected(recording: Recording) -> Inspection:
    if CARRIED not in recording.settings:
        return _inspected(recording, _CHECKS)
    inspection = _inspected(recording, [check for check in _CHECKS if check not in _OF_OWN_SAMPLES])
    carried = (Finding(**fields) for fields in recording.settings[CARRIED])
    return replace(inspection, findings=(*carried, *inspection.findings))


def checked(recording: Recording) -> Recording:
    """The recording with its certain faults repaired, and a warning for each fault found."""
    return inspected(recording).recording


def checked_for_joining(recording: Recording, side: Side) -> tuple[Recording, list[Mapping[str, Any]]]:
    """One leg's file with its repairs and its warnings under the leg's name, and its findings as JSON."""
    inspection, leg = _inspected(recording, _OF_OWN_SAMPLES), f"{side.capitalize()} sensor: "
    kept = ("reason", "doubts", "voids", "hides_steps")
    findings: list[Mapping[str, Any]] = [
        {"warning": finding.warning and leg + finding.warning, "side": side}
        | {name: getattr(finding, name) for name in kept}
        for finding in inspection.findings
    ]
    return replace(inspection.recording, warnings=tuple(leg + text for text in inspection.recording.warnings)), findings


def _inspected(recording: Recording, checks: Iterable[Check]) -> Inspection:
    findings: list[Finding] = []
    for check in checks if len(recording.time_s) > 1 else ():
        for finding in list(check(recording)):
            findings.append(replace(finding, repairs={}))
            channels = {**recording.channels, **finding.repairs}
            recording = replace(
                recording,
                channels={name: values for name, values in channels.items() if values is not None},
                warnings=(*recording.warnings, finding.warning) if finding.warning else recording.warnings,
            )
    return Inspection(recording, tuple(findings))
