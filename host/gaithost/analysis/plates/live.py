"""The same analysis while samples arrive. It keeps only a few cycles, so its cost does not grow with the session."""

from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gaithost.analysis.plates.clock import STEP_PCT, machine_clock
from gaithost.analysis.plates.curves import Curves, recent_view
from gaithost.analysis.plates.cycles import Cycles, find_cycles, no_cycles, with_support_ratio
from gaithost.analysis.plates.instructions import RECENT_CYCLES, instructions
from gaithost.analysis.plates.loads import Loads, read_loads, sensor_positions
from gaithost.analysis.plates.metrics import body_weight
from gaithost.analysis.plates.settings import SETTINGS
from gaithost.analysis.plates.walk import Rows, Walk, find_walk, stacked
from gaithost.analysis.settings import resolved
from gaithost.arrays import Floats
from gaithost.errors import InputError
from gaithost.events import SIDES
from gaithost.options import Options
from gaithost.physics import GRAVITY_M_S2
from gaithost.recording import Recording
from gaithost.result import Metric, json_value, table_rows

_KEPT_CYCLES = 7
_KEPT_RANGE_S = 20.0, 60.0
_SETTLED_CYCLES = 0.4
"""How long after its end a cycle can no longer change."""
_ANALYSE_EVERY_CYCLES = 0.25
_FIRST_GUESS_CYCLE_S = 1.0
_STALE_CYCLES = 1.5
_TRAIL_S = 3.0
_TRAIL_RATE_HZ = 50.0


