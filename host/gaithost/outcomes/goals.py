"""What a goal can be set for, and whether it is reached."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from gaithost.analysis.quality.limits import SPEED_M_S
from gaithost.outcomes.walking_tests import PROTOCOLS

State = Literal["reached", "open", "overdue"]
DAILY_STEPS = "daily_steps"


@dataclass(frozen=True)
class Aim:
    label: str
    unit: str
    most: float
    """A larger target is a slip of the finger, or another unit."""
    lower_is_better: bool = False


AIMS = {
    DAILY_STEPS: Aim("Steps a day", "steps", 50_000),
    "10m": Aim(PROTOCOLS["10m"].title, "m/s", SPEED_M_S.high),
    "4m": Aim(PROTOCOLS["4m"].title, "m/s", SPEED_M_S.high),
    "tug": Aim(PROTOCOLS["tug"].title, "s", 600, lower_is_better=True),
    "2min": Aim(PROTOCOLS["2min"].title, "m", 420),
    "6min": Aim(PROTOCOLS["6min"].title, "m", 1260),
    "speed_m_s": Aim("Speed by the sensors", "m/s", SPEED_M_S.high),
    "cadence_spm": Aim("Cadence", "steps/min", 200),
    "good_steps_pct": Aim("Good steps with the frame", "%", 100),
    "weight_support_pct": Aim("Weight support", "%", 100, lower_is_better=True),
}


def goal_state(measure: str, target: float, due_on: date, latest: float | None, today: date) -> State:
    if latest is not None and (latest <= target if AIMS[measure].lower_is_better else latest >= target):
        return "reached"
    return "overdue" if due_on < today else "open"
