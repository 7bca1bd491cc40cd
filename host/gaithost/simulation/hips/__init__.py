"""A patient walking in a robotic walker, with the true events. The hip's curve is drawn through key points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaithost.arrays import Floats, Span
from gaithost.events import SIDES, Events, Side
from gaithost.recording import Recording
from gaithost.simulation.hips.board import board_settings, sensor_readings
from gaithost.simulation.walk import SimulatedWalk, recording_only

__all__ = ["Gait", "board_settings", "generate", "sensor_readings", "simulate"]

_DRAWING_RATE_HZ = 100.0
_STANDING_S = 3.0
_FLEXION_SHARE = 0.7


@dataclass(frozen=True)
class Gait:
    stride_s: float = 1.9
    stride_m: float = 0.85
    range_deg: tuple[float, float] = (34.0, 34.0)
    """Left and right, as is `swing_share`."""
    swing_share: tuple[float, float] = (0.37, 0.37)
    variability: float = 0.02
    support_pct: float = 30.0
    sag_deg: float = 0.0
    tremor_deg: float = 0.0

    @classmethod
    def recovering(cls, recovery: float, injured: Side = "right") -> "Gait":
        """From the first days after a hip fracture (0) to walking at the walker's top speed (1)."""

        def between(early: float, late: float) -> float:
            return early + (late - early) * recovery

        def sided(sound: float, hurt: float) -> tuple[float, float]:
            return (hurt, sound) if injured == "left" else (sound, hurt)

        return cls(
            stride_s=between(3.6, 1.8),
            stride_m=between(0.36, 0.72),
            range_deg=sided(between(24, 37), between(15, 35)),
            swing_share=sided(between(0.29, 0.36), between(0.35, 0.37)),
            variability=between(0.07, 0.02),
            support_pct=between(60, 10),
            sag_deg=between(9, 1),
            tremor_deg=between(0.6, 0.1),
        )


def simulate(
    duration_s: float = 60.0,
    seed: int = 0,
    *,
    recovery: float = 0.7,
    injured: Side = "right",
    gait: Gait | None = None,
    walks: Sequence[Span] | None = None,
    rate_hz: float = 100.0,
    noise_deg: float = 0.2,
) -> SimulatedWalk:
    """The patient walks within each of `walks` (by default all but the first and last 3 s) and stands in between."""
    gait = gait or Gait.recovering(recovery, injured)
    random = np.random.default_rng(seed)
    walks = [(_STANDING_S, duration_s - _STANDING_S)] if walks is None else walks
    bouts = [strikes_s for span in walks if len(strikes_s := _strike_times(span, gait, random)) > 1]
    time_s = np.arange(0, duration_s, 1 / rate_hz)
    tired = time_s / duration_s

    channels, events = {}, []
    for leg, side in enumerate(SIDES):
        own_strikes_s = [strikes_s[leg::2] for strikes_s in bouts]
        for strikes_s in own_strikes_s:
            toe_offs_s = strikes_s - gait.swing_share[leg] * gait.stride_s
            events += [Events.of(strikes_s, "HS", side), Events.of(toe_offs_s, "TO", side)]
        tremor = gait.tremor_deg * np.sin(2 * np.pi * random.uniform(4, 6) * time_s)
        angle = _hip_curve(time_s, bouts, leg, gait, random) + gait.sag_deg * tired + tremor
        channels[f"{side}_hip_deg"] = angle + random.normal(0, noise_deg, len(time_s))
    sway_pct = 0.04 * np.abs(channels["left_hip_deg"] - channels["right_hip_deg"])
    channels["support_pct"] = gait.support_pct + sway_pct + random.normal(0, 0.2, len(time_s))
    channels["distance_m"] = _distance_m(time_s, bouts, gait)
    return SimulatedWalk(Recording("hips", time_s, channels, simulated=True), Events.merged(events))


generate = recording_only(simulate)


def _strike_times(span: Span, gait: Gait, random: np.random.Generator) -> Floats:
    """Left first, then in turn."""
    step_s = gait.stride_s / 2
    count = max(int(1.2 * (span[1] - span[0]) / step_s) + 2, 0)
    strikes_s = span[0] + np.cumsum(step_s * (1 + gait.variability * np.clip(random.normal(size=count), -2, 2)))
    return strikes_s[strikes_s <= span[1] + 1e-9]


def _hip_curve(time_s: Floats, bouts: Sequence[Floats], leg: int, gait: Gait, random: np.random.Generator) -> Floats:
    stride_s, swing_s = gait.stride_s, gait.swing_share[leg] * gait.stride_s
    # From greatest extension, through toe off and heel strike, into stance: seconds from the strike, share of range.
    offsets_s = np.array([-swing_s - 0.11 * stride_s, -swing_s - 0.055 * stride_s, -0.8 * swing_s, -0.35 * swing_s, 0])
    shares = np.array([0, 0.05, 0.68, 1, 0.97]) - (1 - _FLEXION_SHARE)
    knots_s, knots_deg = [np.array([-stride_s])], [np.zeros(1)]
    for strikes_s in bouts:
        own_s = strikes_s[leg::2]
        angles = np.outer(gait.range_deg[leg] * (1 + gait.variability * random.normal(size=len(own_s))), shares)
        # The first swing starts from upright, and the last one lands beside the other foot.
        if leg == 0:
            angles[0] = np.interp(angles[0], angles[0, [0, 3]], [0, angles[0, 3]])
        if own_s[-1] == strikes_s[-1]:
            angles[-1] = np.interp(angles[-1], angles[-1, [0, 3]], [angles[-1, 0], 0])
        knots_s += [strikes_s[:1] - stride_s / 2, (own_s[:, None] + offsets_s).ravel(), strikes_s[-1:] + 0.01]
        knots_deg += [np.zeros(1), angles.ravel(), np.zeros(1)]
    drawn_s = np.arange(-stride_s, (time_s[-1] if len(time_s) else 0) + stride_s, 1 / _DRAWING_RATE_HZ)
    corners = np.interp(drawn_s, np.maximum.accumulate(np.concatenate(knots_s)), np.concatenate(knots_deg))
    window = np.hanning(2 * round(0.07 * stride_s * _DRAWING_RATE_HZ) + 1)
    return np.asarray(np.interp(time_s, drawn_s, np.convolve(corners, window / window.sum(), mode="same")))


def _distance_m(time_s: Floats, bouts: Sequence[Floats], gait: Gait) -> Floats:
    """A running distance, as a wheel would count it."""
    knots_s, steps = [0.0], [0]
    for strikes_s in bouts:
        knots_s += [strikes_s[0] - gait.stride_s / 2, strikes_s[-1]]
        steps += [steps[-1], steps[-1] + len(strikes_s)]
    return np.asarray(np.interp(time_s, knots_s, steps) * gait.stride_m / 2)
