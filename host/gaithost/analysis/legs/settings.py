"""What the therapist can choose for two leg sensors."""

from gaithost.analysis.lengths import SENSOR_HEIGHT
from gaithost.analysis.settings import Setting

SETTINGS = (
    Setting("in_step", "Whether both sensors are on one clock.", "auto", ("auto", "yes", "no")),
    SENSOR_HEIGHT,
)
