"""Stride length, the clock check and the classifier: against the simulated leg, and on each public source alone."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np

from benchmarks.derived import remounted
from benchmarks.references import Reference, Rows, references
from gaithost import classifier
from gaithost.analysis import analyze
from gaithost.events import SIDES
from gaithost.options import Options
from gaithost.readers import read
from gaithost.recording import Recording
from gaithost.simulation import legs

_SHUFFLES = 5
_QUICK_TREES = 60


def rows(data_dir: Path) -> Rows:
    yield from _simulated()
    for source, group in groupby(references(data_dir / "legs"), key=lambda reference: reference.source):
        entries = list(group)
        recordings = [read(entry.path) for entry in entries]
        for name, value in _real(entries, recordings):
            yield f"{source}: {name}", value


def _simulated() -> Rows:
    errors_pct, angle_errors_deg = [], []
    for number, gait in enumerate(legs.GAITS):
        askew = legs.Sensor((40 * number, 70, -25 * number), bias_dps=(2, -1, 1), height_m=0.2)
        walk = legs.simulate(60, number, gait=gait, person=number + 1, left=askew)
        result = analyze(walk.recording)
        for side, leg in result.traces["walk"].legs.items():
            found_m = result.metrics[f"{side}_stride_length_m"].value or np.nan
            errors_pct.append(abs(100 * found_m / walk.swings[side].length_m[1:].mean() - 100))
            found_deg = np.interp(walk.recording.time_s, leg.motion.time_s, leg.motion.pitch_deg) - leg.upright_deg
            angle_errors_deg.append(np.sqrt(np.mean((found_deg - walk.shank_angle_deg[side]) ** 2)))
    yield "simulated, nine gaits: stride length error, mean, %", float(np.mean(errors_pct))
    yield "simulated, nine gaits: stride length error, worst leg, %", float(np.max(errors_pct))
    yield "simulated, nine gaits: shank angle RMS error, mean, deg", float(np.mean(angle_errors_deg))


def _real(entries: Sequence[Reference], recordings: Sequence[Recording]) -> Rows:
    results = [analyze(recording) for recording in recordings]
    yield "walks called not in step, %", 100 * float(np.mean([not result.details["in_step"] for result in results]))
    if entries[0].facts["synchronised"] == "yes":
        for offset_s in (0.1, 0.3, 3.0):
            noticed = [not analyze(_shifted(recording, offset_s)).details["in_step"] for recording in recordings]
            yield f"the same with the right clock {offset_s:g} s off, %", 100 * float(np.mean(noticed))
    lengths_m = np.array([[r.metrics[f"{side}_stride_length_m"].value or np.nan for side in SIDES] for r in results])
    yield "walks with a stride length, %", 100 * float(np.isfinite(lengths_m).all(axis=1).mean())
    apart_pct = 100 * np.ptp(lengths_m, axis=1) / lengths_m.mean(axis=1)
    if np.isfinite(apart_pct).any():
        yield "left and right stride length apart, median, %", float(np.nanmedian(apart_pct))
    yield "walks taken for thighs, %", 100 * float(np.mean([r.details["placement"] == "thigh" for r in results]))
    if entries[0].facts["placement"] == "shank":
        halved = [analyze(_halved(recording)) for recording in recordings]
        full_s, half_s = (
            np.array([r.metrics["double_support_s"].value for r in group], dtype=float) for group in (results, halved)
        )
        yield "double support at half the rate, mean change, ms", 1000 * float(np.nanmean(half_s - full_s))
    treadmill = [r for r, entry in zip(recordings, entries, strict=True) if entry.facts["label"] == "treadmill_flat"]
    if treadmill:
        options = Options(settings={"sensor_height_m": 0.55})
        speeds_m_s = np.array([analyze(r, options).metrics["speed_m_s"].value for r in treadmill], dtype=float)
        yield "speed at 1.11 m/s with sensor_height_m=0.55, mean, m/s", float(speeds_m_s.mean())
        yield "speed at 1.11 m/s with sensor_height_m=0.55, SD of people, m/s", float(speeds_m_s.std(ddof=1))

    walks = [
        classifier.labelled(r, e.facts["subject"], e.facts["label"]) for r, e in zip(results, entries, strict=True)
    ]
    found = classifier.evaluate(walks, stride_split=True).to_json()
    yield "F1 on unseen people", found["macro_f1"]
    yield "F1 on a random split of strides (optimistic)", found["stride_split"]["macro_f1"]
    for verdict, count in found["walks"].items():
        yield f"walks {verdict}", count
    shuffled = [classifier.evaluate(_shuffled(walks, seed), trees=_QUICK_TREES) for seed in range(_SHUFFLES)]
    yield "F1 with labels shuffled among people", float(np.mean([one.to_json()["macro_f1"] for one in shuffled]))
    yield "F1 by chance", found["chance_f1"]
    yield "stride labels changed by rotating a sensor, %", _changed_by_rotation_pct(walks, recordings)


def _shifted(recording: Recording, offset_s: float) -> Recording:
    """Cut, so that neither sensor shows the shift by starting late."""
    count = round(offset_s * (recording.rate_hz or 0))
    channels = {name: v[count:] if name.startswith("right") else v[:-count] for name, v in recording.channels.items()}
    return replace(recording, time_s=recording.time_s[:-count], channels=channels)


def _halved(recording: Recording) -> Recording:
    channels = {name: values[::2] for name, values in recording.channels.items()}
    return replace(recording, time_s=recording.time_s[::2], channels=channels)


def _shuffled(walks: Sequence[classifier.LabelledWalk], seed: int) -> list[classifier.LabelledWalk]:
    """Each person's walks of one label get another's label."""
    keys = sorted({(walk.subject, walk.label) for walk in walks})
    labels = [label for _, label in keys]
    new = dict(zip(keys, np.random.default_rng(seed).permutation(labels).tolist(), strict=True))
    return [replace(walk, label=new[walk.subject, walk.label]) for walk in walks]


def _changed_by_rotation_pct(walks: Sequence[classifier.LabelledWalk], recordings: Sequence[Recording]) -> float:
    """On people whom the model has not seen, where the votes are closest."""
    seen = list(dict.fromkeys(walk.subject for walk in walks))[::2]
    model, changed = classifier.train([walk for walk in walks if walk.subject in seen]), []
    for number, (walk, recording) in enumerate(zip(walks, recordings, strict=True)):
        if walk.subject not in seen:
            before = classifier.predict(model, recording)
            for side in SIDES:
                after = classifier.predict(model, remounted(recording, number, side))
                labels = dict(zip(after.start_s.round(2).tolist(), after.stride_labels, strict=True))
                pairs = zip(before.start_s.round(2).tolist(), before.stride_labels, strict=True)
                changed += [labels.get(start_s) != label for start_s, label in pairs]
    return 100 * float(np.mean(changed))
