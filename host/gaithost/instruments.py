"""The table of instruments. It imports nothing heavy: each instrument's modules load when they are needed.

An instrument called NAME has `gaithost.analysis.NAME` with `analyze(recording, options)` and `SETTINGS`,
`gaithost.reports.charts.NAME` with `charts(recording, result)`, and `gaithost.simulation.NAME` with
`simulate(duration_s, seed, recovery=...)` and `generate`, which gives only the recording.
"""

from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Literal

from gaithost.errors import UsageError


@dataclass(frozen=True)
class Instrument:
    name: str
    title: str
    headline: tuple[str, str, str]
    """The metrics shown first."""
    firmware: str | None
    """The firmware that its boards run, or None for a third-party machine."""

    def module(self, stage: Literal["analysis", "reports.charts", "simulation"]) -> ModuleType:
        return import_module(f"gaithost.{stage}.{self.name}")


INSTRUMENTS = {
    instrument.name: instrument
    for instrument in (
        Instrument("ankle", "Ankle cue", ("steps", "cadence_spm", "stance_pct"), "ankle"),
        Instrument("hips", "Robotic walker hips", ("speed_m_s", "cadence_spm", "range_of_motion_deg"), "hips"),
        Instrument("walker", "Smart walker", ("good_steps_pct", "balance_pct", "coordination_pct"), "walker"),
        Instrument("legs", "Two leg sensors", ("speed_m_s", "cadence_spm", "swing_time_si_pct"), "ankle"),
        Instrument("plates", "Force plates", ("cadence_spm", "force_difference_pct", "stance_time_si_pct"), None),
    )
}


def instrument_named(name: str) -> Instrument:
    if name not in INSTRUMENTS:
        raise UsageError(f"There is no instrument called {name!r}. Choose from {', '.join(INSTRUMENTS)}.")
    return INSTRUMENTS[name]
