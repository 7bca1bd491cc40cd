"""What the emulated board is put through, and the figures that come of it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from benchmarks.emulator.board import EmulatedBoard
from benchmarks.emulator.wearing import DPS_PER_COUNT, G_PER_COUNT, IMU_EVERY, START_MS, Wearing
from gaithost.analysis import analyze
from gaithost.analysis.ankle.replay import replay
from gaithost.devices.client import Client
from gaithost.devices.download import fetch
from gaithost.readers.board_log import parse_board_log
from gaithost.recording import Recording
from gaithost.simulation import ankle, hips, walker
from gaithost.simulation.board import starting_settings

_SAME_EDGE_MS = 100
_SETTINGS_AT_ONCE = 4
_FILL_LOG_MS = 5000


@dataclass
class Run:
    board: EmulatedBoard
    wearing: Wearing
    end_ms: float
    client: Client | None = None
    figures: dict[str, str] = field(default_factory=dict)

    def laptop(self) -> Client:
        self.client = self.client or Client(self.board)
        return self.client

    def wait(self) -> None:
        self.board.run_until(self.end_ms)

    def calibrate(self) -> None:
        settings = list(starting_settings(self.wearing.walk).items())
        for first in range(0, len(settings), _SETTINGS_AT_ONCE):
            self.laptop().configure(**dict(settings[first : first + _SETTINGS_AT_ONCE]))

    def record(self) -> None:
        self.laptop().record()

    def fill_log(self) -> None:
        self.record()
        self.board.run_until(START_MS + _FILL_LOG_MS)
        self.laptop().stop_recording()

    def keep_downloading(self) -> None:
        session = max(self.laptop().sessions(), key=lambda session: session.size_bytes)
        start_ms, total_bytes = self.board.now_ms, 0
        while self.board.now_ms < self.end_ms:
            total_bytes += len(fetch(self.laptop(), session))
        self.figures["download"] = f"{total_bytes / (self.board.now_ms - start_ms):.0f} KB/s"

    def judge_cue(self) -> None:
        """The motor's pin against `replay` of the same counts, at the times when the chip measured them."""
        wearing = self.wearing
        channels = {
            f"{name}_{unit}": counts[::IMU_EVERY] * per_count
            for name, counts in wearing.imu_counts().items()
            for unit, per_count in [("dps", DPS_PER_COUNT) if name.startswith("gyro") else ("g", G_PER_COUNT)]
        }
        due_ms = 1000 * np.ravel(replay(Recording("ankle", wearing.time_ms[::IMU_EVERY] / 1000, channels)).motor)
        due_ms = due_ms[due_ms < self.end_ms - _SAME_EDGE_MS]
        edges_ms, samples_ms = np.reshape(self.board.ask("counters")["motor_edges_ms"], (-1, 2)).T
        kept = (edges_ms > START_MS) & (edges_ms < due_ms.max(initial=0) + _SAME_EDGE_MS)
        edges_ms, samples_ms = edges_ms[kept], samples_ms[kept]
        self.figures["motor edges"] = f"{len(edges_ms)}, and {len(due_ms)} in replay"
        if len(edges_ms) == len(due_ms) > 0:
            # The board's time stamps and rounding differ a little from replay's, which can tip a close decision.
            self.figures["on replay's sample"] = str(np.sum(np.abs(samples_ms - due_ms) < 1))
            for label, late_ms in (("after its sample", edges_ms - samples_ms), ("after replay", edges_ms - due_ms)):
                self.figures[f"cue {label}"] = f"{np.median(late_ms):.1f} ms, at most {late_ms.max():.1f} ms"

    def judge_hips(self) -> None:
        self._note_holes("samples", self._logged().time_s)

    def judge_walker(self) -> None:
        logged = self._logged()
        self._note_holes("ECG", logged.time_s[np.isfinite(logged.channels["ecg_mv"])])
        walk = self.wearing.walk
        steps, whole = (analyze(each).tables["walker_steps"] for each in (logged, replace(walk, board=None)))
        count = int(np.sum(START_MS + 1000 * whole["end_s"] < self.end_ms))
        same = list(steps["failure"][:count]) == list(whole["failure"][:count])
        self.figures["steps"] = f"{count}, judged {'as' if same else 'OTHERWISE than'} from the whole signal"
        if same:
            rates_bpm, whole_bpm = steps["heart_rate_bpm"][:count], whole["heart_rate_bpm"][:count]
            errors_bpm = np.abs(rates_bpm - whole_bpm)
            errors_bpm = errors_bpm[np.isfinite(errors_bpm)]
            self.figures["heart rate"] = (
                f"at {len(errors_bpm)} of {np.isfinite(whole_bpm).sum()} steps, "
                f"at most {errors_bpm.max(initial=0):.1f} bpm from that of the whole signal"
            )

    def _logged(self) -> Recording:
        session = max(self.laptop().sessions(close=True), key=lambda session: session.size_bytes)
        return parse_board_log(fetch(self.laptop(), session))

    def _note_holes(self, what: str, time_s: np.ndarray) -> None:
        """Without the first and last second, when the laptop sets the board up and closes its log."""
        intervals_ms = 1000 * np.diff(time_s[(time_s > time_s[0] + 1) & (time_s < time_s[-1] - 1)])
        lost = 1 - intervals_ms[intervals_ms < 1.5 * np.median(intervals_ms)].mean() / intervals_ms.mean()
        self.figures[f"longest hole in the {what}"] = f"{intervals_ms.max():.0f} ms; {max(lost, 0):.1%} lost"


@dataclass(frozen=True)
class Scenario:
    generate: Callable[[float], Recording]
    lead_s: float
    """Of the walk, before measuring starts."""
    judge: Callable[[Run], None]
    prepare: Callable[[Run], None] | None = None
    """By cable. Without it, the board runs on its battery alone."""
    act: Callable[[Run], None] = Run.wait
    flash_mb: int = 14


def _standing(duration_s: float) -> Recording:
    return ankle.generate(duration_s, pauses=[(0, duration_s)])


SCENARIOS = {
    # Its flash has no room for the day's half minute of raw samples, so this is the walking of the rest of the day.
    "ankle-walking": Scenario(ankle.generate, 4, Run.judge_cue, flash_mb=2),
    "ankle-resting": Scenario(_standing, 15, Run.judge_cue),
    "ankle-recording": Scenario(ankle.generate, 4, Run.judge_cue, Run.record),
    "ankle-downloading": Scenario(ankle.generate, 7, Run.judge_cue, Run.fill_log, Run.keep_downloading),
    "hips": Scenario(hips.generate, 3, Run.judge_hips, Run.calibrate),
    "walker": Scenario(walker.generate, 4, Run.judge_walker, Run.calibrate),
}
