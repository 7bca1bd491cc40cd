"""A simulated patient who walks faster while they feel the motor. That is for demos and tests, and no claim."""

import threading
from array import array
from dataclasses import replace

import numpy as np

from gaithost.arrays import Floats
from gaithost.cue_log import CueLog, with_cue_channels
from gaithost.events import SIDES, Side
from gaithost.names import imu_channels
from gaithost.recording import Recording
from gaithost.simulation import legs
from gaithost.simulation.legs.gaits import LegStyle, gait_of
from gaithost.simulation.legs.schedule import STANDING_S

STRIDE_TIME_SHARE, STRIDE_LENGTH_SHARE = 0.92, 1.05
"""The cued walk's stride time and length, as shares of the plain walk's."""
_STEP_S = 0.01
_FELT_FOR_S = 1.0
"""Longer than a swing, so that the pauses between pulses do not end the effect."""
_ADAPTS_IN_S = 0.8
_COUNTS_PER_UNIT = np.repeat([10, 1000], 3)


class Responder:
    """Two walks with the same strides, one plain and one cued, between which the patient slides."""

    def __init__(self, duration_s: float, seed: int, injured: Side = "left", recovery: float = 0.6) -> None:
        gait = gait_of(f"hemiplegic_{injured}", 0, recovery)
        quicker = replace(
            gait,
            stride_time_s=gait.stride_time_s * STRIDE_TIME_SHARE,
            stride_length_m=gait.stride_length_m * STRIDE_LENGTH_SHARE,
            left=_brisker(gait.left),
            right=_brisker(gait.right),
        )
        standing_s = 1.5 * STANDING_S
        self.plain = legs.generate(duration_s, seed, gait=gait)
        cued = legs.generate(standing_s + (duration_s - standing_s) * STRIDE_TIME_SHARE, seed, gait=quicker)
        self._samples = {side: [_matrix(walk, side) for walk in (self.plain, cued)] for side in SIDES}
        self._duration_s = duration_s
        # For each step of time: how far into the plain walk the patient is, and how fully cued.
        self._position_s, self._effect = array("d", [0]), array("d", [0])
        self._felt_until_s = -1.0
        self._lock = threading.Lock()

    def sense(self, side: Side, time_s: float, motor_pct: int, reading: "array[int]") -> None:
        """Fills an ankle board's reading. Two boards share one history, and so stay in step."""
        step = max(0, round(time_s / _STEP_S))
        with self._lock:
            if motor_pct:
                self._felt_until_s = max(self._felt_until_s, time_s + _FELT_FOR_S)
            while len(self._effect) <= step:
                self._take_step(len(self._effect) * _STEP_S < self._felt_until_s)
            at = np.array([self._position_s[step]]), np.array([self._effect[step]])
        counts = np.rint(self._sensed(side, *at)[0] * _COUNTS_PER_UNIT).clip(-32767, 32767)
        reading[:6] = array(reading.typecode, counts.astype(int).tolist())

    def walk(self, log: CueLog, duration_s: float) -> Recording:
        """Both legs under a given schedule, with no board."""
        time_s = np.arange(round(duration_s / _STEP_S), dtype=np.float64) * _STEP_S
        for is_cued in (log.at(time_s[1:]).level_pct > 0).tolist():
            self._take_step(is_cued)
        channels: dict[str, Floats] = {}
        for side in SIDES:
            sensed = self._sensed(side, np.array(self._position_s), np.array(self._effect))
            channels |= dict(zip(_names(side), sensed.T.copy(), strict=True))
        return with_cue_channels(Recording("legs", time_s, channels, simulated=True), log)

    def _take_step(self, is_cued: bool) -> None:
        effect = min(1.0, max(0.0, self._effect[-1] + (1 if is_cued else -1) * _STEP_S / _ADAPTS_IN_S))
        self._effect.append(effect)
        self._position_s.append((self._position_s[-1] + _STEP_S * STRIDE_TIME_SHARE**-effect) % self._duration_s)

    def _sensed(self, side: Side, position_s: Floats, effect: Floats) -> Floats:
        plain, cued = self._samples[side]
        cued_s = STANDING_S + (position_s - STANDING_S) * STRIDE_TIME_SHARE
        return (1 - effect[:, None]) * _rows_at(plain, position_s) + effect[:, None] * _rows_at(cued, cued_s)


def _brisker(leg: LegStyle) -> LegStyle:
    """The shank turns as much faster as the patient walks."""
    share = STRIDE_LENGTH_SHARE / STRIDE_TIME_SHARE
    return replace(
        leg, strike_dps=share * leg.strike_dps, plateau_dps=share * leg.plateau_dps, push_dps=share * leg.push_dps
    )


def _names(side: Side) -> list[str]:
    return [name for sensor in imu_channels(side) for name in sensor]


def _matrix(walk: Recording, side: Side) -> Floats:
    return np.column_stack([walk.channels[name] for name in _names(side)])


def _rows_at(samples: Floats, time_s: Floats) -> Floats:
    at = (time_s / _STEP_S).clip(0, len(samples) - 1.001)
    row, share = at.astype(np.intp), (at % 1)[:, None]
    between: Floats = (1 - share) * samples[row] + share * samples[row + 1]
    return between
