"""What the walker itself did: when it drove, turned or stood, and how far it went."""

from dataclasses import dataclass, replace

import numpy as np

from gaithost.analysis.distance import total_in_column_m
from gaithost.analysis.parameters import distance_metrics
from gaithost.analysis.signal import longest_bridge_s
from gaithost.analysis.spans import inside, runs, spans_of, total_s
from gaithost.analysis.strides import Strides
from gaithost.arrays import Bools, Span
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Metric

SPEED_PRESETS_M_S = {"slow": 0.058, "medium": 0.225, "fast": 0.4}


@dataclass(frozen=True)
class Drive:
    """From the `moving` channel: 1 is forward, 0.5 turning, 0 stopped and -1 backward."""

    moving_s: float | None = None
    stopped: tuple[Span, ...] = ()
    backward: tuple[Span, ...] = ()
    turns: tuple[Span, ...] = ()


def find_drive(recording: Recording) -> Drive:
    """A walker that never drove was pushed by hand or not logged, and says nothing of when the patient walked."""
    moving = recording.channels.get("moving")
    if moving is None or not (np.abs(moving) > 0).any():
        return Drive()
    moving_s = total_s(_spans(recording, np.abs(moving) > 0))
    return Drive(moving_s, *(_spans(recording, rows) for rows in (moving == 0, moving < 0, moving == 0.5)))


def travel_metrics(
    recording: Recording, options: Options, drive: Drive, bouts: tuple[Span, ...], strides: Strides
) -> dict[str, Metric]:
    """Distance, speeds and lengths. What the user gives comes before what the file holds."""
    speed_m_s = options.speed_m_s or SPEED_PRESETS_M_S.get(options.settings.get("speed") or "")
    distance_m = options.distance_m or (None if speed_m_s else _distance_in_column(recording, bouts))
    known = replace(options, distance_m=distance_m, speed_m_s=speed_m_s or _speed_in_column(recording, bouts))
    time_s = drive.moving_s if bouts and drive.moving_s and not distance_m else total_s(bouts)
    metrics = distance_metrics(known, time_s, strides)
    length, speed = metrics["stride_length_m"], metrics["speed_m_s"]
    if length.value is None:
        stride_speed = Metric.unknown("m/s", length.reason or "")
    else:
        stride_s = float(strides.stride_time_s[strides.counted].mean())
        stride_speed = Metric(length.value / stride_s, "m/s", "estimated", n=length.n, note=speed.note)
    step_width = Metric.unknown("m", "it is not measurable from hip flexion")
    return {**metrics, "stride_speed_m_s": stride_speed, "step_width_m": step_width}


def _spans(recording: Recording, chosen: Bools) -> tuple[Span, ...]:
    """Each chosen sample lasts until the next, unless a gap follows it."""
    time_s = recording.time_s
    first, stop = runs(chosen[:-1] & (np.diff(time_s) <= longest_bridge_s(recording.rate_hz or 1)))
    return spans_of(time_s[first], time_s[stop])


def _distance_in_column(recording: Recording, bouts: tuple[Span, ...]) -> float | None:
    """The column holds either one total or a running distance, of which the part covered while walking counts."""
    if total_m := total_in_column_m(recording):
        return total_m
    column = recording.channels.get("distance_m")
    if column is None or not (known := np.isfinite(column)).any() or not bouts:
        return None
    time_s, column = recording.time_s[known], column[known]
    # A counter that is reset on the way falls back, which is no distance.
    covered_m = np.append(0, np.cumsum(np.where(column[1:] < column[:-1] / 2, 0, np.diff(column))))
    total_m = float(np.diff(np.interp(np.array(bouts), time_s, covered_m)).sum())
    return total_m if total_m > 0 else None


def _speed_in_column(recording: Recording, bouts: tuple[Span, ...]) -> float | None:
    column = recording.channels.get("speed_m_s")
    if column is None:
        return None
    speeds_m_s = column[inside(recording.time_s, bouts) & (column > 0)]
    return float(speeds_m_s.mean()) if len(speeds_m_s) else None
