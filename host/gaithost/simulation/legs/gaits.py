"""The nine gaits of Leite et al. (2019) as rough numbers. They are caricatures for demos and tests, not norms."""

from dataclasses import astuple, dataclass, replace

import numpy as np

from gaithost.errors import UsageError
from gaithost.simulation.walk import gait_named


@dataclass(frozen=True)
class LegStyle:
    """How one shank moves. The rates are the sizes of its backward rotation in stance."""

    swing_share: float = 0.385
    strike_dps: float = 130.0
    plateau_dps: float = 35.0
    push_dps: float = 175.0
    lift_m: float = 0.11
    circumduction_deg: float = 3.0
    twist_deg: float = 7.0
    impact_g: float = 1.4


@dataclass(frozen=True)
class Gait:
    stride_time_s: float = 1.1
    stride_length_m: float = 1.32
    variability: float = 0.018
    left_step_share: float = 0.5
    """The part of a stride from the right heel strike to the left."""
    left: LegStyle = LegStyle()
    right: LegStyle = LegStyle()

    def mirrored(self) -> "Gait":
        return replace(self, left_step_share=1 - self.left_step_share, left=self.right, right=self.left)


def _symmetric(stride_time_s: float, stride_length_m: float, variability: float, leg: LegStyle) -> Gait:
    return Gait(stride_time_s, stride_length_m, variability, 0.5, leg, leg)


_HEMIPLEGIC_LEFT = Gait(
    1.6, 0.72, 0.045, 0.57, LegStyle(0.37, 55, 10, 75, 0.05, 12, 13, 0.6), LegStyle(0.25, 80, 13, 105, 0.08, 2, 5, 1.0)
)
_GLUTEUS_MAXIMUS_LEFT = Gait(
    1.3, 0.98, 0.03, 0.47, LegStyle(0.39, 165, 12, 120, 0.09, 3, 4, 2.0), LegStyle(0.33, 95, 28, 155, 0.10, 3, 7, 1.1)
)
GAITS = {
    "normal": Gait(),
    "very_slow": _symmetric(2.0, 0.75, 0.04, LegStyle(0.3, 50, 10, 85, 0.08, 2, 5, 0.5)),
    "parkinsonian": _symmetric(0.92, 0.48, 0.05, LegStyle(0.33, 55, 18, 100, 0.035, 1.5, 3, 0.5)),
    "hemiplegic_left": _HEMIPLEGIC_LEFT,
    "hemiplegic_right": _HEMIPLEGIC_LEFT.mirrored(),
    "equinus": _symmetric(1.05, 0.92, 0.03, LegStyle(0.42, 65, 16, 185, 0.16, 4, 11, 0.8)),
    "gluteus_maximus_left": _GLUTEUS_MAXIMUS_LEFT,
    "gluteus_maximus_right": _GLUTEUS_MAXIMUS_LEFT.mirrored(),
    "running": _symmetric(0.74, 2.0, 0.015, LegStyle(0.6, 260, 170, 330, 0.24, 4, 10, 4.0)),
}


def gait_of(name: str, person: int, recovery: float) -> Gait:
    """A named gait as one person walks it. `recovery` moves it towards normal; person 0 is the average one."""
    if not 0 <= recovery <= 1:
        raise UsageError(f"Recovery goes from 0 to 1, not {recovery}.")
    values = (1 - recovery) * _numbers(gait_named(name, GAITS)) + recovery * _numbers(GAITS["normal"])
    if person:
        random = np.random.default_rng([person, 1])
        leg_spread = np.array([0.02, 0.1, 0.1, 0.06, 0.1, 0.2, 0.2, 0.2])
        both_legs = np.tile(random.normal(0, leg_spread), 2) + random.normal(0, np.tile(leg_spread, 2) / 4)
        values *= np.exp(np.concatenate([random.normal(0, [0.05, 0.06, 0.15, 0.008]), both_legs]))
    stride_time_s, stride_length_m, variability, left_step_share, *legs = values.tolist()
    return Gait(stride_time_s, stride_length_m, variability, left_step_share, LegStyle(*legs[:8]), LegStyle(*legs[8:]))


def _numbers(gait: Gait) -> np.ndarray:
    return np.hstack(astuple(gait))
