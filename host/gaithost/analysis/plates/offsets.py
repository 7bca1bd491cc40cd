"""A plate's offset is what it reads with the foot in the air. A strapped or dragged foot gives no such reading."""

import numpy as np

from gaithost.analysis.plates.loads import Loads
from gaithost.analysis.plates.transfers import Transfers
from gaithost.analysis.windows import neighbourhoods
from gaithost.arrays import Floats

_MID_SWING = np.linspace(0.35, 0.65, 9)
_NEIGHBOURS = 3
_FEWEST_SWINGS = 2
_STEADY_OF_LOAD = 0.008
_FLAT_OF_LOAD = 0.03
_LARGEST_OF_LOAD = 0.12
_LEAST_SHARE_LIFTED = 0.65


def plate_offset_n(loads: Loads, transfers: Transfers, foot: int) -> Floats | None:
    """The offset at each sample, following slow drift. None unless the foot's swings read flat and alike."""
    swings = np.flatnonzero((transfers.onto[1:] == foot) & (np.diff(transfers.bout) == 0))
    if len(swings) < _FEWEST_SWINGS:
        return None
    start_s, end_s = transfers.middle_s[swings], transfers.middle_s[swings + 1]
    swing_n = loads.at(loads.force_n[foot], start_s[:, None] + (end_s - start_s)[:, None] * _MID_SWING)
    load_n = float(np.median(loads.at(loads.force_n[1 - foot], (start_s + end_s) / 2)))
    level_n = np.median(swing_n, axis=1)
    around_n = neighbourhoods(level_n, _NEIGHBOURS, "reflect")
    usual_n = np.median(np.delete(around_n, _NEIGHBOURS, axis=1), axis=1)
    lifted = (
        (np.ptp(swing_n, axis=1) < _FLAT_OF_LOAD * load_n)
        & (abs(level_n - usual_n) < _STEADY_OF_LOAD * load_n)
        & (abs(level_n) < _LARGEST_OF_LOAD * load_n)
    )
    if lifted.mean() < _LEAST_SHARE_LIFTED:
        return None
    return np.asarray(np.interp(loads.time_s, ((start_s + end_s) / 2)[lifted], usual_n[lifted]))
