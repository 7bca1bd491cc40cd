"""The settings that describe a walker, the same on the board and on the laptop."""

from gaitcore.walker.balance import Frame

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FRAME_SETTINGS: "dict[str, tuple[float, float, float]]" = {
    "front_width_mm": (510, 200, 1000),
    "rear_width_mm": (530, 200, 1000),
    "frame_length_mm": (450, 200, 1000),
    "frame_kg": (2.5, 1, 15),
    "cell_capacity_kg": (20, 5, 300),
}
"""Default, least and greatest value."""


def frame_of(settings: "dict[str, Any]") -> Frame:
    return Frame(
        round(settings["front_width_mm"]),
        round(settings["rear_width_mm"]),
        round(settings["frame_length_mm"]),
        round(1000 * settings["frame_kg"]),
    )