class LivePlates:
    """Takes samples under the plain CSV's names. All that it returns is plain JSON values."""

    def __init__(self, options: Options | None = None, recording_settings: Mapping[str, Any] | None = None) -> None:
        self._options = options or Options()
        self._settings = resolved(SETTINGS, self._options.settings, "plates")
        self._kept = Recording("plates", np.zeros(0), {}, settings=recording_settings or {})
        self._positions_mm = sensor_positions(self._kept, self._settings["plate_geometry"])
        self._recent: deque[tuple[Rows, Curves]] = deque(maxlen=RECENT_CYCLES)
        self._walk: Walk | None = None
        self._cycle_s = _FIRST_GUESS_CYCLE_S
        self._analysed_s = self._reported_s = -np.inf
        self._summed_load_n = 0.0
        self.cycle_count = 0

    def feed(self, time_s: ArrayLike, channels: Mapping[str, ArrayLike]) -> list[dict[str, Any]]:
        """Adds any number of samples, and returns the cycles that they settle, as rows of the `cycles` table."""
        self._append(np.atleast_1d(np.asarray(time_s, dtype=np.float64)), channels)
        if not len(self._kept.time_s) or self._now_s - self._analysed_s < _ANALYSE_EVERY_CYCLES * self._cycle_s:
            return []
        return self._analyse(_SETTLED_CYCLES)

    def finish(self) -> list[dict[str, Any]]:
        """The whole cycles that were still waiting when the samples ended."""
        return self._analyse(0.0) if len(self._kept.time_s) else []

    def recent(self) -> dict[str, Any]:
        """The last eight cycles. It changes only when `feed` returns one."""
        cycles, weight = stacked([no_cycles(), *(row for row, _ in self._recent)]), self._weight()
        weight_n = GRAVITY_M_S2 * (weight.value or np.nan)
        curves = Curves.joined([curves for _, curves in self._recent]) if self._recent else None
        view = {
            "cycle_count": self.cycle_count,
            "body_weight_kg": weight.value,
            "balance_pct": Metric.mean(cycles["force_difference_pct"], "%", fewest=1).value,
            "support_ratio_pct": Metric.mean(100 * cycles["support_n"] / weight_n, "%", fewest=1).value,
            "instructions": table_rows(instructions(cycles, self._settings)),
            **recent_view(curves, weight_n, bool(self._walk and self._walk.loads.has_gaitogram)),
        }
        return dict(json_value(view))

    def now(self) -> dict[str, Any] | None:
        """The last three seconds, newest last, or None before the first half second."""
        stretches = read_loads(self._kept, self._positions_mm) if len(self._kept.time_s) else []
        if not stretches:
            return None
        loads = stretches[-1]
        offsets_n = [offset_n or 0.0 for offset_n in (self._walk.offsets_n if self._walk else (0.0, 0.0))]
        loads = replace(loads, force_n=loads.force_n - np.array(offsets_n)[:, None])
        skip = max(1, round(loads.rate_hz / _TRAIL_RATE_HZ))
        rows = np.flatnonzero(loads.time_s >= loads.time_s[-1] - _TRAIL_S)[::-skip][::-1]
        weight_n = GRAVITY_M_S2 * (self._weight().value or np.nan)
        frames = {
            "static": (loads.static_cop_mm, loads.points_mm),
            "dynamic": (loads.dynamic_cop_mm, loads.moving_points_mm),
        }
        view = {
            "time_s": loads.time_s[rows],
            "phase_pct": self._phase_pct(loads, loads.time_s[rows]).round(2) % 100,
            "force_n": _sided(loads.force_n[:, rows].round(1)),
            "force_pct": _sided((100 * loads.force_n[:, rows] / weight_n).round(1)),
            "plate_mm": None if loads.plate_mm is None else _sided(loads.plate_mm[:, -1]),
            "sensors_mm": _sided(self._positions_mm),
            **{
                frame: {"cop_mm": cop_mm[:, rows].round(1), "points_mm": _sided(points_mm[..., rows].round(1))}
                for frame, (cop_mm, points_mm) in frames.items()
            },
        }
        return dict(json_value(view))

    @property
    def _now_s(self) -> float:
        return float(self._kept.time_s[-1])

    def _append(self, time_s: Floats, channels: Mapping[str, ArrayLike]) -> None:
        """A sample that is not later than all before it is dropped, and a channel that is left out is missing."""
        kept = self._kept
        given = {name: np.atleast_1d(np.asarray(values, dtype=np.float64)) for name, values in channels.items()}
        if any(values.shape != time_s.shape for values in given.values()):
            raise InputError("Every channel needs one value for each time.")
        time_s = np.where(np.isfinite(time_s), time_s, -np.inf)
        later = time_s > np.maximum.accumulate([self._now_s if len(kept.time_s) else -np.inf, *time_s])[:-1]
        no_past, no_news = np.full(len(kept.time_s), np.nan), np.full(len(time_s), np.nan)
        joined = {
            name: np.concatenate([kept.channels.get(name, no_past), given.get(name, no_news)[later]])
            for name in {**kept.channels, **given}
        }
        self._kept = replace(kept, time_s=np.concatenate([kept.time_s, time_s[later]]), channels=joined)

    def _analyse(self, wait_cycles: float) -> list[dict[str, Any]]:
        self._analysed_s, settled = self._now_s, []
        for loads in read_loads(self._kept, self._positions_mm):
            self._walk = find_walk(loads, self._settings["method"])
            cycles = find_cycles(self._walk)
            start_s, end_s = cycles.measures["start_s"], cycles.measures["end_s"]
            unseen = (cycles.lead == 0) & ((start_s + end_s) / 2 > self._reported_s)
            due = unseen & (end_s + wait_cycles * (end_s - start_s) <= self._now_s + 1e-6)
            settled += [self._report(cycles[np.array([row])]) for row in np.flatnonzero(due)]
        keep = self._kept.time_s >= self._now_s - np.clip(_KEPT_CYCLES * self._cycle_s, *_KEPT_RANGE_S)
        channels = {name: values[keep] for name, values in self._kept.channels.items()}
        self._kept = replace(self._kept, time_s=self._kept.time_s[keep], channels=channels)
        return settled

    def _report(self, cycle: Cycles) -> dict[str, Any]:
        loads = cycle.walk.loads
        self.cycle_count += 1
        self._reported_s, self._cycle_s = float(cycle.time_s[0, -1]), float(np.ptp(cycle.time_s))
        self._summed_load_n += float(loads.at(loads.total_n, cycle.time_s[0, :-1]).mean())
        self._recent.append(({"lead": cycle.lead, **cycle.measures}, Curves.of(cycle)))
        row = with_support_ratio(cycle.measures, GRAVITY_M_S2 * (self._weight().value or np.nan))
        return {"cycle": self.cycle_count, **table_rows(row)[0]}

    def _weight(self) -> Metric:
        """From the cycles so far, or before the first from whatever the plates carry."""
        if self.cycle_count:
            load_n = self._summed_load_n / self.cycle_count
        else:
            load_n = float(self._walk.loads.total_n.mean()) if self._walk else np.nan
        return body_weight(self._options.weight_kg, load_n, has_harness=False)

    def _phase_pct(self, loads: Loads, time_s: Floats) -> Floats:
        """The machine's phase, or else the patient's, counted on from the last heel strike while that is fresh."""
        if loads.machine_pct is not None and np.ptp(loads.machine_pct) > 1:
            return loads.at(loads.machine_pct, time_s)
        if machine := machine_clock(loads):
            return np.where(time_s - machine.time_s[-1] < machine.cycle_s, machine.phase_at(time_s), np.nan)
        if not self._walk or not self.cycle_count:
            return np.full(len(time_s), np.nan)
        struck = np.isfinite(self._walk.steps["heel_strike_s"])
        strike_s = np.array([-np.inf, *self._walk.steps["heel_strike_s"][struck]])
        last = np.searchsorted(strike_s, time_s) - 1
        cycles = (time_s - strike_s[last]) / self._cycle_s
        onto = np.array([0, *self._walk.steps["onto"][struck]])[last]
        return np.where(cycles < _STALE_CYCLES, STEP_PCT * onto + 100 * cycles, np.nan)


def _sided(pair: Floats) -> dict[str, Floats]:
    return dict(zip(SIDES, pair, strict=True))
