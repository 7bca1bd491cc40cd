"""The ankle cue as the board decides it, and the laptop's events, against reference heel strikes and toe offs."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.derived import remounted, resampled
from benchmarks.references import Reference, Rows, nearest_errors_s, references
from gaithost.analysis import analyze
from gaithost.analysis.ankle.replay import parse_axis, replay
from gaithost.analysis.spans import inside
from gaithost.arrays import Floats
from gaithost.readers import read
from gaithost.recording import Recording

Walk = tuple[Reference, Recording, Floats]
_MOTION_CAPTURE = ("bliss", "ccny")
_AT_REST = ("bending", "clapping", "hands_up", "phone_call", "sit_stand")


def rows(data_dir: Path) -> Rows:
    every = [(reference, read(reference.path), _stances_s(reference)) for reference in references(data_dir / "ankle")]
    walks = [walk for walk in every if len(walk[2])]
    yield from _agreement("cue", walks, _pulses_s)
    for name, activities in ("at rest", _AT_REST), ("cycling", ("cycling",)):
        idle = [
            (reference, recording) for reference, recording, _ in every if reference.facts["activity"] in activities
        ]
        if idle:
            minutes = sum(recording.duration_s for _, recording in idle) / 60
            yield f"cue: motor starts per minute, {name}", sum(len(_pulses_s(*pair)) for pair in idle) / minutes
    long_walks = [walk for walk in walks if walk[0].source == "stroke"]
    settled = [(reference, recording, stances_s[5:]) for reference, recording, stances_s in long_walks]
    yield from _agreement("cue, any mounting, from the 6th stance", settled, _remounted_pulses_s)
    for rate_hz in 50, 20:
        slower = [
            (reference, resampled(recording, rate_hz), stances_s) for reference, recording, stances_s in long_walks
        ]
        yield from _agreement(f"cue at {rate_hz} Hz", slower, _pulses_s)
    yield from _agreement("analyze", walks, _analysed_stances_s)


def _agreement(name: str, walks: list[Walk], find: Callable[[Reference, Recording], Floats]) -> Rows:
    """`find` gives rows of (start, end). A stance is right if the row that starts nearest matches both its ends."""
    right: dict[str, list[bool]] = defaultdict(list)
    timed_s, strays = [], 0
    for reference, recording, true_s in walks:
        found_s = find(reference, recording)
        padded_s = np.vstack([found_s, [np.inf, np.inf]])
        errors_s = np.abs(padded_s[np.abs(padded_s[:, 0] - true_s[:, :1]).argmin(axis=1)] - true_s)
        hits = errors_s.max(axis=1) <= (0.1 if reference.source in _MOTION_CAPTURE else 0.15)
        severe = reference.facts["condition"] == "impaired_severe"
        right[reference.source + (", severely impaired" if severe else "")] += hits.tolist()
        if reference.source == "bliss":
            timed_s += errors_s[hits].tolist()
        unmatched = np.abs(nearest_errors_s(reference.events().times("HS"), found_s[:, 0])) > 0.3
        strays += int((unmatched & inside(found_s[:, 0], [(start, end + 0.3) for start, end in true_s])).sum())
    for group, outcomes in sorted(right.items()):
        yield f"{name}: stances right, %, {group} (n={len(outcomes)})", 100 * float(np.mean(outcomes))
    if timed_s:
        for event, error_s in zip(("heel strike", "toe off"), np.mean(timed_s, axis=0), strict=True):
            yield f"{name}: mean error at {event}, ms, bliss", 1000 * error_s
        yield f"{name}: stray starts per 100 stances", 100 * strays / sum(map(len, right.values()))


def _stances_s(reference: Reference) -> Floats:
    """Reference stances that follow a whole swing, inside one valid span and clear of the file's end."""
    events = reference.events()
    time_s, kind = events.time_s, events.kind
    whole = (kind[:-2] == "TO") & (kind[1:-1] == "HS") & (kind[2:] == "TO")
    valid = np.zeros(len(whole), dtype=bool)
    for start_s, end_s in reference.spans("ref_valid_s"):
        valid |= (time_s[:-2] >= start_s) & (time_s[2:] <= end_s)
    chosen = whole & valid & (time_s[2:] < float(reference.facts["duration_s"]) - 0.2)
    return np.column_stack([time_s[1:-1][chosen], time_s[2:][chosen]])


def _pulses_s(reference: Reference, recording: Recording) -> Floats:
    axis = parse_axis("-" * (reference.facts["sagittal_sign"] == "-1") + reference.facts["sagittal_axis"])
    return np.reshape(replay(recording, axis).motor, (-1, 2))


def _remounted_pulses_s(reference: Reference, recording: Recording) -> Floats:
    random = np.random.default_rng(list(reference.path.name.encode()))
    return np.reshape(replay(remounted(recording, random)).motor, (-1, 2))


def _analysed_stances_s(_: Reference, recording: Recording) -> Floats:
    events = analyze(recording).events
    strikes_s, lifts_s = events.times("HS"), np.append(events.times("TO"), np.inf)
    return np.column_stack([strikes_s, lifts_s[np.searchsorted(lifts_s, strikes_s)]])
