"""What a therapist can say that a column holds, and in which units."""

from dataclasses import dataclass
from math import isclose

from gaithost.events import SIDES
from gaithost.readers.headings import Meaning, meaning_of


@dataclass(frozen=True)
class Unit:
    label: str
    suffix: str = ""
    scale: float = 1.0


@dataclass(frozen=True)
class Signal:
    """With one of its units, it makes a pair of `Columns`: NAME+suffix=NUMBER*scale."""

    group: str
    label: str
    name: str
    units: tuple[Unit, ...]

    def meaning(self, unit: Unit) -> Meaning:
        meaning = meaning_of(self.name + unit.suffix)
        assert meaning
        return Meaning(meaning.name, meaning.factor and meaning.factor * unit.scale)


_UNKNOWN = Unit("I do not know")
_TIME = (
    Unit("a date, a clock or not known"),
    Unit("seconds", "_s"),
    Unit("milliseconds", "_ms"),
    Unit("microseconds", "_us"),
    Unit("nanoseconds", "_ns"),
)
_TURN_RATE = (
    Unit("degrees a second", "_dps"),
    Unit("radians a second", "_rad_s"),
    Unit("thousandths of a degree a second", "_mdps"),
    *(Unit(f"16-bit counts, range ±{dps}°/s", "_dps", dps / 2**15) for dps in (250, 500, 1000, 2000)),
    _UNKNOWN,
)
_ACCELERATION = (
    Unit("g", "_g"),
    Unit("m/s²", "_m_s2"),
    Unit("thousandths of g", "_mg"),
    *(Unit(f"16-bit counts, range ±{g} g", "_g", g / 2**15) for g in (2, 4, 8, 16)),
    _UNKNOWN,
)
_ANGLE = (
    Unit("degrees, flexion positive", "_deg"),
    Unit("degrees, extension positive", "_deg", -1),
    Unit("radians, flexion positive", "_rad"),
    Unit("radians, extension positive", "_rad", -1),
)
_FORCE = (
    Unit("newtons", "_n"),
    Unit("newtons, negative under load", "_n", -1),
    Unit("kilonewtons", "_kn"),
    Unit("kilograms", "_kg"),
    Unit("pounds", "_lb"),
)


def _sensor(group: str, prefix: str) -> list[Signal]:
    kinds = (("gyroscope", "gyro", _TURN_RATE), ("accelerometer", "acc", _ACCELERATION))
    return [
        Signal(
            group,
            f"{prefix.replace('_', ' ')}{title}".capitalize() + f" {axis.upper()}",
            f"{prefix}{name}_{axis}",
            units,
        )
        for title, name, units in kinds
        for axis in "xyz"
    ]


SIGNALS = (
    Signal("", "Time", "time", _TIME),
    *_sensor("One sensor", ""),
    *(signal for side in SIDES for signal in _sensor("A sensor on each leg", f"{side}_")),
    *(Signal("Plates or insoles", f"{side.title()} foot’s vertical force", f"{side}_force", _FORCE) for side in SIDES),
    *(Signal("Hips", f"{side.title()} hip angle", f"{side}_hip", _ANGLE) for side in SIDES),
    *(
        Signal("Walker", f"Load on the {corner} leg", f"leg{number}_force", _FORCE)
        for number, corner in enumerate(("front right", "front left", "rear left", "rear right"), start=1)
    ),
)


def choice_for(meaning: Meaning) -> tuple[str, int | None] | None:
    """The signal's name and, if one fits, the place of its unit."""
    for signal in SIGNALS:
        offered = [signal.meaning(unit) for unit in signal.units]
        if offered[0].name == meaning.name:
            fitting = (place for place, one in enumerate(offered) if isclose(one.factor or 0, meaning.factor or 0))
            return signal.name, None if meaning.raw else next(fitting, None)
    return None
