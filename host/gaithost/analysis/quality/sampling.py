"""Too few samples: a short recording, a low rate, gaps in time and empty cells."""

from collections.abc import Iterator

import numpy as np

from gaithost.analysis.quality.figures import COUNTS, LENGTHS, PHASES, ROTATIONS, TIMES, VARIABILITY, either
from gaithost.analysis.quality.finding import Finding, when
from gaithost.analysis.quality.ranges import sample_of
from gaithost.analysis.quality.sensors import Sensor, accelerometers, load_cells, step_sensors
from gaithost.analysis.signal import longest_bridge_s
from gaithost.analysis.spans import overlapping, runs, spans_of, total_s
from gaithost.arrays import Span
from gaithost.recording import Recording

# For timing events. Hip angles are smooth, so the robotic walker's 10 Hz is enough for them.
_LOWEST_RATE_HZ = {"hips": 8}
_USUAL_LOWEST_RATE_HZ = 18
_LOWEST_RATE_FOR_COUNTING_HZ = 5.5
_MOST_MISSING_SHARE = 0.5
_MOST_LOST_SHARE = 0.15
_SHORTEST_WALK_S = 2.0


def too_short(recording: Recording) -> Iterator[Finding]:
    if recording.duration_s < _SHORTEST_WALK_S and not recording.board:
        hurried = (recording.rate_hz or 0) > 1000
        yield Finding(
            f"The recording lasts only {recording.duration_s:.2g} s, which is too short to measure a walk."
            + (" Check that the time is in seconds." if hurried else ""),
            reason="the recording is too short",
            hides_steps=True,
        )


def assumed_rate(recording: Recording) -> Iterator[Finding]:
    if recording.settings.get("rate_assumed"):
        yield Finding("", reason="the sample rate is assumed", doubts=either(TIMES, LENGTHS))


def low_rate(recording: Recording) -> Iterator[Finding]:
    rate_hz = recording.rate_hz or 0.0
    lowest_hz = _LOWEST_RATE_HZ.get(recording.instrument, _USUAL_LOWEST_RATE_HZ)
    if rate_hz < lowest_hz:
        blind = rate_hz < _LOWEST_RATE_FOR_COUNTING_HZ
        yield Finding(
            f"The sample rate of {rate_hz:.2g} Hz is too low: steps may be missed, and their timing is unreliable. "
            f"Record at {lowest_hz + 2} Hz or more"
            + (", or check that the time is not in milliseconds." if blind else "."),
            reason="the sample rate is too low",
            doubts=either(TIMES, PHASES, COUNTS, LENGTHS, ROTATIONS, "_time_|timing|discrepancy"),
            hides_steps=blind,
        )


def gaps(recording: Recording) -> Iterator[Finding]:
    time_s, rate_hz = recording.time_s, recording.rate_hz or 1.0
    steps_s = np.diff(time_s)
    is_gap = steps_s > longest_bridge_s(rate_hz)
    rows = np.flatnonzero(is_gap)
    if recording.board:  # A board keeps samples only while they are wanted, and logs its real gaps.
        rows = rows[overlapping(time_s[rows], time_s[rows + 1], recording.board.gaps)]
    spans = spans_of(time_s[rows], time_s[rows + 1])
    if spans:
        broken = np.max(np.diff([0, *np.ravel(spans), time_s[-1]])[::2]) < _SHORTEST_WALK_S
        yield Finding(
            f"The recording has {len(spans)} gap(s) with no samples: {when(spans)}. That time is not counted.",
            reason="gaps leave no stretch long enough for a stride" if broken else "the recording has gaps",
            doubts=COUNTS,
            hides_steps=bool(broken),
            lost=spans,
        )


def lost_samples(recording: Recording) -> Iterator[Finding]:
    rate_hz = recording.rate_hz or 1.0
    # The robotic walker's stamps are too uneven to tell, and hip angles too smooth to suffer.
    if len(recording.time_s) <= 200 or rate_hz <= _USUAL_LOWEST_RATE_HZ or recording.instrument == "hips":
        return
    steps_s = np.diff(recording.time_s)
    steps_s = steps_s[steps_s <= longest_bridge_s(rate_hz)]
    # Heavy loss lowers the usual rate too. The sensor's own then shows in that every interval is a multiple of one.
    ticks = sample_of(steps_s) / np.percentile(sample_of(steps_s), 10)
    if np.mean(np.abs(ticks - np.rint(ticks)) < 0.1) > 0.95 and np.mean(ticks > 2.5) > 0.02:
        rate_hz = float(np.rint(ticks).sum() / sample_of(steps_s).sum())
    lost_share = 1 - len(steps_s) / max(rate_hz * steps_s.sum(), 1)
    if lost_share > _MOST_LOST_SHARE:
        yield Finding(
            f"About {lost_share:.0%} of the samples were lost or came late; they are interpolated.",
            reason="many samples were lost",
            doubts=either(PHASES, VARIABILITY, LENGTHS, "step_time_(si|sa|ga|sr)"),
        )


def empty_stretches(recording: Recording) -> Iterator[Finding]:
    needed = [*step_sensors(recording), *load_cells(recording)]
    reported = []
    for sensor in (*needed, *accelerometers(recording)):
        spans = _empty_spans(recording, sensor)
        if not spans or (sensor not in needed and spans in reported):
            continue
        reported.append(spans)
        mostly = sensor in needed and total_s(spans) > _MOST_MISSING_SHARE * recording.duration_s
        yield Finding(
            f"The {sensor.title} is empty, a gap with missing values: {when(spans)}."
            + (" That time is not counted." if sensor in needed else ""),
            reason=f"the {sensor.title} is {'mostly' if mostly else 'partly'} empty",
            doubts=COUNTS if sensor in needed else None,
            hides_steps=mostly,
            lost=spans if sensor in needed else (),
        )


def _empty_spans(recording: Recording, sensor: Sensor) -> tuple[Span, ...]:
    empty = np.zeros(len(recording.time_s), dtype=bool)
    for name in sensor.names:
        empty |= np.isnan(recording.channels[name])
    if not empty.any():
        return ()
    firsts, stops = runs(empty)
    starts_s, ends_s = recording.time_s[np.maximum(firsts - 1, 0)], recording.time_s[np.minimum(stops, len(empty) - 1)]
    long = ends_s - starts_s > longest_bridge_s(recording.rate_hz or 1.0)
    return spans_of(starts_s[long], ends_s[long])
