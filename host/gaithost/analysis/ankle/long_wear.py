"""One leg's gait in a recording of many hours, found a part at a time, which takes a fraction of the memory."""

from array import array
from dataclasses import replace

import numpy as np

from gaithost.analysis.ankle.leg import LegGait, find_leg_gait
from gaithost.analysis.spans import clipped, united
from gaithost.arrays import Span
from gaithost.events import Events, Side
from gaithost.recording import Recording

_MOST_SAMPLES = 380_000
_OVERLAP_S = 60.0
"""Each part sees this far into its neighbours, so that a stride at the cut is judged among those around it."""
_CUT_WITHIN_S = 3.0
_SPANS = ("bouts", "turns", "stairs_up", "stairs_down")


def find_gait_in_parts(
    recording: Recording, side: Side | None, most_samples: int = _MOST_SAMPLES, pedalling: bool = True
) -> LegGait:
    time_s = recording.time_s
    count = -(-len(time_s) // most_samples)
    if count < 2:
        return find_leg_gait(recording, side=side, pedalling=pedalling)
    parts, start_s = [], -np.inf
    signal_s, signal_dps = array("d"), array("d")  # These grow in place.
    for end_s in [*time_s[np.arange(1, count) * len(time_s) // count], np.inf]:
        rows = slice(*np.searchsorted(time_s, (start_s - _OVERLAP_S, end_s + _OVERLAP_S)))
        channels = {name: values[rows] for name, values in recording.channels.items()}
        gait = find_leg_gait(replace(recording, time_s=time_s[rows], channels=channels), side=side, pedalling=pedalling)
        cut_s = _between_events(gait.events, end_s) if np.isfinite(end_s) else end_s
        rows = slice(*np.searchsorted(gait.time_s, (start_s, cut_s)))
        signal_s.frombytes(gait.time_s[rows].tobytes())
        signal_dps.frombytes(gait.rate_dps[rows].tobytes())
        parts.append(_within(gait, (start_s, cut_s)))
        start_s = cut_s
    return replace(
        max(parts, key=lambda part: len(part.events)),
        events=Events.merged(part.events for part in parts),
        time_s=np.frombuffer(signal_s),
        rate_dps=np.frombuffer(signal_dps),
        warnings=tuple(dict.fromkeys(warning for part in parts for warning in part.warnings)),
        **{name: united(span for part in parts for span in getattr(part, name)) for name in _SPANS},  # type: ignore[arg-type]
    )


def _between_events(events: Events, near_s: float) -> float:
    """Two parts time an event slightly differently, so a cut right beside one could lose it or count it twice."""
    close_s = events.time_s[abs(events.time_s - near_s) < _CUT_WITHIN_S]
    marks_s = np.concatenate([[near_s - _CUT_WITHIN_S], close_s, [near_s + _CUT_WITHIN_S]])
    widest = np.diff(marks_s).argmax()
    return float(marks_s[widest : widest + 2].mean())


def _within(gait: LegGait, span: Span) -> LegGait:
    """The events and spans, without the signal."""
    return replace(
        gait,
        events=gait.events[(gait.events.time_s >= span[0]) & (gait.events.time_s < span[1])],
        time_s=np.zeros(0),
        rate_dps=np.zeros(0),
        **{name: clipped(getattr(gait, name), span) for name in _SPANS},  # type: ignore[arg-type]
    )
