"""Exports with one file for each sensor (MetaWear, phyphox, Sensor Logger): which files belong together."""

import re
from collections.abc import Collection, Iterable
from pathlib import PurePath

# The accelerometers stand in order of preference: Sensor Logger's plain one has gravity removed.
_ACCELEROMETERS = ("totalacceleration", "accelerometeruncalibrated", "accelerometer")
_GYROSCOPES = ("gyroscope", "gyroscopeuncalibrated")
_OTHERS = (
    "magnetometeruncalibrated", "magnetometer", "linear acceleration", "linear accelerometer", "linearacceleration",
    "gravity", "orientation", "quaternion", "euler angles", "barometer", "pressure", "location", "metadata",
    "annotation",
)  # fmt: skip
# Too ordinary as words to count anywhere but as a file's whole name.
_EXTRAS = (
    "activity", "battery", "batterytemp", "bluetooth", "bluetoothmetadata", "brightness", "compass", "headphone",
    "heartrate", "light", "microphone", "network", "pedometer", "proximity", "tags", "wifi", "wristmotion",
)  # fmt: skip
_WORD = re.compile("|".join(sorted((*_ACCELEROMETERS, *_GYROSCOPES, *_OTHERS), key=len, reverse=True)))


def sensor_of(name: str) -> str | None:
    """The sensor that a file's or sheet's name tells, if any: gyroscope, accelerometer, gravity or other."""
    word = _word(name)
    if word is None or word == "gravity":
        return word
    return "gyroscope" if word in _GYROSCOPES else "accelerometer" if word in _ACCELEROMETERS else "other"


def companion_name(name: str, others: Iterable[str]) -> str | None:
    """For a gyroscope's file that of its accelerometer, and for any other sensor's that of its gyroscope."""
    if sensor_of(name) is None:
        return None
    words = _ACCELEROMETERS if sensor_of(name) == "gyroscope" else _GYROSCOPES
    matching = {_word(other): other for other in others if _word(other) in words and _rest(other) == _rest(name)}
    return next((matching[word] for word in words if word in matching), None)


def companion_names(name: str, others: Collection[str]) -> list[str]:
    """All the other files that its session is read from."""
    gyroscope = name if sensor_of(name) == "gyroscope" else companion_name(name, others)
    if gyroscope is None:
        return []
    accelerometer = companion_name(gyroscope, others)
    words = ("metadata", "gravity") if _word(accelerometer or "") == "accelerometer" else ("metadata",)
    helpers = [other for other in others if accelerometer and _word(other) in words and _rest(other) == _rest(name)]
    return [other for other in (gyroscope, accelerometer, *helpers) if other and other != name]


def gravity_name(name: str, others: Iterable[str]) -> str | None:
    return next((other for other in others if _word(other) == "gravity" and _rest(other) == _rest(name)), None)


def is_metadata(name: str) -> bool:
    return _word(name) == "metadata"


def is_in_m_s2(name: str) -> bool:
    """Of Sensor Logger's accelerations only the uncalibrated one may be in g."""
    return _word(name) != "accelerometeruncalibrated"


def is_phones_extra(path: PurePath, beside: Iterable[str]) -> bool:
    """Whether it is one of the files with no motion that a phone app puts into every export."""
    if path.parent.name == "meta" and path.name in ("device.csv", "time.csv"):
        return True
    return path.stem.lower() in _EXTRAS and "gyroscope.csv" in (
        name.lower().replace("uncalibrated", "") for name in beside
    )


def is_uncalibrated_twin(name: str, others: Iterable[str]) -> bool:
    """Whether the same gyroscope is also there calibrated, as phones export both."""
    calibrated = name.lower().replace("gyroscopeuncalibrated", "gyroscope")
    return calibrated != name.lower() and calibrated in map(str.lower, others)


def _word(name: str) -> str | None:
    words: list[str] = _WORD.findall(name.lower())
    return words[-1] if words else None


def _rest(name: str) -> str:
    """What the files of one export share: all but the sensor and its rate."""
    return re.sub(r"[\d.]+hz", "", _WORD.sub("", name.lower()))
