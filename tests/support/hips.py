"""Hip recordings for tests: simulated walks, and ways to spoil them."""

from dataclasses import replace

import numpy as np

from gaithost.recording import Recording
from gaithost.simulation.hips import Gait, simulate
from tests.support.recordings import with_channels


def walk(steps=20, *, stride_s=1.9, rate_hz=50, seed=0, noise_deg=0.3, stand_s=5.0, **gait):
    """So many even steps, with standing before and after. It has no distance."""
    end_s = stand_s + steps * stride_s / 2
    gait = Gait(stride_s=stride_s, variability=0, **gait)
    walked = simulate(end_s + stand_s, seed, gait=gait, walks=[(stand_s, end_s)], rate_hz=rate_hz, noise_deg=noise_deg)
    return replace(walked, recording=with_channels(walked.recording, distance_m=None))


def added(recording, left=0.0, right=0.0):
    hips = recording.channels
    return with_channels(
        recording, left_hip_deg=hips["left_hip_deg"] + left, right_hip_deg=hips["right_hip_deg"] + right
    )


def standing(duration_s=40.0, rate_hz=50, noise_deg=0.5, seed=0):
    time_s = np.arange(0, duration_s, 1 / rate_hz)
    left, right = np.random.default_rng(seed).normal(0, noise_deg, (2, len(time_s)))
    return Recording("hips", time_s, {"left_hip_deg": left, "right_hip_deg": right})


def bump(time_s, at_s, height_deg, width_s=0.4):
    return height_deg * np.exp(-(((time_s - at_s) / width_s) ** 2))


def wave(time_s, hertz, amplitude_deg):
    return amplitude_deg * np.sin(2 * np.pi * hertz * time_s)


NOT_WALKING = {
    "standing": lambda t: (0, 0),
    "sagging": lambda t: (t / 2, t / 3),
    "tremor": lambda t: (wave(t, 4.3, 4), -wave(t, 4.3, 4)),
    "slow sway": lambda t: (wave(t, 0.3, 0.8), -wave(t, 0.3, 0.8)),
    "one leg swung to and fro": lambda t: (wave(t, 0.5, 15), 0),
    "each leg lifted once": lambda t: (bump(t, 10, 18), bump(t, 11.2, 18)),
    "sitting down and getting up": lambda t: (wave(t, 0.2, 30), wave(t, 0.2, 24)),
}
