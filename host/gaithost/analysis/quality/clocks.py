"""Two files that were started apart: an offset between them looks just like a limp."""

from collections.abc import Iterator, Mapping
from typing import Any

from gaithost.analysis.quality.figures import BETWEEN_LEGS
from gaithost.analysis.quality.finding import Finding
from gaithost.events import SIDES
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Result

SHARED_CLOCK = "shared_clock"
"""The setting that says whether a joined recording's files were on one clock."""
_OWN_ZERO_S = 2.0


def counts_from_own_start(settings: Mapping[str, Any]) -> bool:
    """A clock that starts near zero says nothing of when another file started."""
    return abs(settings.get("clock_start_s") or 0) < _OWN_ZERO_S


def unshared_clocks(recording: Recording, options: Options, result: Result) -> Iterator[Finding]:
    settings = recording.settings
    # Sessions that release 0.1.0 joined lack the setting, but hold each file's own.
    files = [own for side in SIDES if isinstance(own := settings.get(side), Mapping) and "clock_start_s" in own]
    shared = settings.get(SHARED_CLOCK, not any(map(counts_from_own_start, files)))
    if not shared and options.settings.get("in_step") == "auto" and result.details.get("in_step"):
        yield Finding(
            "With no clock in common, a late start of one sensor looks like a limp. Step times, their symmetry and the "
            "support times are only estimates, unless you know that the sensors were in step.",
            reason="the two files share no clock",
            doubts=BETWEEN_LEGS,
        )
