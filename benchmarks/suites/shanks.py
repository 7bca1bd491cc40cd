"""The ankle's cue and events in patients who turn, freeze, shuffle and climb. No run is told the swing axis."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.references import Reference, Rows, references
from gaitcore.ankle.cue import STAIRS, AnkleCue
from gaithost.analysis import analyze
from gaithost.analysis.ankle.replay import board_samples, replay
from gaithost.analysis.spans import inside, overlapping
from gaithost.arrays import Bools, Floats
from gaithost.events import SIDES, Events, Side
from gaithost.readers import read
from gaithost.readers.join import one_leg
from gaithost.recording import Recording

_FINDING_THE_AXIS = 2  # stances, in which the cue is not scored
_LONGEST_STANCE_S = 2.0


def rows(data_dir: Path) -> Rows:
    shares: dict[str, list[bool]] = defaultdict(list)
    starts, still_min = 0, 0.0
    for reference in references(data_dir / "shanks"):
        both = read(reference.path)
        for side in SIDES:
            recording = one_leg(both, side)
            if reference.facts["activity"].startswith(("walk", "stairs")):
                for name, outcomes in _outcomes(reference, side, recording):
                    shares[name] += outcomes.tolist()
            else:
                starts, still_min = starts + len(replay(recording).motor), still_min + recording.duration_s / 60
    shares["U-turns counted once, corridor"] = list(_u_turns(data_dir / "corridor"))
    for name, hits in sorted(shares.items()):
        if hits:
            yield f"{name}, % (n={len(hits)})", 100 * float(np.mean(hits))
    if still_min:
        yield "cue: motor starts per minute, standing, sitting and lying down", starts / still_min


def _outcomes(reference: Reference, side: Side, recording: Recording) -> Iterator[tuple[str, Bools]]:
    result, activity = analyze(recording), reference.facts["activity"]
    pulses_s, analysed_s = np.reshape(replay(recording).motor, (-1, 2)), _stances_s(result.events)
    marked = result.tables["strides"]["stairs"]
    yield f"analyze: strides marked as stairs, {activity}", marked
    yield f"board: strides logged as steep, {activity}", np.arange(len(marked)) < _steep_strides(recording)
    if activity != "walk":  # No reference exists.
        agreed = _matched(pulses_s, analysed_s[np.diff(analysed_s)[:, 0] < 1.5], 0.15)
        yield f"cue: agrees with analyze, {activity}", agreed[_FINDING_THE_AXIS:]
        return
    true_s = _reference_stances_s(reference, side)
    frozen = inside(true_s[:, 0], reference.spans("freeze_s")) | inside(true_s[:, 1], reference.spans("freeze_s"))
    tolerance_s = 0.15 if reference.facts["reference"].startswith("model") else 0.1
    for who, found_s, first in ("cue", pulses_s, _FINDING_THE_AXIS), ("analyze", analysed_s, 0):
        right = _matched(found_s, true_s, tolerance_s)[first:]
        yield f"{who}: stances right, {reference.source}", right[~frozen[first:]]
        yield f"{who}: stances right, {reference.source}, freezing", right[frozen[first:]]


def _stances_s(events: Events) -> Floats:
    events = events[events.kind != "MS"]
    first = np.flatnonzero((events.kind[:-1] == "HS") & (events.kind[1:] == "TO"))
    return np.column_stack([events.time_s[first], events.time_s[first + 1]])


def _reference_stances_s(reference: Reference, side: Side) -> Floats:
    """Those that follow a whole swing, inside one valid span and clear of the file's end."""
    events = reference.events()
    found = [np.zeros((0, 2))]
    for span in reference.spans(f"{side}_valid_s"):
        valid = events[(events.side == side) & inside(events.time_s, [span])]
        found.append(_stances_s(valid[1:]))
    start_s, end_s = np.concatenate(found).T
    kept = end_s < np.minimum(start_s + _LONGEST_STANCE_S, float(reference.facts["duration_s"]) - 0.2)
    return np.column_stack([start_s[kept], end_s[kept]])


def _matched(found_s: Floats, true_s: Floats, tolerance_s: float) -> Bools:
    return np.asarray((np.abs(true_s[:, None] - found_s).max(axis=2) <= tolerance_s).any(axis=1))


def _steep_strides(recording: Recording) -> int:
    cue = AnkleCue()
    return sum(
        bool(cue.update(dt_ms, sample) & STAIRS) for dt_ms, *sample in board_samples(recording, None)[1].tolist()
    )


def _u_turns(folder: Path) -> Iterator[bool]:
    """`trials.csv` gives each trial's turn; `TRIAL_lf.txt` and `TRIAL_rf.txt` are its feet."""
    if not folder.is_dir():
        return
    for trial in csv.DictReader((folder / "trials.csv").read_text(encoding="utf-8").splitlines()):
        for foot in "lf", "rf":
            start_s, end_s = np.reshape(analyze(read(folder / f"{trial['trial']}_{foot}.txt")).turns, (-1, 2)).T
            true = float(trial["u_turn_from_s"]), float(trial["u_turn_to_s"])
            yield overlapping(start_s, end_s, [true]).tolist() == [True]
