"""Healthy volunteers' figures, and the published classes. The groups are small, so none gives a pass or fail."""

from dataclasses import dataclass

from gaithost.outcomes.conditions import Conditions
from gaithost.outcomes.thresholds import SPEEDS, STROKE
from gaithost.outcomes.walking_tests import PROTOCOLS

_SLOW_M_S = 0.8
_UP_AND_GO_SCREENING_S = 12.0
_MARKERS, _INSOLES, _TREADMILL = "Van Criekinge 2023", "PhysioNet, Gait in Parkinson’s Disease", "Fukuchi 2018"
_Rows = dict[str, tuple[tuple[int, int, int, float, float], ...]]
"""For each sex: youngest, oldest, people, mean, SD."""
_SPEED: _Rows = {
    "female": ((21, 39, 23, 1.26, 0.19), (40, 59, 25, 1.26, 0.18), (60, 69, 9, 1.17, 0.12), (70, 86, 16, 1.09, 0.17)),
    "male": ((21, 39, 22, 1.21, 0.13), (40, 59, 19, 1.27, 0.18), (60, 69, 7, 1.22, 0.11), (70, 86, 17, 1.13, 0.13)),
}
_HIP_RANGE: _Rows = {
    "female": ((21, 39, 23, 45.8, 2.9), (40, 59, 25, 43.8, 4.1), (60, 69, 9, 43.1, 4.5), (70, 86, 16, 42.7, 4.1)),
    "male": ((21, 39, 22, 43.8, 4.5), (40, 59, 19, 43.6, 5.1), (60, 69, 7, 45.2, 4.3), (70, 86, 17, 43.5, 3.4)),
}
_YOUNGER_CADENCE: _Rows = {
    "female": ((21, 30, 43, 112, 9), (31, 40, 34, 114, 9), (41, 50, 26, 115, 9)),
    "male": ((21, 30, 42, 105, 8), (31, 40, 41, 110, 8), (41, 50, 34, 109, 9)),
}


def _from_insoles(*spreads: tuple[float, float]) -> _Rows:
    """Women of 50 to 64 and 65 to 86, then men."""
    return {
        "female": ((50, 64, 14, *spreads[0]), (65, 86, 17, *spreads[1])),
        "male": ((50, 64, 22, *spreads[2]), (65, 86, 18, *spreads[3])),
    }


_BY_AGE: dict[str, tuple[tuple[str, _Rows], ...]] = {
    "speed_m_s": ((_MARKERS, _SPEED),),
    "10m": ((_MARKERS, _SPEED),),
    "range_of_motion_deg": ((_MARKERS, _HIP_RANGE),),
    "cadence_spm": (
        (_INSOLES, _from_insoles((114, 9), (115, 5), (108, 7), (109, 10))),
        ("Mobbs 2025", _YOUNGER_CADENCE),
    ),
    "stride_time_s": ((_INSOLES, _from_insoles((1.06, 0.08), (1.05, 0.05), (1.11, 0.07), (1.11, 0.11))),),
    "stride_length_m": ((_INSOLES, _from_insoles((1.31, 0.09), (1.28, 0.16), (1.37, 0.12), (1.36, 0.17))),),
    "stance_pct": ((_INSOLES, _from_insoles((64.2, 1.4), (63.7, 1.7), (65.0, 2.2), (63.7, 1.6))),),
    "double_support_pct": ((_INSOLES, _from_insoles((28.2, 2.8), (27.4, 3.5), (30.0, 4.3), (27.3, 3.2))),),
}
# Slowest, fastest, people, and the mean and SD of cadence and of stride length.
_BY_SPEED = (
    (0.3, 0.6, 49, {"cadence_spm": (79, 10), "stride_length_m": (0.77, 0.08)}),
    (0.6, 0.8, 48, {"cadence_spm": (93, 9), "stride_length_m": (0.92, 0.08)}),
)
_FROM_FORCES_ONLY = ("stance_pct", "double_support_pct")
"""Another way of finding a foot's contact moves these by a whole SD."""
BANDED_FIGURES = tuple(name for name in _BY_AGE if name not in PROTOCOLS)


