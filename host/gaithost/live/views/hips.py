"""The robotic walker: both hip angles, their range, the steps and the weight support."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from gaitcore.hips.steps import StepCounter
from gaithost.analysis import analyze
from gaithost.analysis.hips.flexion import SIGNS
from gaithost.analysis.hips.signals import CHANNELS
from gaithost.devices.live import Samples
from gaithost.errors import InputError, UsageError
from gaithost.events import SIDES
from gaithost.live.samples import Window, as_recording, channel
from gaithost.live.views.view import TRACE_S, Given, Intervals, LiveView, Parts, Trace
from gaithost.options import Options
from gaithost.physics import GRAVITY_M_S2
from gaithost.recording import Recording
from gaithost.result import json_value

_WINDOW_S = 20.0
_CHECK_SIGN_EVERY_S = 4.0
_UPRIGHT_S = 1.0
_STILL_DEG = 4.0
_SUPPORT_S = 2.0


class HipsView(LiveView):
    def __init__(self, given: Given) -> None:
        super().__init__(given)
        self._counter, self._intervals, self._window = StepCounter(), Intervals(), Window(_WINDOW_S)
        self._zero_deg = np.zeros((2, 1))
        self._is_zeroed = False
        asked = given.options.settings.get("flexion", "auto")
        self._sign = asked if asked in SIGNS else "positive"
        self._check_sign_s = np.inf if asked in SIGNS else _CHECK_SIGN_EVERY_S
        if asked not in SIGNS and len(given.about.time_s):
            self._check_sign(given.about)

    def feed(self, samples: Samples) -> None:
        self._window.add(samples.time_s, samples.channels)
        if samples.time_s[-1] >= self._check_sign_s:
            self._check_sign_s = samples.time_s[-1] + _CHECK_SIGN_EVERY_S
            self._check_sign(as_recording(self._window.samples, self.given.about))
        angles_deg = self._angles_deg(samples)
        known = np.isfinite(angles_deg).all(axis=0)
        counts = np.rint(100 * angles_deg[:, known].clip(-327, 327)).astype(int).tolist()
        for dt_ms, left, right in zip(self._intervals.of(samples.time_s[known]), *counts, strict=True):
            self._counter.update(dt_ms, left, right)

    def zero(self) -> dict[str, float]:
        held = self._window.last(_UPRIGHT_S)
        angles_deg = np.array([channel(held, name) for name in CHANNELS])
        if len(held.time_s) < 2 or np.ptp(held.time_s) < _UPRIGHT_S / 2 or np.isnan(angles_deg).any():
            raise UsageError("Both hip angles must have come for a second. Check the link and the wires.")
        if np.ptp(angles_deg, axis=1).max() > _STILL_DEG:
            raise UsageError("The hips are moving. Have the patient stand upright and still for a second.")
        self._zero_deg, self._is_zeroed = angles_deg.mean(axis=1, keepdims=True).round(2), True
        self._counter.interrupt()
        return dict(zip(CHANNELS, self._zero_deg[:, 0].tolist(), strict=True))

    def parts(self) -> Parts:
        shown, counter = self._window.last(TRACE_S), self._counter
        traces = {side: Trace() for side in SIDES}
        for trace, angle_deg in zip(traces.values(), self._angles_deg(shown), strict=True):
            trace.add(shown.time_s, angle_deg)
        figures = {
            "steps": counter.steps,
            "cadence_spm": counter.cadence_spm or None,
            "left_range_of_motion_deg": counter.left_range / 100 or None,
            "right_range_of_motion_deg": counter.right_range / 100 or None,
            "is_zeroed": self._is_zeroed,
            **self._support(),
        }
        return {"traces": {side: trace.to_json() for side, trace in traces.items()}, "figures": figures}

    def _angles_deg(self, samples: Samples) -> np.ndarray:
        sent_deg = np.array([channel(samples, name) for name in CHANNELS])
        return np.asarray((sent_deg - self._zero_deg) * np.array(SIGNS[self._sign])[:, None])

    def _support(self) -> Parts:
        recent = self._window.last(_SUPPORT_S)

        def mean(name: str) -> float:
            known = (values := channel(recent, name))[np.isfinite(values)]
            return float(known.mean()) if len(known) else np.nan

        load_kg, sent_pct = mean("support_n") / GRAVITY_M_S2, mean("support_pct")
        share_pct = sent_pct if np.isfinite(sent_pct) else 100 * load_kg / (self.given.options.weight_kg or np.nan)
        return dict(json_value({"weight_support_pct": round(share_pct, 1), "support_kg": round(load_kg, 1)}))

    def _check_sign(self, recording: Recording) -> None:
        """The SWalker does not say which way flexion turns, and with a mirrored potentiometer no step is seen."""
        with suppress(InputError):
            flexion = analyze(replace(recording, board=None), Options()).details["flexion"]
            if flexion["sure"] or flexion["sign"] != "positive":
                if flexion["sign"] != self._sign:
                    self._counter.interrupt()
                self._sign = flexion["sign"]
            if flexion["sure"]:
                self._check_sign_s = np.inf
