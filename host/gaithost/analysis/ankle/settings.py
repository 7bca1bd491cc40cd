"""What the therapist can choose for the ankle sensor."""

from gaithost.analysis.lengths import SENSOR_HEIGHT
from gaithost.analysis.settings import Setting

SETTINGS = (
    Setting(
        "events",
        "Where events come from: the raw signal wherever there is one, or the board's own log throughout.",
        "signal",
        ("signal", "board"),
    ),
    SENSOR_HEIGHT,
)
