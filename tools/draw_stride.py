"""Draws docs/images/stride.png: the board's detector on one stride of a simulated walk.

Usage: .venv/bin/python tools/draw_stride.py
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from gaitcore.ankle.cue import AnkleCue
from gaitcore.ankle.phases import LANDING, STANCE, SWINGING
from gaitcore.ankle.stance import WAITING
from gaithost.analysis.ankle.replay import board_samples, replay
from gaithost.analysis.spans import runs
from gaithost.events import Kind
from gaithost.simulation import ankle

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "images" / "stride.png"
STATES = {
    STANCE: ("STANCE", "#cfe3f7"),
    WAITING: ("WAITING", "#f0f0f0"),
    SWINGING: ("SWINGING", "#fdebc8"),
    LANDING: ("LANDING", "#f8cfcf"),
}
EVENTS: dict[Kind, tuple[str, tuple[int, int]]] = {
    "HS": ("heel strike", (8, -12)),
    "TO": ("toe off", (8, -8)),
    "MS": ("mid-swing", (-58, 2)),
}


def main() -> None:
    recording = ankle.generate(12, rate_hz=200)
    time_s, samples = board_samples(recording, None)
    cue, seen = AnkleCue(), []
    for dt_ms, *sample in samples.tolist():
        cue.update(dt_ms, sample)
        seen.append((cue.rate / 10, cue.phase, cue.motor))
    events = replay(recording).events
    start_s, end_s = events.times("HS")[4:6]
    shown = (time_s > start_s - 0.02) & (time_s < end_s + 0.25)
    rate_dps, phase, motor = np.array(seen)[shown].T
    time_s = time_s[shown] - start_s

    figure = Figure(figsize=(8, 4.6), layout="constrained")
    rates, forces, motors = panels = figure.subplots(3, sharex=True, height_ratios=(6, 2.2, 0.8))
    for state, (name, colour) in STATES.items():
        for first, stop in zip(*runs(phase == state), strict=True):
            span_s = time_s[first], time_s[min(stop, len(time_s) - 1)]
            for panel in panels:
                panel.axvspan(*span_s, color=colour, linewidth=0)
            if first:
                upright = 90 * (span_s[1] - span_s[0] < 0.15)
                rates.text(np.mean(span_s), 490, name, ha="center", va="top", rotation=upright, fontsize=8.5)
    rates.axhline(0, color="grey", linewidth=0.6)
    rates.plot(time_s, rate_dps, "k")
    for kind, (name, offset) in EVENTS.items():
        for at_s in events.times(kind) - start_s:
            if time_s[0] <= at_s <= time_s[-1]:
                point = at_s, np.interp(at_s, time_s, rate_dps)
                rates.plot(*point, "ko")
                rates.annotate(name, point, offset, textcoords="offset points")
    rates.set(ylabel="Shank's rate, forward (deg/s)", ylim=(-230, 505), title="One simulated stride")
    force_g = np.linalg.norm(samples[shown, 4:], axis=1) / 1000
    forces.plot(time_s, force_g, "k")
    forces.annotate("the landing's jolt", (0.06, force_g[time_s < 0.1].max() - 0.3))
    forces.set(ylabel="Force (g)")
    motors.fill_between(time_s, motor, step="post", color="#6a3fb5")
    motors.set(xlabel="Time (s)", ylabel="Motor", yticks=[], xlim=(time_s[0], time_s[-1]))
    figure.savefig(PICTURE, dpi=100)


if __name__ == "__main__":
    main()
