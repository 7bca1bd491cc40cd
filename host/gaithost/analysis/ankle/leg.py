"""One leg's gait from its gyro, with the whole recording in view. The `ankle` and `legs` instruments both use it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gaithost.analysis.ankle.footfalls import find_moves
from gaithost.analysis.ankle.jolts import find_jolts
from gaithost.analysis.ankle.placement import heel_strikes_s, landing_windows_s, toe_offs_s
from gaithost.analysis.ankle.sagittal import gyro_bias_dps, swing_axis
from gaithost.analysis.ankle.stairs import LEAST_RATE_HZ, find_stairs
from gaithost.analysis.ankle.swings import chain_numbers, find_swings
from gaithost.analysis.ankle.turns import find_turns
from gaithost.analysis.signal import Stretch, refined_peaks, stretches
from gaithost.analysis.spans import overlapping, runs, spans_of, united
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
_DPS_PER_G = 50.0  # With no accelerometer the gyro shows the jolt, roughly so much larger.
_LONGEST_PIVOT_S = 4.0
_FEWEST_STEPS_TO_TURN = 3
_LANDING_TO_MID_STANCE_S = 1.4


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
    stairs_up: tuple[Span, ...] = ()
    stairs_down: tuple[Span, ...] = ()

    @property
    def stairs(self) -> tuple[Span, ...]:
        return tuple(sorted(self.stairs_up + self.stairs_down))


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
    acc = _channels(recording, prefix, "acc_{}_g")
    found = []
    for piece, moving in pieces:
        own_axis = full_axis[present]
        if axis is None and moving and len(pieces) > 1:
            own_axis = swing_axis(piece.values, rate_hz, _up(recording, prefix, piece.span))
        found.append(_stretch_gait(piece, own_axis, side, pedalling, recording, acc))
    events = Events.merged(gait.events for gait in found)
    turns, up, down = _turns_and_stairs(
        recording, prefix, events, [part.span for part in parts], full_axis, bias_dps[:, 0]
    )
    bouts = _joined_by_turns([bout for gait in found for bout in gait.bouts], turns)
    return LegGait(
        events,
        bouts,
        _of_a_walk(turns, bouts, events),
        full_axis,
        np.concatenate([gait.time_s for gait in found]),
        np.concatenate([gait.rate_dps for gait in found]),
        tuple(dict.fromkeys(warning for gait in found for warning in gait.warnings)),
        up,
        down,
    )


def _turns_and_stairs(
    recording: Recording, prefix: str, events: Events, sampled: list[Span], axis: Floats, bias_dps: Floats
) -> tuple[tuple[Span, ...], ...]:
    """The turns, the flights up and the flights down."""
    gyro, acc = _channels(recording, prefix, "gyro_{}_dps"), _channels(recording, prefix, "acc_{}_g")
    if len(gyro) < 3:
        return (), (), ()
    moves = find_moves(events, sampled, recording.time_s, gyro, acc if len(acc) == 3 else [], bias_dps)
    flights = [() if why_no_stairs(recording, prefix) else find_stairs(moves, events, sign) for sign in (1, -1)]
    return tuple(_ended_on_landing(spans, events) for spans in (find_turns(moves, axis, bias_dps), *flights))


def why_no_stairs(recording: Recording, prefix: str = "") -> str | None:
    """Why stairs cannot be told from level walking, if so."""
    gyro, acc = _channels(recording, prefix, "gyro_{}_dps"), _channels(recording, prefix, "acc_{}_g")
    if len(gyro + acc) < 6 or (recording.rate_hz or 0) < LEAST_RATE_HZ:
        return f"it needs the raw signal of the gyro and the accelerometer, at {LEAST_RATE_HZ:g} Hz or more"
    return None


def _joined_by_turns(bouts: list[Span], turns: Sequence[Span]) -> tuple[Span, ...]:
    """A foot that pivots makes no swing, but the walk goes on."""
    halt_s, resume_s = np.reshape([(a[1], b[0]) for a, b in pairwise(bouts)], (-1, 2)).T
    pivot = overlapping(halt_s, resume_s, turns) & (resume_s - halt_s < _LONGEST_PIVOT_S)
    return united([*bouts, *spans_of(halt_s[pivot], resume_s[pivot])])


def _of_a_walk(turns: Sequence[Span], bouts: Sequence[Span], events: Events) -> tuple[Span, ...]:
    """Shifting round in standing, or onto a bed, takes a step or two but is no turn of a walk."""
    steps = np.diff(np.searchsorted(events.times("MS"), np.reshape(bouts, (-1, 2))))[:, 0]
    walks = [bout for bout, count in zip(bouts, steps, strict=True) if count >= _FEWEST_STEPS_TO_TURN]
    start_s, end_s = np.reshape(turns, (-1, 2)).T
    near = overlapping(start_s - _LANDING_TO_MID_STANCE_S, end_s + _LANDING_TO_MID_STANCE_S, walks)
    return spans_of(start_s[near], end_s[near])


def _ended_on_landing(spans: Sequence[Span], events: Events) -> tuple[Span, ...]:
    """A span that ran on to mid-stance would claim the next stride too."""
    start_s, end_s = np.reshape(spans, (-1, 2)).T
    strikes_s = np.append(-np.inf, events.times("HS"))
    landing_s = strikes_s[np.searchsorted(strikes_s, end_s) - 1]
    return spans_of(
        start_s, np.where(landing_s > np.maximum(start_s, end_s - _LANDING_TO_MID_STANCE_S), landing_s, end_s)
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


def _channels(recording: Recording, prefix: str, pattern: str) -> list[Floats]:
    names = (prefix + pattern.format(axis) for axis in "xyz")
    return [recording.channels[name] for name in names if recording.has(name)]


def _stretch_gait(
    stretch: Stretch, axis: Floats, side: Side | None, pedalling: bool, recording: Recording, acc: list[Floats]
) -> LegGait:
    rate_dps, rate_hz, origin_s = axis @ stretch.values, stretch.rate_hz, stretch.start_s
    swings, pedal_strokes = find_swings(rate_dps, rate_hz, pedalling)
    from_s, to_s = (origin_s + at_s for at_s in landing_windows_s(rate_dps, rate_hz, swings))
    if acc:
        jolts = find_jolts(recording.time_s, acc, recording.rate_hz or 0, from_s, to_s)
    else:
        jolts = find_jolts(stretch.time_s, [rate_dps / _DPS_PER_G], min(recording.rate_hz or 0, rate_hz), from_s, to_s)
    strikes_s = heel_strikes_s(rate_dps, rate_hz, swings, replace(jolts, onset_s=jolts.onset_s - origin_s))
    lifts_s = toe_offs_s(rate_dps, rate_hz, swings)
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

    warnings = ("Some of the movement looks like pedalling and is not counted as steps.",) if len(pedal_strokes) else ()
    return LegGait(events, bouts, (), axis, stretch.time_s, rate_dps, warnings)
