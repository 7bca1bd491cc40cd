"""A running two-leg stream: shank angles sample by sample, and the ordinary analysis of the last few strides."""

from dataclasses import replace

import numpy as np
from vqf import VQF

from gaithost import analysis
from gaithost.analysis.legs.motion import fusion_inputs, pitch_deg
from gaithost.analysis.legs.walk import Leg
from gaithost.analysis.signal import longest_bridge_s, nearest
from gaithost.arrays import Floats
from gaithost.errors import InputError
from gaithost.events import SIDES, Side
from gaithost.names import imu_channels
from gaithost.recording import Recording
from gaithost.result import Result

_FEWEST_STRIDES_FOR_A_FRAME = 2


class LiveLegs:
    """Holds only the last `window_s` of samples."""

    def __init__(self, rate_hz: float, window_s: float = 15.0, simulated: bool = False) -> None:
        self._rate_hz, self._simulated = rate_hz, simulated
        self._shanks = {side: _LiveShank(rate_hz, window_s) for side in SIDES}

    def feed(self, side: Side, time_s: Floats, gyro_dps: Floats, acc_g: Floats) -> Floats:
        """Takes one sensor's new samples (a row per axis) and gives the shank angle at each.

        The angle is NaN until `review` has seen the steps that show how the sensor is mounted.
        """
        return self._shanks[side].feed(time_s, gyro_dps, acc_g)

    def review(self) -> Result | None:
        """The analysis of the window, or None while a sensor gives nothing to analyse."""
        recent = {side: shank.recent for side, shank in self._shanks.items()}
        time_s = recent["left"][0]
        if min(samples.shape[1] for samples in recent.values()) < self._rate_hz:
            return None
        channels = {}
        for side, samples in recent.items():
            own_s = samples[0]
            nearest_s = own_s[nearest(own_s, time_s)]
            absent = abs(nearest_s - time_s) > 2 / self._rate_hz
            gyro_names, acc_names = imu_channels(side)
            for name, values in zip(gyro_names + acc_names, samples[1:], strict=True):
                channels[name] = np.where(absent, np.nan, np.interp(time_s, own_s, values))
        try:
            result = analysis.analyze(Recording("legs", time_s, channels))
        except InputError:
            return None
        walk = result.traces["walk"]
        for side, shank in self._shanks.items():
            if walk.strides.of_side(side).sum() >= _FEWEST_STRIDES_FOR_A_FRAME:
                shank.mounted_as(walk.legs[side])
        return replace(result, simulated=self._simulated)


class _LiveShank:
    def __init__(self, rate_hz: float, window_s: float) -> None:
        self._rate_hz, self._window_s = rate_hz, window_s
        self._fusion = VQF(1 / rate_hz)
        self._frame, self._upright_deg = np.full((3, 3), np.nan), 0.0
        self.recent = np.empty((7, 0))

    def mounted_as(self, leg: Leg) -> None:
        if leg.motion and leg.motion.orientation is not None:
            self._frame, self._upright_deg = leg.motion.frame, leg.upright_deg

    def feed(self, time_s: Floats, gyro_dps: Floats, acc_g: Floats) -> Floats:
        samples, angle_deg = np.vstack([time_s, gyro_dps, acc_g]), np.full(len(time_s), np.nan)
        latest_s = np.fmax.accumulate(np.append(self.recent[0, -1:] if self.recent.size else -np.inf, time_s))
        good = np.isfinite(samples).all(axis=0) & (time_s > latest_s[:-1])
        if not good.any():
            return angle_deg
        new = samples[:, good]
        joined = np.hstack([self.recent[:, -1:] if self.recent.size else new[:, :1], new])
        gyro, acc = (values[1:] for values in fusion_inputs(joined[1:4], joined[4:]))
        # VQF counts in even intervals, so a longer one turns further; what happened in a gap is unknown.
        intervals_s = np.diff(joined[0])
        gyro *= np.where(intervals_s > longest_bridge_s(self._rate_hz), 0, intervals_s * self._rate_hz)[:, None]
        orientation = self._fusion.updateBatch(gyro, acc)["quat6D"].T
        angle_deg[good] = pitch_deg(orientation, self._frame) - self._upright_deg
        recent = np.hstack([self.recent, new])
        self.recent = recent[:, recent[0] > recent[0, -1] - self._window_s]
        return angle_deg
