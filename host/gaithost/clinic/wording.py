"""Errors and warnings in a therapist's words.

The command line shares these sentences, and its user needs the flags and names in them. `for_pages` rewords them on
their way to a page or a report, and a test tries it on every sentence in the source.
"""

import re
from typing import Annotated

from pydantic import PlainSerializer

SETTING_TITLES = {
    "events": "Steps are taken from",
    "sensor_height_m": "Sensor’s height (m)",
    "flexion": "Sign of hip flexion",
    "speed": "Walker’s speed",
    "in_step": "Sensors share a clock",
    "method": "Events are found",
    "cycles": "Cycles",
    "after_from_cycle": "“After” starts at cycle",
    "plate_geometry": "Sensor positions",
    "timing_limit_pct": "Timing limit (%)",
    "force_difference_limit_pct": "Force difference limit (%)",
    "swing_ratio_limit_pct": "Swing ratio limit (%)",
    "front_width_mm": "Front width (mm)",
    "rear_width_mm": "Rear width (mm)",
    "frame_length_mm": "Frame length (mm)",
    "frame_kg": "Frame weight (kg)",
    "cell_capacity_kg": "Cell capacity (kg)",
    "cell_offsets_n": "Cell offsets (N)",
    "compass_offset_ut": "Compass offset (µT)",
}
CHOICE_WORDS = {
    "auto": "worked out from the walk",
    "signal": "the raw signal",
    "board": "the device’s own log",
    "onset": "where the force leaves its swing level",
    "thesis": "as in Spelitz’s thesis",
    "left-negative": "negative on the left only",
    "right-negative": "negative on the right only",
}
_NAMES = {name: f"“{title}”" for name, title in SETTING_TITLES.items() if "_" in name} | {
    "vibration_pct": "the vibration level",
    "weight_kg": "the weight",
    "distance_m": "the distance",
    "speed_m_s": "the speed",
    "rate_hz": "the rate",
    "start_s": "the start",
    "end_s": "the end",
    "time_s": "time",
}
_SIGNALS = {"gyro": "gyroscope", "acc": "accelerometer", "mag": "compass"}
_ADVICE = (
    # The import page has its own way to name columns. A sentence ends at a full stop before a capital.
    (r"\s*\b[A-Z](?:(?!\. [A-Z]).)*--columns(?:(?!\. [A-Z]).)*(?:\.|$)", ""),
    (r" \(on the command line, with --port\)", ""),
    (r", or name its port with --port", ""),
    (r",? (?:and )?find (?:its|the board's) port with `gaithost device list`", " press Find devices under Devices"),
    (r"(?<=cable) press Find", ", and press Find"),
    (r"choose --port .*", "unplug all but one."),
    (r"choose (?:the one on the label with )?--id .*", "choose one under Devices."),
    (r"run `gaithost device pair[^`]*`", "pair it under Devices"),
    (r"run `gaithost flash`", "have its firmware installed again"),
    (r"check its sensor with `gaithost device status`", "press Check on it under Devices"),
    (r"run `gaithost device set --leg left`.*", "choose each one’s leg in its settings."),
    (r"that `gaithost device download` wrote", "that was downloaded from a device"),
    (r"make one with `gaithost classifier train`", "train one under Gait types"),
    (r"record with `gaithost device record` to replay", "use Record a walk"),
    (r", or with `gaithost user add`", ""),
    (r"a recording of `([^`]+)`", r"a recording of \1"),
    (r"\bset (plate_geometry|cell_capacity_kg)\b", r"give \1 under More, Analysis settings"),
)


def for_pages(sentence: str) -> str:
    told = sentence
    for pattern, advice in _ADVICE:
        told = re.sub(pattern, advice, told)
    # A name in quotes or in a file's name is the user's own, and stays.
    told = re.sub(r"(?<![\w'\"“/.-])[a-z][a-z0-9]*(?:_[a-z0-9]+)+(?![\w'\"”/-]|\.\w)", _in_words, told)
    return told[:1].upper() + told[1:] if re.match(r"[a-z]+_", sentence) and told[:4] != sentence[:4] else told


def counted(count: int, noun: str = "session") -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _in_words(found: re.Match[str]) -> str:
    name = found[0]
    if axis := re.fullmatch(r"(?:(left|right)_)?(gyro|acc|mag)_([xyz])_(?:dps|g|ut)", name):
        return " ".join(filter(None, (axis[1], _SIGNALS[axis[2]], f"axis {axis[3]}")))
    if signal := re.fullmatch(r"((?:left|right)_(?:hip|force|plate|sensor\d)|leg\d|support)_(?:deg|n|mm|pct)", name):
        return re.sub(r"(\d)", r" \1", signal[1].replace("_", " "))
    return _NAMES.get(name, name)


Sentence = Annotated[str, PlainSerializer(for_pages, return_type=str, when_used="json")]
"""An error or warning in a view. It is reworded as it leaves for a page."""
