"""Names what is wrong with a signal, so that it is never taken for standing still."""

from dataclasses import dataclass, replace

from gaithost.analysis.quality.clipping import clipping
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.quality.flat import flat_channels, frozen_stretches, idle_sensors
from gaithost.analysis.quality.noise import only_noise, spikes
from gaithost.analysis.quality.sampling import empty_stretches, gaps, low_rate, too_short
from gaithost.analysis.quality.units import (
    acceleration_unit,
    angle_unit,
    force_sign,
    force_unit,
    machine_units,
    turn_rate_unit,
)
from gaithost.arrays import Span
from gaithost.events import other_side
from gaithost.recording import Recording
from gaithost.result import Metric, Result

# Each check sees the repairs of those before it.
_CHECKS = (
    too_short,
    low_rate,
    gaps,
    empty_stretches,
    acceleration_unit,
    angle_unit,
    spikes,
    turn_rate_unit,
    force_sign,
    force_unit,
    machine_units,
    flat_channels,
    idle_sensors,
    frozen_stretches,
    clipping,
    only_noise,
)


@dataclass(frozen=True, eq=False)
class Inspection:
    recording: Recording
    """Repaired where the fault is certain, with a warning for each fault."""
    findings: tuple[Finding, ...]

    @property
    def lost(self) -> list[Span]:
        """When steps could not be seen."""
        return [span for finding in self.findings for span in finding.lost]

    def qualified(self, result: Result) -> Result:
        """The result without the figures that a fault makes meaningless, such as 0 steps from a dead sensor."""
        metrics = dict(result.metrics)
        stepped = len(result.events) > 0 or bool("steps" in metrics and metrics["steps"].value)
        for finding in self.findings:
            if finding.hides_steps and (finding.side or not stepped):
                sound_leg = f"{other_side(finding.side)}_" if finding.side and stepped else ()
                for name, metric in metrics.items():
                    if not name.startswith(sound_leg):
                        metrics[name] = Metric.unknown(metric.unit, finding.hides_steps)
        return replace(result, metrics=metrics)


def inspected(recording: Recording) -> Inspection:
    findings: list[Finding] = []
    for check in _CHECKS if len(recording.time_s) > 1 else ():
        for finding in list(check(recording)):
            findings.append(finding)
            channels = {**recording.channels, **finding.repairs}
            recording = replace(
                recording,
                channels={name: values for name, values in channels.items() if values is not None},
                warnings=(*recording.warnings, finding.warning),
            )
    return Inspection(recording, tuple(findings))


def checked(recording: Recording) -> Recording:
    """The recording with its certain faults repaired, and a warning for each fault found."""
    return inspected(recording).recording
