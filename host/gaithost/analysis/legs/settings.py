"""What the therapist can choose for two leg sensors."""

from gaithost.analysis.settings import Setting, number_between

SETTINGS = (
    Setting(
        "in_step", "Whether both sensors are on one clock; auto judges by the walk.", "auto", ("auto", "yes", "no")
    ),
    Setting(
        "sensor_height_m",
        "How far above the ankle joint the sensors sit, from 0 to 1 m; by default it is fitted to the walk.",
        parse=number_between(0, 1),
    ),
)
