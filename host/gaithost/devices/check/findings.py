"""Judges what a check has measured. Nothing here talks to a board."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from gaithost.arrays import Floats
from gaithost.names import imu_channels
from gaithost.recording import Recording

Verdict = Literal["ok", "failed", "not checked", "noted"]

_SAMPLE_PERIOD_MS = 9.6
_LONGEST_PAUSE_MS = 250  # A longer hole in the samples ends the step under way.
_LEAST_FREE_HEAP_BYTES = 12 * 1024
_RATE_HZ = (95, 110)
_MOST_LOST_SHARE = 0.1
_STILL_DPS = 3
_GRAVITY_TOLERANCE_G = 0.1
_TURN_TOLERANCE = 0.03
_FORTNIGHT_KB = 1200  # The steps, and the half minute of samples of each day.


@dataclass(frozen=True)
class Finding:
    check: str
    verdict: Verdict
    text: str
    value: float | None = None
    unit: str = ""


def judged(check: str, passes: bool, text: str, value: float | None = None, unit: str = "") -> Finding:
    return Finding(check, "ok" if passes else "failed", text, None if value is None else round(value, 3), unit)


def of_status(status: Mapping[str, Any]) -> list[Finding]:
    battery_pct = status["battery_pct"]
    charge = "not measured" if battery_pct is None else f"{battery_pct}%"
    return [
        judged("Sensor", status["sensor_ok"], "answers" if status["sensor_ok"] else "does not answer"),
        Finding("Battery", "noted", charge, battery_pct, "%"),
        *(Finding("Warning", "noted", warning) for warning in status["warnings"]),
    ]


def of_loop(reply: Mapping[str, Any], simulated: bool) -> list[Finding]:
    timing, free_bytes = reply["timing"], reply["free_heap_bytes"]
    if not (timing and timing["samples"]):
        reason = "a simulated board has no processor of its own" if simulated else "there were no samples"
        return [Finding(check, "not checked", reason) for check in ("Loop time", "Longest pause", "Free heap")]
    loop_ms, pause_ms = timing["sampling_us"] / timing["samples"] / 1000, timing["longest_pause_us"] / 1000
    awake = 1 - timing["waited_us"] / timing["elapsed_us"]
    loop = f"{loop_ms:.2f} ms a sample; awake {awake:.0%} of the time while recording"
    heap = f"{free_bytes / 1024:.0f} KB"
    if reply["system_free_bytes"] is not None:
        heap += f", and {reply['system_free_bytes'] / 1024:.0f} KB of the chip's own memory"
    return [
        judged("Loop time", loop_ms < _SAMPLE_PERIOD_MS, loop, loop_ms, "ms"),
        judged("Longest pause", pause_ms < _LONGEST_PAUSE_MS, f"{pause_ms:.0f} ms", pause_ms, "ms"),
        judged("Free heap", free_bytes >= _LEAST_FREE_HEAP_BYTES, heap, free_bytes, "bytes"),
    ]


def of_rate(lying: Recording | None) -> Finding:
    if lying is None:
        return Finding("Sensor rate", "failed", "the board recorded no samples")
    intervals_s = np.diff(lying.time_s)
    usual_s = intervals_s[intervals_s < 1.5 * np.median(intervals_s)].mean()
    rate_hz, lost = float(1 / usual_s), float(1 - usual_s / intervals_s.mean())
    text = f"{rate_hz:.1f} Hz; {lost:.1%} of the samples lost, the longest hole {1000 * intervals_s.max():.0f} ms"
    return judged("Sensor rate", _RATE_HZ[0] <= rate_hz <= _RATE_HZ[1] and lost < _MOST_LOST_SHARE, text, rate_hz, "Hz")


def motion_of(recording: Recording | None) -> tuple[Floats, Floats, Floats] | None:
    """Time, gyro and acceleration; None without an IMU."""
    gyro, acc = imu_channels()
    if recording is None or not all(recording.has(name) for name in (*gyro, *acc)):
        return None
    rows = np.column_stack([recording.channels[name] for name in (*gyro, *acc)])
    known = np.isfinite(rows).all(axis=1)
    return (recording.time_s[known], rows[known, :3], rows[known, 3:]) if known.sum() > 1 else None


def is_still(gyro_dps: Floats) -> bool:
    return bool(gyro_dps.std(axis=0).max() < _STILL_DPS)


def of_gravity(gyro_dps: Floats, acc_g: Floats) -> Finding:
    if not is_still(gyro_dps):
        return Finding("Gravity", "not checked", "the board was moving")
    size_g, offset_dps = float(np.linalg.norm(acc_g.mean(axis=0))), np.linalg.norm(gyro_dps.mean(axis=0))
    text = f"{size_g:.2f} g; the gyro reads {offset_dps:.1f} deg/s at rest"
    return judged("Gravity", abs(size_g - 1) <= _GRAVITY_TOLERANCE_G, text, size_g, "g")


def of_turn(turning: Recording | None, offset_dps: Floats) -> Finding:
    """A turn on a table is about the axis along which gravity lies."""
    if (motion := motion_of(turning)) is None:
        return Finding("Gyro scale", "failed", "the board recorded no turn")
    time_s, gyro_dps, acc_g = motion
    upward = np.median(acc_g, axis=0)
    rate_dps = (gyro_dps - offset_dps) @ upward / max(float(np.linalg.norm(upward)), _GRAVITY_TOLERANCE_G)
    turn_deg = abs(float(rate_dps[1:] @ np.diff(time_s)))
    passes = abs(turn_deg / 360 - 1) <= _TURN_TOLERANCE
    return judged("Gyro scale", passes, f"one turn adds up to {turn_deg:.0f} degrees", turn_deg, "deg")


def of_link(size_bytes: int, duration_s: float) -> Finding:
    if not size_bytes:
        return Finding("Link speed", "not checked", "there was nothing to download")
    kb_s = size_bytes / 1000 / max(duration_s, 1e-3)
    text = f"{kb_s:.1f} KB/s, so two weeks at home take about {_FORTNIGHT_KB / kb_s:.0f} s"
    return Finding("Link speed", "noted", text, round(kb_s, 1), "KB/s")
