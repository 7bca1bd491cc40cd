"""Which way the frame points after each flight, and the path that the flights add up to."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.spans import inside
from gaithost.analysis.walker.inertia import AFTER_S, BEFORE_S, Inertia, triad
from gaithost.analysis.windows import moving_mean
from gaithost.arrays import Floats
from gaithost.recording import Recording

_COMPASS_S = 0.5
_PIVOT_DPS = 8.0
_DISAGREEMENT_DEG = 8.0
_DRIFT_DEG = 30.0


@dataclass(frozen=True, eq=False)
class Azimuths:
    degrees: Floats
    """Clockwise: from magnetic north by the magnetometer, from the first heading by the gyro."""
    source: Literal["magnetometer", "gyro"] | None
    findings: tuple[Finding, ...] = ()


def azimuths(
    recording: Recording, inertia: Inertia, offset_ut: list[float], lift_s: Floats, landing_s: Floats
) -> Azimuths:
    compass_deg = _compass_deg(recording, inertia, offset_ut, lift_s, landing_s)
    gyro_deg = _gyro_deg(inertia, lift_s, landing_s)
    if not np.isfinite(compass_deg).any():
        return Azimuths(gyro_deg, "gyro" if np.isfinite(gyro_deg).any() else None)
    slips_deg = (np.diff(compass_deg - gyro_deg) + 180) % 360 - 180
    slips_deg = slips_deg[np.isfinite(slips_deg)]
    if len(slips_deg) < 3 or not _disagree(slips_deg):
        return Azimuths(compass_deg, "magnetometer")
    warning = "The compass and the gyro disagree on the turns, as near iron or with one stuck, so the path may be bent."
    return Azimuths(
        compass_deg, "magnetometer", (Finding(warning, reason="the compass and the gyro disagree", doubts="path_"),)
    )


def _disagree(slips_deg: Floats) -> bool:
    """Whether compass and gyro differ often and by much, or the same way over ten steps."""
    summed_deg = np.convolve(slips_deg, np.ones(10))
    return bool(np.mean(np.abs(slips_deg) > _DISAGREEMENT_DEG) >= 0.2 or np.abs(summed_deg).max() > _DRIFT_DEG)


def _compass_deg(
    recording: Recording, inertia: Inertia, offset_ut: list[float], lift_s: Floats, landing_s: Floats
) -> Floats:
    """From the mean field while the frame stands after landing."""
    field_ut = triad(recording, "mag_{}_ut", "xy")
    if field_ut is None or not len(lift_s):
        return np.full(len(lift_s), np.nan)
    known = np.isfinite(field_ut).all(axis=0)
    time_s = recording.time_s[known]
    sums_ut = np.cumsum(np.pad(field_ut.compress(known, axis=1), ((0, 0), (1, 0))), axis=1)
    until_s = np.minimum(landing_s + AFTER_S + _COMPASS_S, np.append(lift_s[1:], np.inf))
    first, stop = np.searchsorted(time_s, [np.minimum(landing_s + AFTER_S, (landing_s + until_s) / 2), until_s])
    mean_ut = (sums_ut[:, stop] - sums_ut[:, first]) / np.where(stop > first, stop - first, np.nan)
    right_ut, ahead_ut, _ = inertia.levelling @ (mean_ut - np.array(offset_ut)[:, None])
    return np.asarray(np.degrees(np.arctan2(-right_ut, ahead_ut)) % 360)


def _gyro_deg(inertia: Inertia, lift_s: Floats, landing_s: Floats) -> Floats:
    """Only flights and clear pivots count, so that standing adds no drift."""
    time_s = inertia.time_s
    if inertia.gyro_rad_s is None or len(time_s) < 20:
        return np.full(len(lift_s), np.nan)
    clockwise_dps = -np.degrees(inertia.gyro_rad_s[2])
    turning = inside(time_s, zip(lift_s - BEFORE_S, landing_s + AFTER_S, strict=True))
    turning |= np.abs(moving_mean(clockwise_dps, 15)) > _PIVOT_DPS
    heading_deg = np.cumsum(clockwise_dps * turning * np.minimum(np.gradient(time_s), 0.25))
    rows = np.searchsorted(time_s, landing_s + AFTER_S, side="right") - 1
    return np.where(time_s[rows] >= landing_s - 1e-6, heading_deg[rows] % 360, np.nan)


def path_m(length_mm: Floats, azimuth_deg: Floats) -> Floats:
    """The frame's places from the origin on, as rows east and north (or right and ahead)."""
    known = np.isfinite(length_mm) & np.isfinite(azimuth_deg)
    azimuth_rad = np.radians(azimuth_deg[known])
    moves_m = length_mm[known] / 1000 * np.array([np.sin(azimuth_rad), np.cos(azimuth_rad)])
    return np.cumsum(np.pad(moves_m, ((0, 0), (1, 0))), axis=1)


def straight_line(places_m: Floats) -> tuple[Floats, float]:
    """The ends of the line that fits best, and the RMS distance of the places from it."""
    centre_m = places_m.mean(axis=1, keepdims=True)
    spreads_m2, directions = np.linalg.eigh(np.cov(places_m, bias=True))
    along_m = directions[:, 1] @ (places_m - centre_m)
    ends_m = centre_m + np.outer(directions[:, 1], [along_m.min(), along_m.max()])
    return ends_m, float(np.sqrt(max(spreads_m2[0], 0)))
