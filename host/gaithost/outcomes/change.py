"""The published sizes of a change that matters. They exist for gait speed only; no other figure is judged."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import trunc
from typing import Any, Literal

from gaithost.analysis.parameters import MACHINE_SPEED_NOTE
from gaithost.reports.summary import number_text

ChangeSize = Literal["substantial", "meaningful", "small"]


@dataclass(frozen=True)
class Threshold:
    size: ChangeSize
    change: float
    text: str
    source: str


@dataclass(frozen=True)
class Change:
    change: float | None
    change_text: str
    change_size: ChangeSize | None
    """Only speed has published thresholds. The size holds for a loss as for a gain."""
    verdict: str
    """The size and the direction in words."""


SPEED_THRESHOLDS = (
    Threshold(
        size="meaningful",
        change=0.05,
        text="Small but meaningful, in older adults and subacute stroke",
        source="Perera et al. 2006",
    ),
    Threshold(
        size="substantial",
        change=0.10,
        text="Substantial in older adults and subacute stroke; clinically important after hip fracture",
        source="Perera et al. 2006; Palombaro et al. 2006",
    ),
)


def is_machine_speed(metric: Mapping[str, Any]) -> bool:
    """Set on a robotic walker or treadmill, so a change in it says nothing about the patient."""
    return MACHINE_SPEED_NOTE in metric.get("note", "")


def change_of(name: str, unit: str, change: float | None, is_judged: bool = True) -> Change:
    if change is None:
        return Change(change=None, change_text="", change_size=None, verdict="")
    size, text, verdict = speed_change_size(name, change) if is_judged else None, number_text(change, unit), ""
    if size:
        verdict = "less than meaningful" if size == "small" else f"{size} {'gain' if change > 0 else 'loss'}"
        if size != speed_change_size(name, float(text.replace(",", ""))):
            text = (
                f"{trunc(round(1000 * change, 2)) / 1000:.3f}"  # Rounded, it would seem to reach a size that it misses.
            )
    sign = "+" if change > 0 and text.strip("0.") else ""
    return Change(change=change, change_text=sign + text, change_size=size, verdict=verdict)


def speed_change_size(name: str, change: float | None) -> ChangeSize | None:
    if name != "speed_m_s" or change is None:
        return None
    return next((threshold.size for threshold in SPEED_THRESHOLDS[::-1] if abs(change) >= threshold.change), "small")
