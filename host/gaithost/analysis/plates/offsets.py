"""A plate's offset is what it reads with the foot in the air. A strapped or dragged foot gives no such reading."""

from dataclasses import dataclass

import numpy as np

from gaithost.analysis.plates.loads import Loads
from gaithost.analysis.plates.transfers import Transfers, noise_n
from gaithost.analysis.windows import neighbourhoods
from gaithost.arrays import Floats

_MID_SWING = np.linspace(0.35, 0.65, 9)
_NEIGHBOURS = 3
_FEWEST_SWINGS = 2
_STEADY_OF_LOAD = 0.008
_FLAT_OF_LOAD = 0.03
_MOST_NOISE_OF_LOAD = 0.03
_SURE_SHARE_LIFTED = 0.65
_LEAST_SHARE_LIFTED = 0.3


@dataclass(frozen=True, eq=False)
class _Lifts:
    """The swings of one foot that read flat and alike."""

    share: float
    time_s: Floats
    level_n: Floats


def plate_offsets_n(loads: Loads, transfers: Transfers) -> list[Floats | None]:
    """Each plate's offset at each sample, following slow drift. None unless that foot is seen to lift.

    Once one foot surely lifts, the feet are not strapped, and fewer clean swings will do for the other.
    """
    feet = [_lifts(loads, transfers, foot) for foot in (0, 1)]
    free = max(foot.share for foot in feet) >= _SURE_SHARE_LIFTED
    return [
        np.interp(loads.time_s, foot.time_s, foot.level_n) if free and foot.share >= _LEAST_SHARE_LIFTED else None
        for foot in feet
    ]


def _lifts(loads: Loads, transfers: Transfers, foot: int) -> _Lifts:
    none = _Lifts(0.0, np.zeros(0), np.zeros(0))
    swings = np.flatnonzero((transfers.onto[1:] == foot) & (np.diff(transfers.bout) == 0))
    if len(swings) < _FEWEST_SWINGS:
        return none
    start_s, end_s = transfers.middle_s[swings], transfers.middle_s[swings + 1]
    swing_n = loads.at(loads.force_n[foot], start_s[:, None] + (end_s - start_s)[:, None] * _MID_SWING)
    # Judged by how far the two forces swing apart, because both offsets cancel in that.
    apart_n = loads.force_n[1] - loads.force_n[0]
    load_n = float(np.median(np.abs(apart_n[transfers.after] - apart_n[transfers.before]))) / 2
    noise = min(noise_n(loads.force_n[foot]), _MOST_NOISE_OF_LOAD * load_n)
    flat = np.ptp(swing_n, axis=1) < max(_FLAT_OF_LOAD * load_n, 4.5 * noise)
    if flat.sum() < _FEWEST_SWINGS:
        return none
    level_n = np.median(swing_n[flat], axis=1)
    around_n = neighbourhoods(level_n, _NEIGHBOURS, "reflect")
    usual_n = np.median(np.delete(around_n, _NEIGHBOURS, axis=1), axis=1)
    alike = abs(level_n - usual_n) < max(_STEADY_OF_LOAD * load_n, noise)
    return _Lifts(alike.sum() / len(swings), ((start_s + end_s) / 2)[flat][alike], usual_n[alike])
