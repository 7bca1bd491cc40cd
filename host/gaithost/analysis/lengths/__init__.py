"""Stride length, speed and shank range from one leg's IMU. The `ankle` and `legs` instruments both use it."""

from collections.abc import Mapping

from gaithost.analysis.lengths.pivot import ANYWHERE_ON_THE_SHANK, JUST_ABOVE_THE_ANKLE, Place
from gaithost.analysis.settings import Setting, number_between
from gaithost.options import Options

SENSOR_HEIGHT = Setting(
    "sensor_height_m",
    "How far above the ankle joint a sensor sits, from 0 to 1 m; by default it is fitted to the walk.",
    parse=number_between(0, 1),
)


def expected_place(sensor_settings: Mapping[str, object], options: Options) -> Place:
    """Where a sensor sits, from the settings that came with its samples and from what was given or judged."""
    if (height_m := options.settings["sensor_height_m"]) is not None:
        return Place(height_m, 0.0)
    if is_off_the_lower_leg(options):
        return Place(0.0, 0.0)  # No length is reported, but the classifier still tells stairs by the path.
    return JUST_ABOVE_THE_ANKLE if "board_id" in sensor_settings else ANYWHERE_ON_THE_SHANK


def is_off_the_lower_leg(options: Options) -> bool:
    """With a given height a thigh is treated as part of a straight leg."""
    return options.placement in ("thigh", "other") and options.settings["sensor_height_m"] is None
