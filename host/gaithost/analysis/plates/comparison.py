"""Nine events by the customary definitions (Spelitz 2020, 6.5.3). Their spread is the gait discrepancy (7.1.3)."""

import numpy as np

from gaithost.analysis.plates.approach import MIDDLE, Approach
from gaithost.analysis.plates.loads import CONTACT_N
from gaithost.analysis.plates.search import box_mean, changes, last_true, lowest
from gaithost.arrays import Floats, Ints

NAMES = ("hs1", "hs2", "hs3", "hs4", "hs5", "to1", "to2", "to3", "to4")
_SMOOTHING_PCT = 3


def comparison_events(landing: Approach, leaving: Approach) -> dict[str, Floats]:
    """The times of those that the recording's channels allow."""
    found = {f"hs{number}": landing.time_of(at) for number, at in (_corners(landing) | _surges(landing)).items()}
    if leaving.loads.has_gaitogram:
        found |= {f"to{number}": leaving.time_of(at) for number, at in (_corners(leaving) | _toe(leaving)).items()}
    return found


def _corners(approach: Approach) -> dict[int, Ints]:
    """1: the static gaitogram turns. 2: the dynamic one turns. 3: the dynamic one's end."""
    loads, found = approach.loads, {}
    if not loads.has_gaitogram:
        return {}
    # The pressure may still move while the foot bears nothing, so a corner can lie just before the search limit.
    first = np.maximum(approach.last_turn - 2, 0)
    dynamic_mm = approach.direction * loads.at(loads.dynamic_cop_mm[1], approach.time_s)
    if loads.has_points and loads.plate_mm is not None:
        found[1] = _last_reversal(loads.at(loads.static_cop_mm[1], approach.time_s), first)
    return found | {2: _last_reversal(dynamic_mm, first), 3: lowest(dynamic_mm, first, MIDDLE)}


def _surges(approach: Approach) -> dict[int, Ints]:
    """4: the centre of pressure's largest acceleration starts. 5: the force's steepest rise starts."""
    loads, first = approach.loads, approach.last_turn
    sideways_mm, forward_mm = (changes(loads.at(axis, approach.time_s)) for axis in loads.dynamic_cop_mm)
    acceleration = changes(box_mean(np.sqrt(sideways_mm**2 + forward_mm**2), _SMOOTHING_PCT))
    rise_n = box_mean(changes(approach.own_n), _SMOOTHING_PCT)
    # Between coarse samples the slope is constant but for rounding, and that is no local minimum.
    slowing = changes(rise_n) < -1e-6
    return {
        4: last_true(acceleration <= 1e-6, first, lowest(-acceleration, first, MIDDLE), first),
        5: last_true(slowing, first, lowest(-rise_n.round(6), first, MIDDLE), first),
    }


def _toe(leaving: Approach) -> dict[int, Ints]:
    """4: the lifting foot's pressure point is foremost."""
    if not leaving.loads.has_points or leaving.loads.plate_mm is None:  # A belt's movement hides the foot's roll.
        return {}
    forward_mm = leaving.own(leaving.loads.points_mm[:, 1])
    return {4: lowest(np.where(leaving.own_n > CONTACT_N / 4, -forward_mm, 1e9), leaving.last_turn, MIDDLE)}


def _last_reversal(forward_mm: Floats, first: Ints) -> Ints:
    velocity = np.diff(forward_mm)
    return last_true(velocity[:, :-1] * velocity[:, 1:] <= 0, first, MIDDLE - 2, first) + 1
