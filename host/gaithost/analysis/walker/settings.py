"""What the therapist can choose for the smart walker."""

from collections.abc import Callable
from math import isfinite
from typing import Any

from gaitcore.walker.settings import FRAME_SETTINGS
from gaithost.analysis.settings import Setting, number_between


def _bounded(name: str, meaning: str) -> Setting:
    default, low, high = FRAME_SETTINGS[name]
    text = f"{meaning}, from {low:g} to {high:g}: the board's own, or else {default:g}."
    return Setting(name, text, parse=number_between(low, high))


def _numbers(count: int) -> Callable[[Any], list[float]]:
    def parse(given: Any) -> list[float]:
        numbers = [float(part) for part in (given.split(",") if isinstance(given, str) else given)]
        if len(numbers) != count or not all(map(isfinite, numbers)):
            raise ValueError
        return numbers

    return parse


SETTINGS = (
    _bounded("front_width_mm", "Distance between the front legs"),
    _bounded("rear_width_mm", "Distance between the rear legs"),
    _bounded("frame_length_mm", "Distance from the front to the rear legs"),
    _bounded("frame_kg", "Weight of the frame"),
    _bounded("cell_capacity_kg", "Rated load of one cell"),
    Setting("cell_offsets_n", "What the four cells read with no load at all, such as 0,1.5,-2,0.", parse=_numbers(4)),
    Setting("compass_offset_ut", "The frame's own magnetic field along x, y and z, such as 4,-2,0.", parse=_numbers(3)),
)
