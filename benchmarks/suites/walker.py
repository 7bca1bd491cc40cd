"""The walker against its simulator (no public recording of one exists), and its beat detector against real ECG."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import signal

from benchmarks.references import Rows
from gaithost.analysis import analyze
from gaithost.analysis.walker.pulse import pulse_of
from gaithost.arrays import Floats
from gaithost.recording import Recording
from gaithost.simulation.walker import WalkerWalk, simulate

_BEAT_TOLERANCE_S = 0.15


def rows(data_dir: Path) -> Rows:
    for rate_hz in (100.0, 51.2):
        for name, value in step_scores(seeded_walks(rate_hz)).items():
            yield f"simulated, {rate_hz:g} Hz: {name}", value
    without_compass = (replace(walk, recording=_without(walk, "mag")) for walk in seeded_walks(100.0))
    yield (
        "simulated, gyro alone: azimuth error, median, deg",
        step_scores(without_compass)["azimuth error, median, deg"],
    )
    for rate_hz in (360.0, 100.0, 51.2):
        for name, value in beat_scores(data_dir, rate_hz).items():
            yield f"MIT-BIH 100 through 7-24 Hz, {rate_hz:g} Hz: {name}", value


def seeded_walks(rate_hz: float) -> Iterator[WalkerWalk]:
    """Two minutes each of 45 people: every stage of recovery, both sides, 50 to 100 kg, half with no rest first."""
    for seed in range(45):
        yield simulate(
            120,
            seed,
            recovery=seed % 5 / 4,
            injured="left" if seed % 2 else "right",
            weight_kg=50 + 50 * (seed % 7) / 6,
            rate_hz=rate_hz,
            rest_s=3.0 if seed % 4 < 2 else 0.1,
        )


def step_scores(walks: Iterable[WalkerWalk]) -> dict[str, float]:
    """A missed step and an invented one both count as classed wrong."""
    true_count = invented = right = 0
    errors = []
    for walk in walks:
        result = analyze(walk.recording)
        found = result.tables["walker_steps"]
        origin_deg = walk.steps[0].flights[0].from_deg if result.details["azimuth_source"] == "gyro" else 0
        true_count += len(walk.steps)
        invented += len(found["time_s"])
        for step in walk.steps:
            flight = step.flights[0]
            for row in np.flatnonzero(np.abs(found["time_s"] - flight.start_s) < 0.3)[:1]:
                invented -= 1
                right += found["failure"][row] == step.failure
                length, lift = found["length_mm"][row] / flight.length_m, found["lift_mm"][row] / flight.lift_m
                turn_deg = (found["azimuth_deg"][row] + origin_deg - flight.to_deg + 180) % 360 - 180
                errors.append((length / 10 - 100, lift / 10 - 100, turn_deg))
    sizes = np.nan_to_num(np.abs(errors), nan=1e3)
    scores = {"steps": float(true_count), "classed right, %": 100 * right / (true_count + invented)}
    for (name, unit), column in zip((("length", "%"), ("lift", "%"), ("azimuth", "deg")), sizes.T, strict=True):
        scores[f"{name} error, median, {unit}"] = float(np.median(column))
        scores[f"{name} error, 95th percentile, {unit}"] = float(np.percentile(column, 95))
    return scores


def front_end_ecg(data_dir: Path, rate_hz: float) -> tuple[Floats, Floats, Floats]:
    """Time, the ECG after two poles at 7 Hz and two at 24 Hz as an ADC would sample it, and the labelled beats."""
    time_s, ecg_mv = np.loadtxt(data_dir / "ecg" / "mitbih100.csv", delimiter=",", skiprows=1, unpack=True)
    beats_s = np.loadtxt(data_dir / "ecg" / "mitbih100.beats.csv", delimiter=",", skiprows=1, usecols=0)
    for edge_hz, kind in ((7, "highpass"), (24, "lowpass")):
        ecg_mv = signal.sosfilt(signal.butter(2, edge_hz, kind, fs=360, output="sos"), ecg_mv - ecg_mv[0])
    sampled_s = np.arange(0, time_s[-1], 1 / rate_hz)
    return sampled_s, np.interp(sampled_s, time_s, ecg_mv), beats_s


def beat_scores(data_dir: Path, rate_hz: float) -> dict[str, float]:
    time_s, ecg_mv, true_s = front_end_ecg(data_dir, rate_hz)
    pulse = pulse_of(time_s, ecg_mv)
    near = np.abs(pulse.beats_s[:, None] - true_s) < _BEAT_TOLERANCE_S
    found = int(near.any(axis=0).sum())
    true_bpm = 60 * 6 / (true_s[6:] - true_s[:-6])
    errors_bpm = np.abs(pulse.rate_at(true_s[6:] + _BEAT_TOLERANCE_S) - true_bpm)
    return {
        "beats found, %": 100 * found / len(true_s),
        "false beats, %": 100 * (len(pulse.beats_s) - found) / len(pulse.beats_s),
        "rate error, greatest, bpm": float(np.nan_to_num(errors_bpm, nan=1e3).max()),
    }


def _without(walk: WalkerWalk, prefix: str) -> Recording:
    channels = {name: values for name, values in walk.recording.channels.items() if not name.startswith(prefix)}
    return replace(walk.recording, channels=channels)
