"""The hip angles and the harness load as the analysis needs them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gaithost.analysis.signal import Stretch, sampled, stretches
from gaithost.analysis.spans import inside
from gaithost.arrays import Span
from gaithost.events import SIDES
from gaithost.options import Options
from gaithost.physics import GRAVITY_M_S2
from gaithost.recording import Recording
from gaithost.result import Metric

CHANNELS = ("left_hip_deg", "right_hip_deg")
_RATE_HZ = 50.0
_SLOWEST_HOLD_S = 0.25
_POSSIBLE_SUPPORT_PCT = -10.0, 120.0


def unusable(recording: Recording) -> str | None:
    """Why steps cannot be counted, if so. One hip alone does not show whether the legs take turns."""
    for side, name in zip(SIDES, CHANNELS, strict=True):
        if not np.isfinite(recording.channels.get(name, np.zeros(0))).any():
            return f"there are no samples of the {side} hip"
    return None


def hip_stretches(recording: Recording) -> list[Stretch]:
    """Left and right at one rate, whatever the file's."""
    lag_s = _hold_s(recording) / 2
    found = stretches(recording, CHANNELS, _RATE_HZ)
    return [_advanced(stretch, lag_s) for stretch in found] if lag_s else found


def support_metric(recording: Recording, options: Options, bouts: tuple[Span, ...]) -> Metric:
    """The share of body weight that the harness bore while the patient walked, or throughout if they only stood."""
    support_pct = recording.channels.get("support_pct")
    if (load_n := recording.channels.get("support_n")) is not None:
        if options.weight_kg:
            support_pct = 100 * load_n / (options.weight_kg * GRAVITY_M_S2)
        elif support_pct is None:
            return Metric.unknown("%", "no body weight was given")
    if support_pct is None:
        return Metric.unknown("%", "the harness load was not recorded")
    chosen = support_pct[inside(recording.time_s, bouts)] if bouts else support_pct
    support = replace(Metric.mean(chosen, "%", of="readings of the harness load"), n=None)
    if support.value and not _POSSIBLE_SUPPORT_PCT[0] < support.value < _POSSIBLE_SUPPORT_PCT[1]:
        return Metric.unknown("%", f"the harness reads {support.value:.0f}% of the body weight: check its calibration")
    return support


def board_warnings(recording: Recording, options: Options, steps: int) -> Iterator[str]:
    """What a log from one of our boards says against its own angles."""
    if recording.board is None:
        return
    if any(recording.settings.get(f"{side}_per_deg") == 0 for side in SIDES):
        yield "The board's potentiometers were not calibrated, so the size of the angles is only nominal."
    if any(recording.settings.get(f"{side}_zero") == 0 for side in SIDES):
        yield "The hips were not zeroed, so flexion and extension are not measured from upright."
    table = recording.board.tables.get("steps")
    if table and len(table["time_s"]) and not (options.span or options.exclude):
        counted = int(table["left_steps"][-1] + table["right_steps"][-1])
        if counted > 1.2 * steps + 4:
            yield f"The board counted {counted} steps but stored the angles of {steps}. It may have been full."


def _hold_s(recording: Recording) -> float:
    """For how long a value is repeated, where a slow sensor is logged at a fast one's rate; otherwise 0."""
    left, right = (recording.channels[name] for name in CHANNELS)
    changes = np.flatnonzero((np.diff(left) != 0) | (np.diff(right) != 0))
    if len(changes) < 10 or np.percentile(np.diff(changes), 25) < 3:
        return 0.0
    hold_s = float(np.median(np.diff(recording.time_s[changes])))
    return hold_s if hold_s < _SLOWEST_HOLD_S else 0.0


def _advanced(stretch: Stretch, lag_s: float) -> Stretch:
    """A held value is on average half a hold old."""
    return replace(stretch, values=sampled(stretch.time_s, stretch.values, stretch.time_s + lag_s))