@dataclass(frozen=True)
class Person:
    age_years: int | None = None
    sex: str | None = None
    height_cm: float | None = None
    weight_kg: float | None = None
    group: str | None = None


@dataclass(frozen=True)
class Band:
    mean: float
    sd: float
    n: int
    who: str
    source: str

    def z_score(self, value: float) -> float:
        return (value - self.mean) / self.sd


def band_for(
    name: str, person: Person, conditions: Conditions, instrument: str | None = None, speed_m_s: float | None = None
) -> Band | None:
    """None unless volunteers like this person were measured in a comparable way: on a level floor at their own pace.

    A slow patient is held against volunteers who walked as slowly, since nearly every figure follows the speed.
    """
    if conditions.setting != "clinic" or conditions.pace != "own" or conditions.course or instrument == "walker":
        return None
    if name == "tug":
        is_of_their_age = 50 <= (person.age_years or 0) <= 86
        return Band(9.4, 1.6, 61, "people of 50 to 86", _INSOLES) if is_of_their_age else None
    if name in _FROM_FORCES_ONLY and instrument != "plates":
        return None
    if name not in SPEEDS and speed_m_s is not None and speed_m_s < _SLOW_M_S:
        return _band_by_speed(name, speed_m_s)
    if name == "range_of_motion_deg" and speed_m_s is None:
        return None
    for source, rows in _BY_AGE.get(name, ()):
        for youngest, oldest, n, mean, sd in rows.get(person.sex or "", ()):
            if youngest <= (person.age_years or 0) <= oldest:
                who = f"{'women' if person.sex == 'female' else 'men'} of {youngest} to {oldest}"
                return Band(mean, sd, n, who, source)
    return None


def speed_class(speed_m_s: float) -> str:
    """The class of walking speed after a stroke (Perry 1995)."""
    return "household" if speed_m_s < 0.4 else "limited community" if speed_m_s <= 0.8 else "community"


def predicted_six_minute_m(person: Person) -> float | None:
    """For ages 40 to 80 (Enright and Sherrill 1998)."""
    age, height_cm, weight_kg = person.age_years, person.height_cm, person.weight_kg
    if not (age and 40 <= age <= 80 and height_cm and weight_kg):
        return None
    predicted_m = {
        "male": 7.57 * height_cm - 5.02 * age - 1.76 * weight_kg - 309,
        "female": 2.11 * height_cm - 5.78 * age - 2.29 * weight_kg + 667,
    }.get(person.sex or "", 0)
    return predicted_m if predicted_m > 0 else None


def remarks_on_test(kind: str, value: float, person: Person, conditions: Conditions) -> list[str]:
    """What the published classes and equations say of a score, if the test followed its protocol."""
    if conditions.course or conditions.setting == "machine" or conditions.pace != PROTOCOLS[kind].pace:
        return []
    is_adult = 18 <= (person.age_years or 0) <= 85
    if kind == "10m" and person.group in STROKE:
        return [f"Speed class after stroke: {speed_class(round(value, 2))} walker (Perry 1995)."]
    if kind == "6min" and (predicted_m := predicted_six_minute_m(person)):
        return [f"{100 * value / predicted_m:.0f}% of the predicted distance (Enright and Sherrill 1998)."]
    if kind == "tug" and value > _UP_AND_GO_SCREENING_S:
        return [f"Slower than the screening cut-off of {_UP_AND_GO_SCREENING_S:g} s (CDC STEADI)."]
    if kind == "2min" and is_adult and (mean := {"male": ("Men", 189), "female": ("Women", 176)}.get(person.sex or "")):
        return [f"{mean[0]} of 18 to 85 average {mean[1]} m (Bohannon 2015)."]
    return ["Adults of 18 to 85 average 1.12 m/s (Bohannon)."] if kind == "4m" and is_adult else []


def _band_by_speed(name: str, speed_m_s: float) -> Band | None:
    for slowest, fastest, n, spreads in _BY_SPEED:
        if slowest <= speed_m_s < fastest and name in spreads:
            return Band(*spreads[name], n, f"adults on a treadmill at {slowest} to {fastest} m/s", _TREADMILL)
    return None
