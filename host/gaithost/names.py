"""Names carry their units, so a metric's or column's unit and its label for people both come from its name."""

_UNITS = {
    "_m_s": "m/s", "_spm": "steps/min", "_bpm": "bpm", "_dps": "deg/s", "_deg": "deg", "_pct": "%", "_min": "min",
    "_mm": "mm", "_kg": "kg", "_hz": "Hz", "_ms": "ms", "_m": "m", "_n": "N", "_s": "s",
}  # fmt: skip
_WORDS = {
    "si": "symmetry index", "sa": "symmetry angle", "ga": "gait asymmetry", "sr": "symmetry ratio",
    "cv": "variability", "sd": "SD", "hs": "heel strike", "ap": "front-back", "ml": "sideways",
    "cop": "centre of pressure",
}  # fmt: skip
_LABELS = {
    "cue_pct": "Vibration level",
    "cued_min": "Cued time",
    "frame_load_pct": "Body weight on the frame",
    # Each of these has a twin in percent, from which its label must differ.
    "single_support_s": "Single support time",
    "double_support_s": "Double support time",
    "good_steps": "Number of good steps",
}


def unit_of(name: str) -> str:
    return _UNITS.get(_suffix(name), "")


def label_of(name: str) -> str:
    """`left_stride_time_cv_pct` is "Left stride time variability"."""
    side, _, rest = name.partition("_")
    if side in ("left", "right") and rest in _LABELS:
        return f"{side.capitalize()} {_LABELS[rest].lower()}"
    text = " ".join(_WORDS.get(word, word) for word in name.removesuffix(_suffix(name)).split("_"))
    return _LABELS.get(name) or text[:1].upper() + text[1:]


def imu_channels(side: str | None = None) -> tuple[list[str], list[str]]:
    """The gyro's and the accelerometer's channels, x to z: of one leg's sensor, or of the only one."""
    prefix = f"{side}_" if side else ""
    return [f"{prefix}gyro_{axis}_dps" for axis in "xyz"], [f"{prefix}acc_{axis}_g" for axis in "xyz"]


def _suffix(name: str) -> str:
    return next((suffix for suffix in _UNITS if name.endswith(suffix)), "")
