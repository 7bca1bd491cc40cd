"""What the therapist can choose for force plates."""

import json
import re
from typing import Any

import numpy as np

from gaithost.analysis.settings import Setting

DEFAULT_GEOMETRY = [[ml, ap] for ap in (120.0, 0.0, -120.0) for ml in (50.0, 140.0)]
"""A nominal right plate: front to back, inner sensor before outer. No maker publishes theirs."""


def parse_geometry(given: Any) -> list[list[float]]:
    """Twelve (sideways, forward) positions, left plate first, from those or from the right plate's six."""
    if isinstance(given, str):
        given = json.loads(given) if given.lstrip().startswith("[") else [p.split(",") for p in given.split(";")]
    positions = np.array(given, dtype=np.float64)
    if positions.shape not in ((6, 2), (12, 2)) or not np.isfinite(positions).all():
        raise ValueError(given)
    both = positions if len(positions) == 12 else np.vstack([positions * [-1, 1], positions])
    if both[:6, 0].mean() >= both[6:, 0].mean():
        raise ValueError(given)
    return [[float(ml), float(ap)] for ml, ap in both]


def cycle_slice(text: str) -> slice:
    """The rows that a range such as `5-20`, `5-`, `7` or `last 8` stands for."""
    if last := re.fullmatch(r"last\s*([1-9]\d*)", text):
        return slice(-int(last[1]), None)
    numbers = re.fullmatch(r"([1-9]\d*)\s*(-)?\s*(?(2)([1-9]\d*)?)", text)
    if not numbers or (numbers[3] and int(numbers[3]) < int(numbers[1])):
        raise ValueError(text)
    stop = numbers[3] if numbers[2] else numbers[1]
    return slice(int(numbers[1]) - 1, int(stop) if stop else None)


def _cycle_range(given: Any) -> str:
    text = str(given).strip()
    cycle_slice(text)
    return text


def _cycle_number(given: Any) -> int:
    if not (float(given) >= 1 and float(given).is_integer()):
        raise ValueError(given)
    return int(float(given))


def _positive(given: Any) -> float:
    if not float(given) > 0:
        raise ValueError(given)
    return float(given)


SETTINGS = (
    Setting(
        "method",
        "How events are found: where each force leaves its swing level, or as in Spelitz's thesis.",
        "onset",
        choices=("onset", "thesis"),
    ),
    Setting("cycles", "The cycles to analyse, counted from 1: 5-20, 5-, 7 or last 8.", parse=_cycle_range),
    Setting(
        "after_from_cycle",
        "The first cycle after an instruction or a change, counted from 1, for the table of before and after.",
        parse=_cycle_number,
    ),
    Setting(
        "plate_geometry",
        "Where the right plate's six sensors are, in mm right of the machine's centre line and forward of the"
        " plate's centre: 50,120;140,120;... Give twelve, left plate first, if the left is not its mirror image.",
        parse=parse_geometry,
    ),
    Setting(
        "timing_limit_pct",
        "An instruction is given when an event is off by more than this percentage of the cycle (above zero).",
        8.0,
        parse=_positive,
    ),
    Setting(
        "force_difference_limit_pct",
        "An instruction is given when the stance or swing force difference exceeds this percentage (above zero).",
        20.0,
        parse=_positive,
    ),
    Setting(
        "swing_ratio_limit_pct",
        "An instruction is given when a foot's swing ratio exceeds this percentage (above zero).",
        10.0,
        parse=_positive,
    ),
)
