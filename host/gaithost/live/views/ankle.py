"""The ankle cue: the shank's turn rate with its events, the motor, and the step count."""

from collections import deque

import numpy as np

from gaitcore.ankle.cue import HEEL_STRIKE, MID_SWING, TOE_OFF, AnkleCue
from gaithost.analysis.ankle.replay import board_samples
from gaithost.devices.live import Row, Samples
from gaithost.live.samples import as_recording
from gaithost.live.views.view import TRACE_S, Given, Intervals, LiveView, Parts, Trace

_KEPT = 128
_TRACE_RATE_HZ = 125
"""A heel strike's dip lasts only a few samples."""
_LONGEST_PULSE_S = 3.0


class AnkleView(LiveView):
    """With a board, the events and the motor are the board's own. Otherwise the board's detector runs here."""

    def __init__(self, given: Given) -> None:
        super().__init__(given)
        self._cue, self._intervals, self._trace = AnkleCue(), Intervals(), Trace(_TRACE_RATE_HZ)
        self._events: deque[tuple[float, str]] = deque(maxlen=_KEPT)
        self._pulses: deque[tuple[float, float | None]] = deque(maxlen=_KEPT)
        self._heel_strikes = 0
        self._now_s = 0.0

    def feed(self, samples: Samples) -> None:
        self._now_s = float(samples.time_s[-1])
        recording = as_recording(samples, self.given.about)
        if not any(name.startswith("gyro_") for name in recording.channels):
            return
        time_s, counts = board_samples(recording, None)
        cue, rates_dps = self._cue, []
        for at_s, dt_ms, sample in zip(
            time_s.tolist(), self._intervals.of(time_s), counts[:, 1:].tolist(), strict=True
        ):
            was_on, flags = cue.motor, cue.update(dt_ms, sample)
            rates_dps.append(cue.rate / 10)
            if not self.given.is_board and (flags or cue.motor != was_on):
                self._follow_cue(at_s, flags, was_on)
        self._trace.add(time_s, np.array(rates_dps))

    def add_row(self, row: Row) -> None:
        if row.table == "events":
            self._add_event(row.time_s, row.values["event"])
        elif row.table == "motor":
            self._switch(row.time_s, bool(row.values["on"]))

    def parts(self) -> Parts:
        since_s = self._now_s - TRACE_S
        # A pulse whose end was lost on the way is over all the same.
        pulses = [pulse for pulse in self._pulses if pulse[1] or self._now_s - pulse[0] < _LONGEST_PULSE_S]
        return {
            "trace": self._trace.to_json(),
            "events": [{"time_s": at_s, "event": kind} for at_s, kind in self._events if at_s > since_s],
            "pulses": [[on_s, off_s] for on_s, off_s in pulses if on_s > since_s - _LONGEST_PULSE_S],
            "figures": {
                "leg": self.given.about.leg or self.given.options.injured,
                "steps": 2 * self._heel_strikes,
                "motor_on": bool(pulses) and pulses[-1][1] is None,
            },
        }

    def _follow_cue(self, at_s: float, flags: int, was_on: bool) -> None:
        cue = self._cue
        ages_ms = {
            (MID_SWING, "MS"): cue.mid_swing_age_ms,
            (HEEL_STRIKE, "HS"): cue.heel_strike_age_ms,
            (TOE_OFF, "TO"): cue.toe_off_age_ms,
        }
        for (flag, kind), age_ms in ages_ms.items():
            if flags & flag:
                self._add_event(at_s - age_ms / 1000, kind)
        if cue.motor != was_on:
            self._switch(at_s, cue.motor)

    def _add_event(self, at_s: float, kind: str) -> None:
        self._events.append((round(at_s, 3), kind))
        self._heel_strikes += kind == "HS"

    def _switch(self, at_s: float, on: bool) -> None:
        """After a lost link, switches may come out of order."""
        earlier = [index for index, (on_s, _) in enumerate(self._pulses) if on_s <= at_s]
        if on:
            self._pulses = deque(sorted([*self._pulses, (round(at_s, 3), None)], key=lambda pulse: pulse[0]), _KEPT)
        elif earlier and at_s - (on_s := self._pulses[earlier[-1]][0]) <= _LONGEST_PULSE_S:
            self._pulses[earlier[-1]] = (on_s, round(at_s, 3))
