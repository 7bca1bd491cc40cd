"""Puts recordings that were made at the same time on one clock."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from gaithost.analysis.quality import CARRIED, checked_for_joining
from gaithost.analysis.quality.clocks import SHARED_CLOCK, counts_from_own_start
from gaithost.analysis.signal import longest_bridge_s
from gaithost.arrays import Floats
from gaithost.cue_log import CUE_CHANNELS, block_pain, logged_cue, of_both_legs, with_cue_channels
from gaithost.errors import InputError
from gaithost.events import Side
from gaithost.recording import Marker, Recording


def join_legs(left: Recording, right: Recording, shared_clock: bool = False) -> Recording:
    """Two single-sensor recordings as one `legs` recording, over the time that they share.

    `shared_clock` says that their time stamps are known to come from one clock.
    """
    for side, recording in (("left", left), ("right", right)):
        if recording.instrument != "ankle":
            raise InputError(f"The {side} file is a {recording.instrument} recording, not that of one leg sensor.")
        if len(recording.time_s) < 2:
            raise InputError(f"The {side} file holds steps but no raw samples. Record both legs with raw logging on.")
    if left.channels.keys() == right.channels.keys() and all(
        np.array_equal(values, right.channels[name], equal_nan=True) for name, values in left.channels.items()
    ):
        raise InputError("The left and the right file hold the same samples. Give one file for each leg.")

    (left, left_findings), (right, right_findings) = (
        checked_for_joining(left, "left"),
        checked_for_joining(right, "right"),
    )
    warnings = [*left.warnings, *right.warnings]
    if left.leg == "right" or right.leg == "left":
        warnings.append("A file says that it was recorded on the other leg. Check that they are not swapped.")
    delay_s = _delay_s(left, right)
    if not shared_clock and (delay_s is None or not _on_one_clock(left, right)):
        guess = (
            "are aligned by their own rough ones"
            if left.started_at and right.started_at
            else "are taken to start at the same moment"
        )
        warnings.append(f"The two files share no clock, so they {guess}.")
    else:
        shared_clock = True
    right_s = right.time_s + (delay_s or 0.0)
    # The file with fewer samples is resampled, so that its losses do not become the other's.
    time_s = right_s if _density_hz(right) > 1.1 * _density_hz(left) else left.time_s
    time_s = time_s[(time_s >= max(left.time_s[0], right_s[0])) & (time_s <= min(left.time_s[-1], right_s[-1]))]
    if len(time_s) < 2:
        raise InputError(f"The two recordings share no time: they start {abs(delay_s or 0):,.0f} s apart.")
    start_s = float(time_s[0])
    channels = {f"left_{name}": values for name, values in _resampled(left, left.time_s, time_s).items()}
    channels |= {f"right_{name}": values for name, values in _resampled(right, right_s, time_s).items()}
    channels = {name: values for name, values in channels.items() if not name.endswith(CUE_CHANNELS)}
    legs = Recording(
        "legs",
        time_s - start_s,
        channels,
        started_at=left.started_at + timedelta(seconds=start_s) if left.started_at else None,
        settings={
            "left": dict(left.settings),
            "right": dict(right.settings),
            SHARED_CLOCK: shared_clock,
            CARRIED: [*left_findings, *right_findings],
        },
        markers=tuple(Marker(mark.time_s - start_s, mark.text) for mark in left.markers if mark.time_s >= start_s),
        warnings=tuple(warnings),
        simulated=left.simulated or right.simulated,
    )
    levels = of_both_legs(logged_cue(left, -start_s), logged_cue(right, (delay_s or 0.0) - start_s))
    return with_cue_channels(legs, levels, block_pain(left) or block_pain(right))


def one_leg(legs: Recording, side: Side) -> Recording:
    """The reverse of `join_legs`: one sensor of the two, as an `ankle` recording."""
    prefix = f"{side}_"
    channels = {
        name.removeprefix(prefix): values
        for name, values in legs.channels.items()
        if name.startswith((prefix, *CUE_CHANNELS))
    }
    settings = {name: value for name, value in legs.settings.items() if name != CARRIED}
    return replace(legs, instrument="ankle", leg=side, channels=channels, settings=settings)


def with_accelerometer(gyroscope: Recording, accelerometer: Recording) -> Recording:
    """Adds the accelerometer of the same device, which has its own file, rate and start."""
    time_s = accelerometer.time_s + (_delay_s(gyroscope, accelerometer) or 0.0)
    # One sensor starts a moment after the other. Holding its first value keeps that from looking like a gap.
    channels = _resampled(accelerometer, time_s, gyroscope.time_s, hold_s=2.0)
    if any(np.isnan(values).all() for values in channels.values()):
        warning = "The accelerometer's file is from another time than the gyroscope's, and was not used."
        return replace(gyroscope, warnings=(*gyroscope.warnings, warning))
    return replace(gyroscope, channels={**gyroscope.channels, **channels})


def _density_hz(recording: Recording) -> float:
    return len(recording.time_s) / float(recording.time_s[-1] - recording.time_s[0])


def _on_one_clock(left: Recording, right: Recording) -> bool:
    """Two boards are each set to the laptop's clock only roughly, and drift from it."""
    if left.started_at and right.started_at:
        return not (left.board or right.board)
    return not (counts_from_own_start(left.settings) or counts_from_own_start(right.settings))


def _delay_s(first: Recording, second: Recording) -> float | None:
    """How much later the second starts, if their clocks tell."""
    if first.started_at and second.started_at:
        return second.started_at.timestamp() - first.started_at.timestamp()
    starts_s = [recording.settings.get("clock_start_s") for recording in (first, second)]
    if starts_s[0] is None or starts_s[1] is None:
        return None
    delay_s = float(starts_s[1] - starts_s[0])
    # Clocks that count from switching on are unrelated, unless they nearly agree.
    return delay_s if abs(delay_s) < min(5.0, first.duration_s / 2, second.duration_s / 2) else None


def _resampled(recording: Recording, own_s: Floats, time_s: Floats, hold_s: float = 0.0) -> dict[str, Floats]:
    """The channels at other times, with NaN within their gaps."""
    after = np.clip(np.searchsorted(own_s, time_s), 1, len(own_s) - 1)
    between = (own_s[after - 1] < time_s) & (time_s < own_s[after])
    in_gap = between & (own_s[after] - own_s[after - 1] > longest_bridge_s(recording.rate_hz or 1.0))
    unknown = in_gap | (time_s < own_s[0] - hold_s) | (time_s > own_s[-1] + hold_s)
    return {
        name: np.where(unknown, np.nan, np.interp(time_s, own_s, values)) for name, values in recording.channels.items()
    }
