"""Stride length, speed and shank range from one leg's IMU. The `ankle` and `legs` instruments both use it."""

from collections.abc import Mapping

from gaithost.analysis.lengths.pivot import ANYWHERE_ON_THE_SHANK, JUST_ABOVE_THE_ANKLE, Place
from gaithost.analysis.settings import Setting, number_between

SENSOR_HEIGHT = Setting(
    "sensor_height_m",
    "How far above the ankle joint a sensor sits, from 0 to 1 m; by default it is fitted to the walk.",
    parse=number_between(0, 1),
)


def expected_place(sensor_settings: Mapping[str, object], height_m: float | None) -> Place:
    """Where a sensor sits, from the settings that came with its samples and from the height that was given."""
    if height_m is not None:
        return Place(height_m, 0.0)
    return JUST_ABOVE_THE_ANKLE if "board_id" in sensor_settings else ANYWHERE_ON_THE_SHANK
