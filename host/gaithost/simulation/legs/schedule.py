"""When each foot leaves the ground and lands, and how far it goes: the truth of a simulated walk."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaithost.arrays import Bools, Floats, Span
from gaithost.events import SIDES, Side
from gaithost.simulation.legs.gaits import Gait

STANDING_S = 1.0
_STRIDES_IN_A_TURN = 2
_TREAD_PER_RISE = 1.7

Flight = tuple[float, float, float]
"""Stairs from one time to another, and the height of a step in metres, which is negative going down."""


@dataclass(frozen=True, eq=False)
class Swings:
    """A row per swing of one leg, with the stance on either side of it."""

    toe_off_s: Floats
    strike_s: Floats
    stance_before_s: Floats
    stance_after_s: Floats
    length_m: Floats
    rise_m: Floats
    turn_deg: Floats
    vigour: Floats
    first: Bools
    """It starts from standing."""
    last: Bools


def plan_swings(
    gait: Gait,
    duration_s: float,
    pauses: Sequence[Span],
    turns_s: Sequence[float],
    stairs: Sequence[Flight],
    random: np.random.Generator,
) -> dict[Side, Swings]:
    bouts = [_bout_strikes(gait, span, random) for span in _walking_spans(duration_s, pauses)]
    return {side: _swings(gait, side, [bout[side] for bout in bouts], turns_s, stairs, random) for side in SIDES}


def _walking_spans(duration_s: float, pauses: Sequence[Span]) -> list[Span]:
    spans, start_s = [], STANDING_S
    for pause_s, resume_s in sorted([*pauses, (duration_s - STANDING_S / 2, duration_s)]):
        spans.append((start_s, pause_s))
        start_s = max(start_s, resume_s)
    return spans


def _bout_strikes(gait: Gait, span: Span, random: np.random.Generator) -> dict[Side, Floats]:
    """Heel strikes that leave room for the first push and the last landing. The right leg leads."""
    most = max(0, int(1.3 * (span[1] - span[0]) / gait.stride_time_s)) + 1
    stride_s = gait.stride_time_s * np.exp(gait.variability * random.standard_normal(most))
    right_s = span[0] + 0.8 * gait.stride_time_s + np.cumsum(stride_s) - stride_s
    left_s = right_s + stride_s * (gait.left_step_share + 0.25 * gait.variability * random.standard_normal(most))
    fits = left_s + 0.4 * gait.stride_time_s < span[1]
    return {"left": left_s[fits], "right": right_s[fits]}


def _swings(
    gait: Gait,
    side: Side,
    bouts: Sequence[Floats],
    turns_s: Sequence[float],
    stairs: Sequence[Flight],
    random: np.random.Generator,
) -> Swings:
    strike_s = np.concatenate(bouts)
    bout = np.repeat(np.arange(len(bouts)), [len(strikes) for strikes in bouts])
    first, last = np.diff(bout, prepend=-1) > 0, np.diff(bout, append=len(bouts)) > 0
    swing_share = (gait.left if side == "left" else gait.right).swing_share
    stride_s = np.where(first, gait.stride_time_s, np.diff(strike_s, prepend=0.0))
    swing_s = stride_s * swing_share * np.exp(0.5 * gait.variability * random.standard_normal(len(bout)))
    stance_s = stride_s - swing_s
    turn_deg = np.zeros(len(bout))
    for index in np.searchsorted(strike_s - swing_s, turns_s):
        turn_deg[index : index + _STRIDES_IN_A_TURN] += 180 / _STRIDES_IN_A_TURN
    rise_m = np.zeros(len(bout))
    for start_s, end_s, step_m in stairs:
        rise_m[(strike_s > start_s) & (strike_s <= end_s)] = 2 * step_m
    # Feet start and end side by side, so the first and last swings go half as far, as do those of a turn.
    short = (first if side == "right" else last) | (turn_deg > 0)
    size = np.exp(gait.variability * random.standard_normal(len(bout)))
    return Swings(
        toe_off_s=strike_s - swing_s,
        strike_s=strike_s,
        stance_before_s=stance_s,
        stance_after_s=np.where(last, stance_s, np.roll(stance_s, -1)),
        length_m=np.where(
            rise_m, _TREAD_PER_RISE * abs(rise_m), gait.stride_length_m * size * np.where(short, 0.5, 1.0)
        ),
        rise_m=rise_m,
        turn_deg=turn_deg,
        vigour=size * np.where(short, 0.75, 1.0),
        first=first,
        last=last,
    )
