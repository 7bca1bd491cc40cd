"""Stairs: runs of footfalls that each lie a step or two above the last, or below it."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from gaitcore.ankle import tuning
from gaithost.analysis.ankle.footfalls import Moves
from gaithost.analysis.spans import runs, spans_of, united
from gaithost.analysis.strides import Strides
from gaithost.arrays import Span
from gaithost.events import Events
from gaithost.result import Metric, Result

LEAST_RATE_HZ = 40.0  # Any slower, and so much of the landing is missed that the height gained is not known.
_LEAST_RISE_M = tuning.STAIR_LEAST_RISE_CM / 100
_LEAST_SLOPE = tuning.STAIR_LEAST_SLOPE_PCT / 100
_LEAST_END_RISE_M = 0.08  # The first and last stride of a flight are partly level.
FEWEST_STAIR_STRIDES = 2
_MOST_ROTATION_DEG = 40.0  # More is a pivot, or a footfall that was missed.
_RUNNING_STANCE_SHARE = 0.45


def find_stairs(moves: Moves, events: Events, sign: int) -> tuple[Span, ...]:
    """The flights that go up (`sign` 1) or down (-1)."""
    lifts_s, strikes_s = (np.append(events.times(kind), np.inf) for kind in ("TO", "HS"))
    lifts_s = lifts_s[np.searchsorted(lifts_s, moves.start_s)]
    stepped = lifts_s < moves.end_s  # A frail patient stands for a while on each step.
    moves, lifts_s = moves[stepped], lifts_s[stepped]
    rise_m = sign * moves.rise_m
    # A runner's leg never stands still, which the height gained rests on.
    swing_s = strikes_s[np.searchsorted(strikes_s, lifts_s)] - lifts_s
    walked = swing_s < (1 - _RUNNING_STANCE_SHARE) * (moves.end_s - moves.start_s)
    trusted = walked & (np.linalg.norm(moves.rotation_deg, axis=1) < _MOST_ROTATION_DEG)
    steep = np.append(0, np.cumsum(trusted & (rise_m > np.maximum(_LEAST_RISE_M, _LEAST_SLOPE * moves.run_m))))
    first, stop = runs(rise_m > _LEAST_END_RISE_M)
    flight = steep[stop] - steep[first] >= np.maximum(FEWEST_STAIR_STRIDES, (stop - first) / 3)
    climbing = moves[rise_m > _LEAST_END_RISE_M][np.repeat(flight, stop - first)]
    return united(spans_of(climbing.start_s, climbing.end_s))


def with_stairs(
    result: Result, strides: Strides, up: Iterable[Span], down: Iterable[Span], unknown: str | None
) -> Result:
    """Adds the flights and the count of their strides. `unknown` is why stairs cannot be recognised, if so."""
    count = int(strides.stairs.sum())
    metric = Metric.unknown("", unknown) if unknown and not count else Metric(count, "", "estimated")
    warning = f"{count:,} of the {len(strides):,} strides were on stairs. The averages are of level walking alone."
    return replace(
        result,
        metrics={**result.metrics, "stair_strides": metric},
        warnings=(*result.warnings, *[warning] * bool(count)),
        details={**result.details, "stairs": {"up": united(up), "down": united(down)}},
    )
