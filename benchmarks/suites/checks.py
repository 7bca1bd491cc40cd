"""The signal checks: how often real recordings get a warning, and what becomes of faults that are put into them."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.references import Rows, references
from gaithost.analysis import analyze
from gaithost.arrays import Floats
from gaithost.events import SIDES
from gaithost.readers import read
from gaithost.readers.join import one_leg
from gaithost.recording import Recording
from gaithost.result import Result

# Level walks with no known fault of the sensor, its place or its clock.
_SOUND = {
    "ankle": ("bliss", "stroke"),
    "legs": ("maartenskliniek", "mimu_stroke"),
    "shanks": ("belt", "fog", "pdshank", "tripod"),
    "hips": ("gaitalytics", "opensim", "pdwalk", "schreiber", "wbds"),
    "plates": ("camargo", "gaitpdb", "opensim", "wbds"),
}
_FAULTS: dict[str, Callable[[Floats], Floats]] = {
    "rad/s": np.radians,
    **{f"times {error:g}": lambda dps, error=error: error * dps for error in (1 / 16, 1 / 4, 4, 16)},  # type: ignore[misc]
    "wrapping at 250 deg/s": lambda dps: (dps + 250) % 500 - 250,
}


def rows(data_dir: Path) -> Rows:
    for folder, sources in _SOUND.items():
        warned = [bool(analyze(read(w.path)).warnings) for w in references(data_dir / folder) if w.source in sources]
        if warned:
            yield f"{folder}: sound recordings with a warning, of {len(warned)}", sum(warned)
    for true_place in ("shank", "foot", "knee"):
        found = Counter(analyze(leg).details["placement"] for leg in _single_legs(data_dir, true_place))
        for place, count in found.most_common():
            yield f"one sensor at the {true_place}, called {place}, of {found.total()}", count
    legs = [(leg, analyze(leg)) for leg in _single_legs(data_dir, "shank")]
    for name, fault in _FAULTS.items():
        outcomes = Counter(_outcome(analyze(_spoiled(leg, fault)), sound) for leg, sound in legs)
        for outcome, count in outcomes.most_common():
            yield f"gyroscope {name}: {outcome}, of {len(legs)}", count


def _single_legs(data_dir: Path, place: str) -> Iterator[Recording]:
    for walk in references(data_dir / "legs"):
        if walk.facts["placement"] == place:
            recording = read(walk.path)
            yield from (one_leg(recording, side) for side in SIDES)


def _spoiled(leg: Recording, fault: Callable[[Floats], Floats]) -> Recording:
    return replace(leg, channels={name: fault(x) if "gyro" in name else x for name, x in leg.channels.items()})


def _outcome(result: Result, sound: Result) -> str:
    """Steps within 2 and 3%, and stance within 3 points, are right."""
    outcome = "right"
    for name, within in (("steps", 2 + 0.03 * (sound.metrics["steps"].value or 0)), ("stance_pct", 3)):
        metric = result.metrics[name]
        if metric.value is None or abs(metric.value - (sound.metrics[name].value or 0)) > within:
            if metric.value is not None and not metric.doubt:
                return "wrong and trusted"
            outcome = "null or in doubt"
    return outcome
