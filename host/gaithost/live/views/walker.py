"""The smart walker's four panels (Viegas et al., figure 7): heart rate, centre of forces, phases and steps."""

from collections import deque
from contextlib import suppress
from dataclasses import replace

import numpy as np

from gaitcore.heart import HeartMonitor
from gaitcore.walker import steps
from gaitcore.walker.monitor import WalkerMonitor
from gaithost.analysis import analyze
from gaithost.analysis.walker.judging import likely_injured
from gaithost.analysis.walker.loads import LEGS, loads_of
from gaithost.analysis.walker.setup import setup_of
from gaithost.arrays import Floats, Ints
from gaithost.devices.live import Samples
from gaithost.errors import InputError
from gaithost.live.samples import Window, as_recording, channel
from gaithost.live.views.view import Given, Intervals, LiveView, Parts
from gaithost.live.views.walker_alarm import Alarm
from gaithost.options import Options
from gaithost.result import json_value, table_rows

_WINDOW_S = 25.0
_LISTED_STEPS = 100
_SAME_STEP_S = 0.3
_SILENT_HEART_S = 1.0


class WalkerView(LiveView):
    def __init__(self, given: Given) -> None:
        super().__init__(given)
        self._setup = setup = setup_of(given.about, given.options)
        # A stored recording may be untared; the analysis finds its offsets from the whole of it.
        self._stored = loads_of(given.about, setup) if len(given.about.time_s) else None
        self._injured = setup.injured or (likely_injured(self._stored, setup.frame) if self._stored else "right")
        self._monitor = WalkerMonitor(setup.frame, self._injured == "left", round(1000 * (setup.weight_kg or 0)))
        self._heart, self._alarm = HeartMonitor(), Alarm(setup)
        self._force_intervals, self._ecg_intervals, self._window = Intervals(), Intervals(), Window(_WINDOW_S)
        self._steps: deque[Parts] = deque(maxlen=_LISTED_STEPS)
        self._verdict = steps.NO_VERDICT
        self._now_s, self._heard_s = 0.0, -np.inf

    def feed(self, samples: Samples) -> None:
        self._now_s = float(samples.time_s[-1])
        self._window.add(samples.time_s, samples.channels)
        self._listen(samples)
        time_s, forces_dn = self._forces_dn(samples)
        monitor, judged = self._monitor, []
        for at_s, dt_ms, forces in zip(
            time_s.tolist(), self._force_intervals.of(time_s), forces_dn.T.tolist(), strict=True
        ):
            verdict = monitor.update(dt_ms, forces)
            self._alarm.update(at_s, dt_ms, forces, monitor, verdict)
            if verdict != steps.NO_VERDICT:
                self._verdict = verdict
                judged.append(self._step(at_s, verdict))
            elif monitor.machine.state == steps.FLYING:
                self._verdict = steps.NO_VERDICT
        if judged:
            self._steps.extend(self._with_flights(judged))

    def parts(self) -> Parts:
        monitor, machine, frame = self._monitor, self._monitor.machine, self._setup.frame
        balance = monitor.balance_permille()
        return {
            "frame": {"width_mm": frame.width_mm, "length_mm": frame.length_mm},
            "centre": {
                "at_mm": [monitor.x_mm, monitor.y_mm] if monitor.loaded else None,
                "thresholds_mm": [machine.left_threshold_mm, machine.right_threshold_mm],
                "balance_pct": balance / 10 if balance is not None and monitor.loaded else None,
                "has_weight": balance is not None,
            },
            "figures": {
                "heart_rate_bpm": self._heart_rate_bpm(),
                "injured": self._injured,
                "is_injured_assumed": self._setup.injured is None,
                "state": machine.state,
                "failure": None if self._verdict == steps.NO_VERDICT else steps.FAILURES[self._verdict],
                "good_steps": machine.good_steps,
                "bad_steps": machine.bad_steps,
                "coordination_pct": machine.coordination_pct if self._steps else None,
            },
            "hazards": self._alarm.to_json(),
            "steps": list(self._steps),
        }

    def _forces_dn(self, samples: Samples) -> tuple[Floats, Ints]:
        if self._stored:
            loads = self._stored
            part = slice(*np.searchsorted(loads.time_s, samples.time_s[[0, -1]] + (0, 1e-9)))
            return loads.time_s[part], loads.forces_dn[:, part]
        setup = replace(self._setup, cell_offsets_n=self._setup.cell_offsets_n or [0.0] * len(LEGS))
        loads = loads_of(as_recording(samples, self.given.about), setup)
        return loads.time_s, loads.forces_dn

    def _listen(self, samples: Samples) -> None:
        known = np.isfinite(ecg_mv := channel(samples, "ecg_mv"))
        microvolts = np.rint(1000 * ecg_mv[known].clip(-32, 32)).astype(int).tolist()
        for dt_ms, value in zip(self._ecg_intervals.of(samples.time_s[known]), microvolts, strict=True):
            self._heart.update(dt_ms, value)
        self._heard_s = samples.time_s[known].max(initial=self._heard_s)

    def _heart_rate_bpm(self) -> int | None:
        return (round(self._heart.rate_dbpm / 10) or None) if self._now_s - self._heard_s < _SILENT_HEART_S else None

    def _step(self, at_s: float, verdict: int) -> Parts:
        monitor, balance = self._monitor, self._monitor.step_balance_permille()
        return {
            "number": monitor.machine.good_steps + monitor.machine.bad_steps,
            "time_s": round(max(0.0, at_s - monitor.step_ms / 1000), 3),
            "failure": steps.FAILURES[verdict],
            "heart_rate_bpm": self._heart_rate_bpm(),
            "balance_pct": None if balance is None else balance / 10,
            "coordination_pct": monitor.machine.coordination_pct,
        }

    def _with_flights(self, judged: list[Parts]) -> list[Parts]:
        """Lift, length and azimuth take the whole flight, so they come from the ordinary analysis of the window."""
        measured: list[Parts] = []
        has_north = False
        with suppress(InputError):
            options = Options(injured=self._injured, settings=self.given.options.settings)
            result = analyze(as_recording(self._window.samples, self.given.about), options)
            measured = table_rows(result.tables["walker_steps"])
            has_north = result.details["azimuth_source"] == "magnetometer"
        names = ("lift_mm", "length_mm", "azimuth_deg") if has_north else ("lift_mm", "length_mm")
        for step in judged:
            same = [row for row in measured if abs(row["time_s"] - step["time_s"]) < _SAME_STEP_S]
            step |= json_value({name: row[name] for row in same[:1] for name in names})
        return judged
