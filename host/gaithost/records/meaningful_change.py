"""The published sizes of a change that matters. They exist for gait speed only; no other figure is judged."""

from typing import Literal

from gaithost.analysis.parameters import MACHINE_SPEED_NOTE
from gaithost.records.fields import View
from gaithost.records.tables import Json

ChangeSize = Literal["substantial", "meaningful", "small"]


class Threshold(View):
    size: ChangeSize
    change: float
    text: str
    source: str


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


def is_machine_speed(metric: Json) -> bool:
    """Set on a robotic walker or treadmill, so a change in it says nothing about the patient."""
    return MACHINE_SPEED_NOTE in metric.get("note", "")


def speed_change_size(name: str, change: float | None) -> ChangeSize | None:
    if name != "speed_m_s" or change is None:
        return None
    return next((threshold.size for threshold in SPEED_THRESHOLDS[::-1] if abs(change) >= threshold.change), "small")
