"""The standard walking tests: how each is done, and how it is scored."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

from gaithost.analysis.quality.limits import SPEED_M_S
from gaithost.errors import UsageError
from gaithost.outcomes.conditions import Pace

Kind = Literal["10m", "4m", "tug", "2min", "6min"]
Start = Literal["standing", "moving", "seated"]
_UP_AND_GO_M = 6.0


@dataclass(frozen=True)
class Protocol:
    kind: Kind
    title: str
    unit: str
    steps: tuple[str, ...]
    source: str
    trials: int
    start: Start
    pace: Pace = "own"
    timed_m: float | None = None
    """The length that is timed, in a test of speed."""
    duration_s: float | None = None
    """How long the patient walks, in a test of distance."""
    course_m: float | None = None
    """The distance from one turning point to the other."""


PROTOCOLS: dict[str, Protocol] = {
    protocol.kind: protocol
    for protocol in (
        Protocol(
            "10m", "10-metre walk", "m/s",
            (
                "Mark 0, 2, 8 and 10 m on a level floor. The patient stands at 0 m and walks to 10 m.",
                "Time the middle 6 m: from the toes crossing the 2 m mark until they cross the 8 m mark.",
                "The mean of two trials counts. Test the patient’s own pace first; a fast pace is a test of its own.",
            ),
            "Rehabilitation Measures Database", trials=2, start="moving", timed_m=6.0,
        ),
        Protocol(
            "4m", "4-metre walk", "m/s",
            (
                "Mark 0 and 4 m. The patient stands still at the start, then walks at their own pace.",
                "Let them practise once, untimed. Of two timed trials, the better counts.",
            ),
            "NIH Toolbox", trials=2, start="standing", timed_m=4.0,
        ),
        Protocol(
            "tug", "Timed up and go", "s",
            (
                "The patient sits on a chair, with a mark on the floor 3 m ahead.",
                "On “Go” they rise, walk to the mark at their own pace, turn, come back and sit down.",
                "Stop the watch when they sit. Of several trials, the mean counts.",
            ),
            "LOINC 89423-8", trials=1, start="seated",
        ),
        Protocol(
            "2min", "2-minute walk", "m",
            (
                "The patient walks out and back on a course of 15.2 m for two minutes, as fast as is safe.",
                "Count each length, then measure the last part.",
            ),
            "NIH Toolbox", trials=1, start="standing", pace="fast", duration_s=120.0, course_m=15.2,
        ),
        Protocol(
            "6min", "6-minute walk", "m",
            (
                "Do not test within a month of unstable angina or a heart attack. Ask a doctor first if the resting "
                "pulse is over 120 or the blood pressure over 180/100.",
                "The patient walks up and down a 30 m corridor for six minutes. They may rest; the clock runs on.",
                "Say your clinic’s scripted words each minute. Count each length, then measure the last part.",
            ),
            "Salzman 2009; PhenX", trials=1, start="standing", duration_s=360.0, course_m=30.0,
        ),
    )
}  # fmt: skip


def score(kind: str, times_s: Sequence[float], distance_m: float | None) -> float:
    """In the protocol's unit. In a test of speed, `distance_m` is the length that was timed, if not the usual one."""
    protocol = PROTOCOLS[kind]
    if protocol.duration_s:
        if distance_m is None or times_s:
            raise UsageError(f"The {protocol.title} is scored by the distance walked. Give that, and no times.")
        _check_possible(distance_m, protocol.duration_s)
        return distance_m
    if not times_s:
        raise UsageError(f"The {protocol.title.lower()} is scored by time. Give the seconds of each trial.")
    if protocol.timed_m is None:
        _check_possible(_UP_AND_GO_M, min(times_s))
        return fmean(times_s)
    timed_m = protocol.timed_m if distance_m is None else distance_m
    if timed_m <= 0:
        raise UsageError("The length that was timed must be more than 0 m.")
    _check_possible(timed_m, min(times_s))
    return timed_m / (min(times_s) if kind == "4m" else fmean(times_s))


def course_text(kind: str, distance_m: float | None, course_m: float | None, start: str | None) -> str | None:
    """What departs from the protocol, so that such a test is compared only with its like."""
    protocol = PROTOCOLS[kind]
    parts = [
        protocol.timed_m and distance_m not in (None, protocol.timed_m) and f"{distance_m:g} m timed",
        protocol.course_m and course_m not in (None, protocol.course_m) and f"{course_m:g} m course",
        start not in (None, protocol.start) and f"{start} start",
    ]
    return ", ".join(str(part) for part in parts if part) or None


def score_text(value: float, unit: str) -> str:
    return f"{value:z.{ {'m/s': 2, 's': 1, 'm': 0}[unit] }f}"


def _check_possible(distance_m: float, time_s: float) -> None:
    if distance_m > SPEED_M_S.high * time_s:
        raise UsageError(f"{distance_m:g} m in {time_s:g} s is faster than anyone walks. Check the numbers.")
