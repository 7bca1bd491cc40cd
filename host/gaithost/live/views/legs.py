"""Two leg sensors: both shank angles, the symmetry of the last strides, and their gait type."""

import numpy as np

from gaithost import classifier
from gaithost.analysis.legs.live import LiveLegs
from gaithost.devices.live import Samples
from gaithost.errors import InputError
from gaithost.events import SIDES, Side
from gaithost.live.samples import as_recording, merged
from gaithost.live.views.view import Given, LiveView, Parts, Trace
from gaithost.names import imu_channels
from gaithost.result import Result, json_value

_RATE_FROM_S = 0.5
_SILENT_S = 2.0
_CLASSIFY_EVERY_S = 2.5
_METRICS = (
    "cadence_spm",
    "speed_m_s",
    "swing_time_si_pct",
    "stance_time_si_pct",
    "step_time_si_pct",
)


class LegsView(LiveView):
    """A batch may hold both legs, or one board's leg alone."""

    def __init__(self, given: Given) -> None:
        super().__init__(given)
        self._legs: LiveLegs | None = None
        self._waiting: dict[Side, list[Samples]] = {side: [] for side in SIDES}
        self._traces = {side: Trace() for side in SIDES}
        self._reached_s = dict.fromkeys(SIDES, 0.0)
        self._classify_at_s = 0.0
        self._figures = _figures_of(None)
        self._gait_type: Parts | None = {"label": None} if given.model else None

    def feed(self, samples: Samples) -> None:
        for side in SIDES:
            if any(name.startswith(side) for name in samples.channels):
                self._waiting[side].append(samples)
                self._feed_leg(side)

    def review(self) -> None:
        # With one board silent, the window would go on showing the strides from before.
        has_both = abs(self._reached_s["left"] - self._reached_s["right"]) < _SILENT_S
        result = self._legs.review() if self._legs and has_both else None
        self._figures = _figures_of(result)
        if self.given.model and not (result and len(result.events)):
            self._gait_type = {"label": None}
        elif self.given.model and result and self._reached_s["left"] >= self._classify_at_s:
            self._classify_at_s = self._reached_s["left"] + _CLASSIFY_EVERY_S
            self._gait_type = _gait_type_of(self.given.model, result)

    def parts(self) -> Parts:
        traces = {side: trace.to_json() for side, trace in self._traces.items()}
        return {"traces": traces, "figures": self._figures, "gait_type": self._gait_type}

    def _feed_leg(self, side: Side) -> None:
        samples = merged(self._waiting[side])
        if self._legs is None:
            if np.ptp(samples.time_s) < _RATE_FROM_S:
                return
            self._legs = LiveLegs(as_recording(samples, self.given.about).rate_hz or 1.0)
        self._waiting[side].clear()
        absent = np.zeros(len(samples.time_s))
        gyro_dps, acc_g = (np.array([samples.channels.get(n, absent) for n in names]) for names in imu_channels(side))
        angle_deg = self._legs.feed(side, samples.time_s, gyro_dps, acc_g)
        later = samples.time_s > self._reached_s[side]
        self._traces[side].add(samples.time_s[later], angle_deg[later])
        self._reached_s[side] = max(self._reached_s[side], float(samples.time_s[-1]))


def _figures_of(result: Result | None) -> Parts:
    return {name: json_value(result.metrics[name].value) if result else None for name in _METRICS}


def _gait_type_of(model: classifier.Model, result: Result) -> Parts:
    try:
        found = classifier.predict(model, result).to_json()
    except InputError as error:
        return {"label": None, "reason": str(error)}
    return {name: found[name] for name in ("label", "reason", "shares", "note", "warnings")}
