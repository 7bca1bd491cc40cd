"""Which figures rest on what, as patterns that are searched in their names."""

ALL = r"^(?!cue|body_weight|weight_support|heart_rate)"
"""All that comes from the walk."""
PHASES = r"stance_(time|pct)|swing_(time|pct|ratio)|(single|double)_support|toe_off|timing_error"
BETWEEN_LEGS = r"step_time|(single|double)_support"
COUNTS = r"(^|_)steps$|walking_time|^bouts|^turns|distance"
TIMES = r"_s$|cadence"
VARIABILITY = r"_cv_pct|variability"
LENGTHS = r"length|speed|distance|lift_mm|path_"
ANGLES = r"_deg$|range_of_motion|shank_range"
ROTATIONS = rf"{ANGLES}|swing_rate|^turns"
FORCES = r"force|swing_ratio|support_ratio|body_weight|intersection|balance|load"
VERDICTS = r"good_steps|bad_steps|aborted|failures|coordination|balance"
"""The walker's verdicts on its steps."""


def either(*patterns: str) -> str:
    return "|".join(patterns)
