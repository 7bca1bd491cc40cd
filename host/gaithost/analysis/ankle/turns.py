"""Turns: runs of footfalls over which the leg's heading keeps changing the same way."""

import numpy as np

from gaithost.analysis.ankle.footfalls import Moves
from gaithost.analysis.spans import runs, united
from gaithost.arrays import Floats, Span

_TURNING_DPS = 8.0
_LEAST_TURN_DEG = 45.0
# A patient may turn in several parts, and hesitate between them.
_LEAST_PART_DEG = 20.0
_HESITATION_S = 1.5
_STRAIGHT_WITHIN_DPS = 4.0
_LIKELY_DRIFT_DPS = 20.0


def find_turns(moves: Moves, axis: Floats, bias_dps: Floats) -> list[Span]:
    """`axis` is the swing axis, and `bias_dps` what was taken off the gyro."""
    if len(moves) < 3:
        return []
    duration_s, up = moves.end_s - moves.start_s, _up(moves, axis)
    heading_dps = (moves.rotation_deg * up).sum(axis=1) / duration_s
    heading_dps -= _drift_dps(heading_dps, float(np.median(up @ bias_dps)))
    # A rest or a gap ends a turn, so it gets a row of its own, in which nothing turns.
    breaks = np.flatnonzero(moves.start_s[1:] > moves.end_s[:-1]) + 1
    heading_dps, duration_s, start_s, end_s = (
        np.insert(column, breaks, 0) for column in (heading_dps, duration_s, moves.start_s, moves.end_s)
    )
    heading_deg = np.append(0, np.cumsum(heading_dps * duration_s))
    turns = []
    for sign in 1, -1:
        first, stop = runs(sign * heading_dps > _TURNING_DPS)
        turned_deg = sign * (heading_deg[stop] - heading_deg[first])
        parts = [(start_s[a], end_s[b - 1], deg) for a, b, deg in zip(first, stop, turned_deg, strict=True)]
        begins_s, ends_s, parts_deg = np.reshape([part for part in parts if part[2] >= _LEAST_PART_DEG], (-1, 3)).T
        for turn in united(zip(begins_s, ends_s, strict=True), _HESITATION_S):
            if parts_deg[slice(*np.searchsorted(begins_s, turn))].sum() >= _LEAST_TURN_DEG:
                turns.append(turn)
    return sorted(turns)


def _up(moves: Moves, axis: Floats) -> Floats:
    """With no accelerometer, it is the line about which most rotation is left over."""
    if np.isfinite(moves.up).mean() > 0.5:
        return np.nan_to_num(moves.up)
    left_deg = moves.rotation_deg - np.outer(moves.rotation_deg @ axis, axis)
    left_deg -= np.median(left_deg, axis=0)
    return np.tile(np.linalg.eigh(left_deg.T @ left_deg)[1][:, -1], (len(moves), 1))


def _drift_dps(heading_dps: Floats, bias_dps: float) -> float:
    """The gyro's errors turn even a straight walk. Straight is the commonest rate, or of two, the one nearer zero."""
    ordered_dps = np.sort(heading_dps)
    first, stop = (np.searchsorted(ordered_dps, ordered_dps + side * _STRAIGHT_WITHIN_DPS) for side in (-1, 1))
    best = np.argmax((stop - first) / (1 + ((ordered_dps + bias_dps) / _LIKELY_DRIFT_DPS) ** 2))
    return float(np.median(ordered_dps[first[best] : stop[best]]))
