"""Whether a distance that was given for the whole walk fits the walking that was seen."""

from collections.abc import Iterator, Sequence

import numpy as np

from gaithost.analysis.parameters import MACHINE_SPEED_NOTE
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.spans import overlapping
from gaithost.arrays import Span
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Result

PART_LEFT_OUT = "Part of the recording is left out, so the distance must be that of the part that is kept."
_NEAR_A_GAP_S = 4.0


def total_in_column_m(recording: Recording) -> float | None:
    """The distance column's value, where it holds one total and not a running distance."""
    column = recording.channels.get("distance_m", np.zeros(0))
    totals_m = column[column > 0]
    return float(totals_m[0]) if len(totals_m) and np.ptp(totals_m) == 0 else None


def distance_findings(
    recording: Recording, options: Options, result: Result, lost: Sequence[Span]
) -> Iterator[Finding]:
    speed = result.metrics.get("speed_m_s")
    given = options.distance_m or total_in_column_m(recording)
    if not (given and speed and speed.value) or speed.note == MACHINE_SPEED_NOTE:
        return
    starts_s, ends_s = np.array(result.bouts).reshape(-1, 2).T
    if options.span or options.exclude:
        yield Finding(PART_LEFT_OUT)
    if overlapping(starts_s - _NEAR_A_GAP_S, ends_s + _NEAR_A_GAP_S, lost).any():
        yield Finding(
            "The patient walked on through a gap. If the distance includes that part, the speed and all that follows "
            "from it are too high.",
            reason="the patient walked on through a gap",
            doubts="speed|length",
        )
