"""What the therapist can choose for the hips."""

from gaithost.analysis.hips.flexion import SIGNS
from gaithost.analysis.hips.travel import SPEED_PRESETS_M_S
from gaithost.analysis.settings import Setting

SETTINGS = (
    Setting("flexion", "The sign of hip flexion in the file.", "auto", ("auto", *SIGNS)),
    Setting("speed", "The SWalker's speed preset: 0.058, 0.225 or 0.4 m/s.", None, tuple(SPEED_PRESETS_M_S)),
)
