"""The cells' offsets where no calibration was given: from the walker at rest, then followed through its flights."""

import numpy as np

from gaithost.analysis.spans import runs
from gaithost.analysis.windows import blocks, moving_mean
from gaithost.arrays import Floats

_REST_S = 0.8
_SHORTEST_FLIGHT_S = 0.2
_LONGEST_FLIGHT_S = 3.0
_DRIFT_BLOCK_S = 20.0


def cell_offsets_n(time_s: Floats, forces_n: Floats, frame_n: float, rate_hz: float) -> Floats:
    """What each cell would read with no load, as rows that broadcast against `forces_n`."""
    total_n = forces_n.sum(axis=0)
    flight_width = max(round(_SHORTEST_FLIGHT_S * rate_hz), 2)
    windows = blocks(total_n, flight_width)
    if not len(windows):
        return np.zeros((4, 1))
    levels_n = np.median(windows, axis=1)
    levels_n[windows.max(axis=1) - levels_n > frame_n / 2] = np.inf
    levels_n[levels_n - windows.min(axis=1) > frame_n / 2] = np.inf
    start_n = _first_offsets_n(forces_n, total_n, levels_n, flight_width, frame_n, rate_hz)

    # In the air the cells carry nothing, so each block's flights show how far they have drifted. The first offsets
    # hold where the reading is lowest: follow them back from there to the start, and then through to the end.
    zero_n, found = float(start_n.sum()), {}
    per_block = round(_DRIFT_BLOCK_S * rate_hz / flight_width)
    firsts = range(0, len(levels_n), per_block)
    for first in (*firsts[int(levels_n.argmin()) // per_block :: -1], *firsts):
        flying = first + np.flatnonzero(np.abs(levels_n[first : first + per_block] - zero_n) < 0.3 * frame_n)
        if len(flying):
            found[first] = (flying[:, None] * flight_width + np.arange(flight_width)).ravel()
            zero_n = float(levels_n[flying].mean())
    if not found:
        return start_n[:, None]
    flight_rows = [found[first] for first in sorted(found)]
    times_s = [time_s[rows[len(rows) // 2]] for rows in flight_rows]
    offsets_n = np.transpose([np.median(forces_n[:, rows], axis=1) for rows in flight_rows])
    return np.array([np.interp(time_s, times_s, cell_n) for cell_n in offsets_n])


def _first_offsets_n(
    forces_n: Floats, total_n: Floats, levels_n: Floats, level_width: int, frame_n: float, rate_hz: float
) -> Floats:
    """A steady reading is the walker at rest, in the air, or quietly leant on. They differ by the frame's weight."""
    if not np.isfinite(levels_n).any():
        return np.zeros(4)
    lowest = np.flatnonzero(levels_n < levels_n.min() + 0.25 * frame_n)
    floor_n = float(np.median(levels_n[lowest]))
    starts, stops = runs(moving_mean(total_n, level_width // 2) < floor_n + 0.4 * frame_n)
    brief = len(starts) > 0 and float(np.median(stops - starts)) < _LONGEST_FLIGHT_S * rate_hz
    floor_offsets_n = np.median(
        blocks(forces_n, level_width)[:, lowest[:: len(lowest) // 50 + 1]].reshape(4, -1), axis=1
    )

    rest_n = _steady_forces_n(forces_n, frame_n, rate_hz)
    above = (rest_n.sum(axis=0) - floor_n) / frame_n
    floor_is_rest = not brief and abs(floor_n - frame_n) < 0.5 * frame_n
    if not floor_is_rest and ((above > 0.7) & (above < 1.5)).any():
        return floor_offsets_n  # The rest is a frame's weight above the floor, so the floor is flight.
    if brief and abs(floor_n) < 0.25 * frame_n:
        return floor_offsets_n
    at_rest = (above <= 0.7) & (np.abs(rest_n.sum(axis=0) - frame_n) < 0.5 * frame_n)
    if at_rest.any() and not (brief and len(starts) >= 3 and above[at_rest].max() < 0.25):
        at_rest &= above > above[at_rest].max() - 0.2
        return np.asarray(np.median(rest_n[:, at_rest], axis=1) - frame_n / 4)
    if brief and len(starts) >= 3 and abs(floor_n) < 0.75 * frame_n:
        return floor_offsets_n
    return np.zeros(4)


def _steady_forces_n(forces_n: Floats, frame_n: float, rate_hz: float) -> Floats:
    """The mean forces of each stretch in which no cell moves, a column each."""
    parts_n = blocks(forces_n, max(round(_REST_S * rate_hz / 4), 1)).mean(axis=2)
    if parts_n.shape[1] < 4:
        return np.zeros((4, 0))
    windows_n = np.lib.stride_tricks.sliding_window_view(parts_n, 4, axis=1)
    steady = (np.ptp(windows_n, axis=2) < 0.06 * frame_n).all(axis=0)
    return np.asarray(windows_n[:, steady].mean(axis=2))
