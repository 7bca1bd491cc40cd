"""Hip events against motion-capture walks, as recorded and as derived to look like a robotic walker's export."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from benchmarks.references import Reference, Rows, nearest_errors_s, references
from gaitcore.hips.steps import StepCounter
from gaithost.analysis import analyze
from gaithost.analysis.parameters import two_leg_metrics
from gaithost.analysis.spans import inside
from gaithost.analysis.strides import find_strides
from gaithost.events import SIDES, Kind
from gaithost.recording import Recording

_TOLERANCE_S = 0.2
_SEEDS = 10


@dataclass(frozen=True)
class Derivation:
    label: str
    rate_hz: float = 10.0
    noise_deg: float = 0.5
    slowdown: float = 1.0
    frail: bool = False
    """Fidget first, then tremor and a sag of 15 degrees."""
    signs: tuple[int, int] = (1, 1)

    @property
    def lead_s(self) -> float:
        return 8.0 if self.frail else 0.0


DERIVATIONS = (
    Derivation("as recorded", 100, 0),
    Derivation("10 Hz"),
    Derivation("10 Hz, 1.5 deg noise", noise_deg=1.5),
    Derivation("10 Hz, flexion negative", signs=(-1, -1)),
    Derivation("10 Hz, one hip mirrored", signs=(1, -1)),
    Derivation("10 Hz, 2.5 times slower, frail", slowdown=2.5, frail=True),
    Derivation("10 Hz, 6 times slower, frail", slowdown=6, frail=True),
)


@dataclass
class Tally:
    """Times are on the original walk's clock, before any slowdown."""

    errors_s: dict[Kind, list[float]] = field(default_factory=lambda: {"HS": [], "TO": []})
    wrong_events: int = 0
    steps: int = 0
    miscounted: int = 0
    miscounted_on_board: int = 0
    stride_errors_pct: list[float] = field(default_factory=list)
    stance_errors_pct: list[float] = field(default_factory=list)

    def add(self, reference: Reference, how: Derivation, seed: int) -> None:
        recording = derived(reference, how, seed)
        result, truth, unscored = analyze(recording), reference.events(), reference.unscored()
        for side in SIDES:
            for kind, errors_s in self.errors_s.items():
                true_s, found_s = truth.times(kind, side), (result.events.times(kind, side) - how.lead_s) / how.slowdown
                off_s = np.abs(nearest_errors_s(found_s, true_s[~inside(true_s, unscored)]))
                stray_s = np.abs(nearest_errors_s(true_s, found_s[~inside(found_s, unscored)]))
                errors_s.extend(off_s[off_s <= _TOLERANCE_S])
                self.wrong_events += int((off_s > _TOLERANCE_S).sum() + (stray_s > _TOLERANCE_S).sum())
        if not reference.facts["exclude_s"]:
            self.steps += len(truth.times("HS"))
            self.miscounted += abs(len(result.events.times("HS")) - len(truth.times("HS")))
            counter = StepCounter()
            for sample in streamed(recording):
                counter.update(*sample)
            self.miscounted_on_board += abs(counter.steps - len(truth.times("HS")))
        if stride_s := result.metrics["stride_time_s"].value:
            true = two_leg_metrics(truth, find_strides(truth, [(0, np.inf)]))
            true_stride_s, true_stance_pct = (true[name].value or np.nan for name in ("stride_time_s", "stance_pct"))
            self.stride_errors_pct.append(100 * abs(stride_s / how.slowdown / true_stride_s - 1))
            self.stance_errors_pct.append(abs((result.metrics["stance_pct"].value or np.nan) - true_stance_pct))

    def figures(self) -> dict[str, float]:
        matched = sum(map(len, self.errors_s.values()))
        return {
            "event F1, %": 200 * matched / (2 * matched + self.wrong_events),
            "heel strike error, ms": 1000 * float(np.mean(self.errors_s["HS"])),
            "toe off error, ms": 1000 * float(np.mean(self.errors_s["TO"])),
            "steps miscounted, %": 100 * self.miscounted / self.steps,
            "steps miscounted by the board's counter, %": 100 * self.miscounted_on_board / self.steps,
            "stride time error, median %": float(np.nanmedian(self.stride_errors_pct)),
            "stance error, worst walk, % of the cycle": float(np.nanmax(self.stance_errors_pct)),
        }


def rows(data_dir: Path) -> Rows:
    for how in DERIVATIONS:
        for name, value in measure(data_dir, how, _SEEDS if how.noise_deg else 1).items():
            # On a board the calibration settles the signs.
            if "board" not in name or how.signs == (1, 1):
                yield f"{how.label}: {name}", value


def measure(data_dir: Path, how: Derivation, seeds: int) -> dict[str, float]:
    tally = Tally()
    for reference in references(data_dir / "hips"):
        for seed in range(seeds):
            tally.add(reference, how, seed)
    return tally.figures()


def derived(reference: Reference, how: Derivation, seed: int) -> Recording:
    random = np.random.default_rng(seed)
    walk_s, *hips = np.loadtxt(reference.path, delimiter=",", skiprows=1, usecols=(0, 1, 2), unpack=True)
    walk_s = (walk_s - walk_s[0]) * how.slowdown + how.lead_s
    time_s = np.arange(0, walk_s[-1], 1 / how.rate_hz)
    channels = {}
    for side, hip, sign in zip(SIDES, hips, how.signs, strict=True):
        angle = np.interp(time_s, walk_s, hip) + random.normal(0, how.noise_deg, len(time_s))
        if how.frail:
            for at_s in random.uniform(1, 5, 2):
                angle += random.uniform(-6, 6) * np.exp(-(((time_s - at_s) / 0.4) ** 2))
            angle += np.sin(2 * np.pi * random.uniform(4, 6) * time_s) + 15 * time_s / time_s[-1]
        channels[f"{side}_hip_deg"] = sign * angle
    return Recording("hips", time_s, channels, settings={"flexion_sign": "unstated"})


def streamed(recording: Recording) -> list[tuple[int, int, int]]:
    """The samples as the board's counter takes them."""
    dt_ms = np.diff(np.round(1000 * recording.time_s), prepend=0)
    hips = [np.round(100 * recording.channels[f"{side}_hip_deg"]) for side in SIDES]
    return [(int(dt), int(left), int(right)) for dt, left, right in zip(dt_ms, *hips, strict=True)]
