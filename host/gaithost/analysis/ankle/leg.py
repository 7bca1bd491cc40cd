"""One leg's gait from its gyro, with the whole recording in view. The `ankle` and `legs` instruments both use it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gaithost.analysis.ankle.placement import heel_strikes_s, toe_offs_s
from gaithost.analysis.ankle.sagittal import gyro_bias_dps, swing_axis
from gaithost.analysis.ankle.swings import chain_numbers, find_swings
from gaithost.analysis.ankle.turns import find_turns
from gaithost.analysis.signal import Stretch, refined_peaks, stretches
from gaithost.analysis.spans import runs, spans_of
from gaithost.analysis.windows import sparse_step
from gaithost.arrays import Floats, Span
from gaithost.errors import InputError
from gaithost.events import Events, Kind, Side
from gaithost.recording import Recording

_LEAST_RATE_HZ = 50.0  # Slower signals are interpolated, so that every window holds a few samples.
# The sensor may be taken off and strapped on anew in a rest; enough movement between rests finds its own axis.
_REST_S = 5
_OWN_AXIS_MOVING_S = 15
_MOVING_DPS = 30.0


@dataclass(frozen=True, eq=False)
class LegGait:
    events: Events
    bouts: tuple[Span, ...]
    turns: tuple[Span, ...]
    axis: Floats
    """The unit vector, in the sensor's axes, about which the swing is positive."""
    time_s: Floats
    rate_dps: Floats
    """The rate about that axis, less the gyro's bias."""
    warnings: tuple[str, ...] = ()


def find_leg_gait(
    recording: Recording, prefix: str = "", side: Side | None = None, pedalling: bool = True, axis: Floats | None = None
) -> LegGait:
    """Reads the channels `PREFIXgyro_{x,y,z}_dps`, of which one is enough.

    `pedalling` says whether to look for it and leave it out. A sensor on the thigh cannot tell it from walking.
    `axis` is the swing axis, where it is already known.
    """
    present = [index for index, name in enumerate("xyz") if recording.has(f"{prefix}gyro_{name}_dps")]
    if not present:
        raise InputError(f"The recording has no {prefix}gyro_x_dps, {prefix}gyro_y_dps or {prefix}gyro_z_dps column.")
    rate_hz = max(recording.rate_hz or 0, _LEAST_RATE_HZ)
    parts = stretches(recording, [f"{prefix}gyro_{'xyz'[index]}_dps" for index in present], rate_hz)
    full_axis = np.zeros(3)
    if not parts:
        return LegGait(Events.merged(), (), (), full_axis, np.zeros(0), np.zeros(0))
    gyro_dps = np.concatenate([part.values for part in parts], axis=1) if len(parts) > 1 else parts[0].values
    bias_dps = gyro_bias_dps(gyro_dps, rate_hz)[:, None]
    if axis is None:
        full_axis[present] = swing_axis(gyro_dps - bias_dps, rate_hz, _up(recording, prefix, (0, np.inf)))
    else:
        full_axis = axis
    pieces = [piece for part in parts for piece in _between_rests(replace(part, values=part.values - bias_dps))]
    found = []
    for piece, moving in pieces:
        own_axis = full_axis[present]
        if axis is None and moving and len(pieces) > 1:
            own_axis = swing_axis(piece.values, rate_hz, _up(recording, prefix, piece.span))
        found.append(_stretch_gait(piece, own_axis, side, pedalling))
    return LegGait(
        Events.merged(gait.events for gait in found),
        tuple(bout for gait in found for bout in gait.bouts),
        tuple(turn for gait in found for turn in gait.turns),
        full_axis,
        np.concatenate([gait.time_s for gait in found]),
        np.concatenate([gait.rate_dps for gait in found]),
        tuple(dict.fromkeys(warning for gait in found for warning in gait.warnings)),
    )


def _up(recording: Recording, prefix: str, span: Span) -> Floats | None:
    """The mean acceleration while the leg moves, where all six channels exist."""
    names = [f"{prefix}{quantity}" for axis in "xyz" for quantity in (f"gyro_{axis}_dps", f"acc_{axis}_g")]
    if not recording.has(*names):
        return None
    first, stop = np.searchsorted(recording.time_s, span)
    values = np.array([recording.channels[name][first : stop : sparse_step(stop - first)] for name in names])
    moving = (np.abs(values[::2]).max(axis=0) > _MOVING_DPS) & np.isfinite(values).all(axis=0)
    up: Floats = values[1::2, moving].sum(axis=1)
    return up if up.any() else None


def _between_rests(stretch: Stretch) -> Iterator[tuple[Stretch, bool]]:
    """The stretch cut in the middle of each rest, and whether each piece has enough movement for its own axis."""
    width = round(stretch.rate_hz)
    size_dps = np.abs(stretch.values).max(axis=0)
    moving = np.maximum.reduceat(size_dps, np.arange(0, len(size_dps), width)) > _MOVING_DPS
    first, stop = runs(~moving)
    cuts = [0, *((first + stop) // 2)[(stop - first >= _REST_S) & (first > 0) & (stop < len(moving))], len(moving)]
    for start, end in pairwise(cuts):
        values = stretch.values[:, start * width : end * width]
        piece = Stretch(stretch.start_s + start * width / stretch.rate_hz, stretch.rate_hz, values)
        yield piece, moving[start:end].sum() >= _OWN_AXIS_MOVING_S


def _stretch_gait(stretch: Stretch, axis: Floats, side: Side | None, pedalling: bool) -> LegGait:
    rate_dps, rate_hz, origin_s = axis @ stretch.values, stretch.rate_hz, stretch.start_s
    swings, pedal_strokes = find_swings(rate_dps, rate_hz, pedalling)
    lifts_s, strikes_s = toe_offs_s(rate_dps, rate_hz, swings), heel_strikes_s(rate_dps, rate_hz, swings)
    # With hardly any stance, as in running, the two estimates can cross.
    lifts_s[1:] = np.fmax(lifts_s[1:], strikes_s[:-1] + 0.02)
    whole_peak = (swings.peak > 0) & (swings.peak < len(rate_dps) - 1)
    peaks_s = refined_peaks(rate_dps, swings.peak[whole_peak]) / rate_hz
    times_s: dict[Kind, Floats] = {"TO": lifts_s, "MS": peaks_s, "HS": strikes_s}
    events = Events.merged(Events.of(origin_s + at_s[np.isfinite(at_s)], kind, side) for kind, at_s in times_s.items())

    chain = chain_numbers(swings, rate_hz)
    starts_s = np.nan_to_num(lifts_s[np.diff(chain, prepend=-1) > 0])
    ends_s = np.nan_to_num(strikes_s[np.diff(chain, append=-1) != 0], nan=(len(rate_dps) - 1) / rate_hz)
    bouts = spans_of(origin_s + starts_s, origin_s + ends_s)

    stride = (np.diff(chain) == 0) & np.isfinite(strikes_s[1:])
    turns = find_turns(stretch.values, axis, rate_hz, strikes_s[:-1][stride], strikes_s[1:][stride])
    warnings = ("Some of the movement looks like pedalling and is not counted as steps.",) if len(pedal_strokes) else ()
    turns_s = tuple((origin_s + start_s, origin_s + end_s) for start_s, end_s in turns)
    return LegGait(events, bouts, turns_s, axis, stretch.time_s, rate_dps, warnings)
