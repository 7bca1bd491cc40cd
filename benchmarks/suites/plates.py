"""Force-plate events by each method: on real walks, on strapped feet derived from them, and on the simulated robot."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from benchmarks.references import Rows, nearest_errors_s, references
from gaithost.analysis import analyze
from gaithost.analysis.spans import inside, runs
from gaithost.arrays import Span
from gaithost.events import SIDES, Events
from gaithost.options import Options
from gaithost.readers import read
from gaithost.recording import Recording
from gaithost.simulation.plates import GAITS, simulate

_TOLERANCE_S = 0.1
_SIMULATED_S = 300.0
_SIMULATED_CYCLE_S = 3.0
_SEEDS = 5


def _by_method(method: str) -> Callable[[Recording], Events]:
    return lambda recording: analyze(recording, Options(settings={"method": method})).events


def _by_threshold(recording: Recording) -> Events:
    """The customary 20 N, for scale."""
    parts = []
    for side in SIDES:
        starts, stops = runs(recording.channels[f"{side}_force_n"] > 20)
        parts += [Events.of(recording.time_s[starts], "HS", side), Events.of(recording.time_s[stops - 1], "TO", side)]
    return Events.merged(parts)


METHODS = {"onset": _by_method("onset"), "thesis": _by_method("thesis"), "20 N threshold": _by_threshold}


@dataclass
class Tally:
    errors_s: list[float] = field(default_factory=list)
    true_count: int = 0
    found_count: int = 0

    def add(self, found: Events, truth: Events, unscored: list[Span], tolerance_s: float) -> None:
        for side in SIDES:
            for kind in ("HS", "TO"):
                true_s, found_s = truth.times(kind, side), found.times(kind, side)
                off_s = np.abs(nearest_errors_s(found_s, true_s[~inside(true_s, unscored)]))
                self.errors_s.extend(off_s[off_s <= tolerance_s])
                self.true_count += len(off_s)
                self.found_count += int(np.sum(~inside(found_s, unscored)))

    @property
    def f1_pct(self) -> float:
        return 200 * len(self.errors_s) / (self.true_count + self.found_count)


def rows(data_dir: Path) -> Rows:
    walks = list(references(data_dir / "plates"))
    for label, derive in (("as recorded", False), ("strapped feet (derived)", True)):
        for group in ("treadmills", "insoles"):
            chosen = [walk for walk in walks if ("insole" in walk.facts["reference"]) == (group == "insoles")]
            recordings = [
                strapped(read(walk.path), seed) if derive else read(walk.path) for seed, walk in enumerate(chosen)
            ]
            for method, find in METHODS.items() if chosen else ():
                tally = Tally()
                for walk, recording in zip(chosen, recordings, strict=True):
                    tally.add(find(recording), walk.events(), walk.unscored(), _TOLERANCE_S)
                yield f"{label}, {group}, {method}: event F1, %", tally.f1_pct
                yield f"{label}, {group}, {method}: event error, ms", 1000 * float(np.mean(tally.errors_s))
    for gait in GAITS:
        limit_pct = 5 if gait in ("passive", "hanging") else 3
        for method in ("onset", "thesis"):
            yield (
                f"simulated {gait}, {method}: events within {limit_pct}% of the cycle, %",
                _in_place_pct(gait, method, limit_pct),
            )


def strapped(recording: Recording, seed: int) -> Recording:
    """A free walk as a robot might see it: 50 Hz, 40% on the harness, and a wandering drag or pull on each foot."""
    random = np.random.default_rng(seed)
    time_s = np.arange(0, recording.duration_s, 0.02)
    free_n = {
        name: np.interp(time_s, recording.time_s, recording.channels[name])
        for name in ("left_force_n", "right_force_n")
    }
    weight_n = sum(force_n.mean() for force_n in free_n.values())
    changes_s = np.arange(0, recording.duration_s + 1.5, 1.5)
    channels = {}
    for name, force_n in free_n.items():
        drag_n = np.interp(time_s, changes_s, weight_n * random.uniform(-0.06, 0.18, len(changes_s)))
        channels[name] = 0.6 * force_n + drag_n + random.normal(0, 2, len(time_s))
    return replace(recording, time_s=time_s, channels=channels)


def _in_place_pct(gait: str, method: str, limit_pct: float) -> float:
    tally, ends = Tally(), [(-np.inf, 1.0), (_SIMULATED_S - 1, np.inf)]
    for seed in range(_SEEDS):
        walk = simulate(_SIMULATED_S, seed, gait=gait, rate_hz=10, cadence_spm=120 / _SIMULATED_CYCLE_S)
        tally.add(METHODS[method](walk.recording), walk.events, ends, _SIMULATED_CYCLE_S * limit_pct / 100)
    return 100 * len(tally.errors_s) / tally.true_count
