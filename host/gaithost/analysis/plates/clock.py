"""The gait cycle as a clock: 0% is the left heel strike, 50% the right one, and it counts on past 100."""

from dataclasses import dataclass

import numpy as np

from gaithost.analysis.plates.loads import Loads
from gaithost.analysis.plates.search import last_crossings
from gaithost.analysis.signal import turning_points
from gaithost.arrays import Floats, Ints

STEP_PCT = 50
DOUBLE_SUPPORT_PCT = 10
STANCE_PCT = STEP_PCT + DOUBLE_SUPPORT_PCT
EARLIEST_PCT = -72
"""A patient's event belongs to the machine's event that it precedes by up to this, or follows by up to 28%."""
_PLATES_LEVEL_PCT = 28.5
_LEAST_PLATE_SWING_MM = 50.0


@dataclass(frozen=True, eq=False)
class Clock:
    """Phase against time, both rising."""

    time_s: Floats
    phase_pct: Floats
    cycle_s: float
    """The usual length of a cycle."""
    slack_pct: float = 0.0
    """How far it may have run before its first time and after its last."""

    def phase_at(self, time_s: Floats) -> Floats:
        return _continued(time_s, self.time_s, self.phase_pct, 100 / self.cycle_s)

    def time_at(self, phase_pct: Floats) -> Floats:
        return _continued(phase_pct, self.phase_pct, self.time_s, self.cycle_s / 100)

    def step_of(self, middle_s: Floats, onto: Ints) -> Ints:
        """The number of the machine's step, even for the left, that each weight transfer belongs to."""
        late_pct = self.phase_at(middle_s) - DOUBLE_SUPPORT_PCT / 2 - STEP_PCT * onto
        return np.asarray(2 * np.floor((late_pct - EARLIEST_PCT) / 100).astype(np.intp) + onto)


def clock_through(time_s: Floats, first_pct: float) -> Clock:
    """The clock that gains half a cycle at each of three or more times."""
    phase_pct = first_pct + STEP_PCT * np.arange(len(time_s), dtype=np.float64)
    return Clock(time_s, phase_pct, float(np.median(time_s[2:] - time_s[:-2])), STANCE_PCT)


def machine_clock(loads: Loads) -> Clock | None:
    """From the machine's own count, or else from its plates passing each other. None if it does not run."""
    if loads.machine_pct is not None:
        reached_pct = np.maximum.accumulate(loads.machine_pct)
        moved = np.diff(reached_pct, prepend=-np.inf) > 1e-6
        if moved[1:].any():  # A machine that waits at first sets off at the last sample of its wait.
            moved[0] = False
            moved[moved.argmax() - 1] = True
        time_s, phase_pct = loads.time_s[moved], reached_pct[moved]
        if phase_pct[-1] - phase_pct[0] > STEP_PCT:
            quarters_s = np.diff(np.interp(np.arange(phase_pct[0], phase_pct[-1], 25), phase_pct, time_s))
            return Clock(time_s, phase_pct, 4 * float(np.median(quarters_s)))
    if loads.plate_mm is None:
        return None
    lead_mm = loads.plate_mm[1] - loads.plate_mm[0]
    ends = turning_points(lead_mm, _LEAST_PLATE_SWING_MM)
    passing = lead_mm[ends[:-1]] * lead_mm[ends[1:]] < 0
    starts, stops = ends[:-1][passing], ends[1:][passing]
    if len(starts) < 3:
        return None
    signs = np.sign(lead_mm[stops])
    level_s = loads.time_s[0] + last_crossings(lead_mm, starts, stops, np.zeros(len(starts)), signs) / loads.rate_hz
    return clock_through(level_s, _PLATES_LEVEL_PCT + (0 if signs[0] > 0 else STEP_PCT))


def _continued(x: Floats, known_x: Floats, known_y: Floats, slope: float) -> Floats:
    return np.asarray(np.interp(x, known_x, known_y) + slope * (x - np.clip(x, known_x[0], known_x[-1])))
