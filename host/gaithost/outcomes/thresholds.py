"""The published sizes of change: what exceeds the test-retest error, and what matters. No other size is used."""

from dataclasses import dataclass
from typing import Literal

Group = Literal[
    "stroke_early", "stroke_subacute", "stroke_chronic", "hip_surgery", "hip_fracture", "ankle_sprain", "other"
]
ChangeSize = Literal["substantial", "meaningful", "small"]
GROUPS: dict[Group, str] = {
    "stroke_early": "Stroke, 20 to 60 days ago",
    "stroke_subacute": "Stroke, subacute",
    "stroke_chronic": "Stroke, chronic",
    "hip_surgery": "Hip fracture, days after surgery",
    "hip_fracture": "Hip fracture, later",
    "ankle_sprain": "Ankle sprain",
    "other": "None of these",
}
STROKE = ("stroke_early", "stroke_subacute", "stroke_chronic")
_HIP = ("hip_surgery", "hip_fracture")
_OLDER_FROM_YEARS = 65
SPEEDS = ("speed_m_s", "10m")


@dataclass(frozen=True)
class RetestError:
    size: float
    source: str
    found_in: str
    """The people in whom it was measured."""
    groups: tuple[str, ...] | None
    """The kinds of patient that it holds for; None is every adult."""


@dataclass(frozen=True)
class Threshold:
    size: ChangeSize
    change: float
    text: str
    source: str


def retest_errors(measure: str, start: float) -> list[RetestError]:
    """All that are published for a test or a figure, for someone who begins at `start`. The most fitting is first."""
    speed_class = (start >= 0.4) + (start > 0.8)
    in_stroke = RetestError((0.05, 0.11, 0.21)[speed_class], "Hosoi 2023", "stroke", STROKE)
    in_chronic = RetestError((0.10, 0.15, 0.18)[speed_class], "Lewek 2019", "chronic stroke", ("stroke_chronic",))
    after_surgery = RetestError(0.08, "Hollman et al.", "the days after hip surgery", ("hip_surgery",))
    # The source gives 13 to 23%, by test. Its upper end errs on the side of calling no change real.
    relative = RetestError(0.23 * start, "Flansbjer 2005", "chronic stroke", ("stroke_chronic",))
    return {
        "speed_m_s": [in_chronic, after_surgery],
        "10m": [in_stroke, in_chronic, after_surgery],
        "tug": [relative],
        "2min": [RetestError(42.5, "Bohannon 2015", "adults", None)],
        "6min": [RetestError(59, "Overgaard 2017", "hip fracture", ("hip_fracture",)), relative],
    }.get(measure, [])


def important_changes(measure: str, group: str | None) -> list[Threshold]:
    """Smallest first. Each names the people it was found in, as those may not be like this patient."""
    if measure in SPEEDS and group in _HIP:
        return [Threshold("substantial", 0.10, "Important after hip fracture", "Palombaro 2006")]
    if measure in SPEEDS and group == "stroke_early":
        return [Threshold("substantial", 0.16, "Important 20 to 60 days after a stroke", "Tilson 2010")]
    if measure not in (*SPEEDS, "6min"):
        return []
    meaningful, substantial = (20, 50) if measure == "6min" else (0.05, 0.10)
    return [
        Threshold("meaningful", meaningful, "Small but meaningful in older adults and subacute stroke", "Perera 2006"),
        Threshold("substantial", substantial, "Substantial in older adults and subacute stroke", "Perera 2006"),
    ]


def importance_holds_for(measure: str, group: str | None, age_years: int | None) -> bool:
    """Whether `important_changes` were found in people like this patient."""
    if measure in SPEEDS and group in (*_HIP, "stroke_early"):
        return True
    return group in ("stroke_early", "stroke_subacute") or (age_years or 0) >= _OLDER_FROM_YEARS
