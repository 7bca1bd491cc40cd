"""The default events: a heel strike is where the landing foot's force leaves the level that it had in swing.

A toe off is the same with time reversed. That level may be anything and may creep, as under a strapped foot.
"""

from collections.abc import Sequence

import numpy as np

from gaithost.analysis.plates.loads import CONTACT_N, Loads
from gaithost.analysis.plates.search import last_crossings, last_true, lowest, picked
from gaithost.analysis.plates.transfers import Transfers, noise_n
from gaithost.analysis.signal import lowpass
from gaithost.arrays import Bools, Floats, Ints

_ANCHOR_OF_RISE = 0.35
_CREEP_OF_SLOPE = 0.2
"""A force that climbs more slowly than this share of the transfer's slope is still dragging."""
_ONSET_OF_RISE = 0.01
_ONSET_NOISES = 2.0
_REACH_CYCLES = 0.35
_LEAST_OWN_SHARE = 0.15
_STANDING_OF_RISE = 0.25


def onset_events(loads: Loads, transfers: Transfers, lifts: Sequence[bool]) -> tuple[Floats, Floats]:
    """Each transfer's heel strike and toe off, NaN where it has none. `lifts` tells which feet leave their plates."""
    last = len(loads.time_s) - 1
    reach = max(3, round(_REACH_CYCLES * transfers.cycle_s * loads.rate_hz))
    opens, closes = np.diff(transfers.bout, prepend=-1) > 0, np.diff(transfers.bout, append=-1) != 0
    strike, lift = np.full((2, len(transfers)), np.nan)
    for foot, (own_n, other_n) in enumerate((loads.force_n, loads.force_n[::-1])):
        on, off = transfers.onto == foot, transfers.onto != foot
        before, after = transfers.before, transfers.after
        strike[on] = _landings(own_n, other_n, before[on], after[on], opens[on], reach, lifts[foot])
        lift[off] = last - _landings(
            own_n[::-1], other_n[::-1], last - after[off], last - before[off], closes[off], reach, lifts[foot]
        )
    return loads.time_s[0] + strike / loads.rate_hz, loads.time_s[0] + lift / loads.rate_hz


def _landings(
    own_n: Floats, other_n: Floats, before: Ints, after: Ints, opens_bout: Bools, reach: int, lifts: bool
) -> Floats:
    if not len(before):
        return np.zeros(0)
    found = _onsets(own_n, before, after, reach, lifts)
    rise_n, fall_n = own_n[after] - own_n[before], other_n[before] - other_n[after]
    # A patient may start a transfer by sinking into the harness, with hardly any more force on the landing foot.
    sinks = rise_n < _LEAST_OWN_SHARE * fall_n
    if sinks.any():
        found[sinks] = _onsets(own_n - other_n, before[sinks], after[sinks], reach, lifts=False)
    # Setting off from standing, or in a recording that starts mid-transfer, the foot is down already.
    onset_n = np.interp(np.nan_to_num(found), np.arange(len(own_n)), own_n)
    down = onset_n - np.median(onset_n) > _STANDING_OF_RISE * np.median(rise_n)
    return np.where(opens_bout & down, np.nan, found)


def _onsets(force_n: Floats, before: Ints, after: Ints, reach: int, lifts: bool) -> Floats:
    """The sample, with its fraction, at which each rise from `before` to `after` starts."""
    low_n, rise_n = force_n[before], force_n[after] - force_n[before]
    anchor, upper = (last_crossings(force_n, before, after, low_n + share * rise_n) for share in (_ANCHOR_OF_RISE, 0.7))
    slope_n = (0.7 - _ANCHOR_OF_RISE) * rise_n / np.clip(upper - anchor, 0.5, reach / 3)

    samples = np.ceil(anchor).astype(np.intp)[:, None] + np.arange(-reach, 1)
    first = np.clip(-samples[:, 0], 0, reach - 1)
    rows_n = force_n[np.maximum(samples, 0)]
    calm_n = lowpass(force_n, 1.0, 5 / reach)[np.maximum(samples, 0)]
    # Tilted by the fastest creep, the force is lowest where dragging turns into loading.
    knee = lowest(calm_n - _CREEP_OF_SLOPE * slope_n[:, None] * np.arange(reach + 1), first, reach - 1)
    level_n = picked(calm_n, knee) + np.maximum(_ONSET_OF_RISE * rise_n, _ONSET_NOISES * noise_n(force_n))
    if lifts:
        level_n = np.where(rows_n.min(axis=1) < CONTACT_N, CONTACT_N, level_n)

    below = last_true(rows_n <= level_n[:, None], first, reach - 1, knee)
    start_n, step_n = picked(rows_n, below), picked(rows_n, below + 1) - picked(rows_n, below)
    share = np.divide(level_n - start_n, step_n, out=np.zeros(len(below)), where=step_n > 0)
    onset = samples[:, 0] + below + np.clip(share, 0, 1)
    cut_short = (samples[:, 0] + knee <= 0) & (start_n > CONTACT_N if lifts else True)
    return np.where(cut_short, np.nan, onset)
