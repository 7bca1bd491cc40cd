"""Tipping, overload and a dead cell as they happen, found by the same code that makes the board buzz."""

from array import array

from gaitcore.walker.hazards import DEAD_CELL, HAZARDS, NO_HAZARD, OVERLOAD, TIPPING, HazardWatch
from gaitcore.walker.monitor import WalkerMonitor
from gaitcore.walker.steps import GOOD
from gaithost.analysis.walker.setup import Setup
from gaithost.analysis.walker.warnings import LEG_PLACES
from gaithost.live.views.view import Parts

_SHOWN_S = 4.0
"""How long an alarm stays on screen after it has ended, as the therapist's eyes were on the patient."""


class Alarm:
    def __init__(self, setup: Setup) -> None:
        self._watch = HazardWatch(setup.frame, round(10 * setup.cell_capacity_n))
        self._counts = {TIPPING: 0, OVERLOAD: 0}
        self._seen_s: dict[int, float] = {}
        self._overloaded_leg = self._dead_leg = 0

    def update(self, at_s: float, dt_ms: int, forces_dn: list[int], monitor: WalkerMonitor, verdict: int) -> None:
        hazard = self._watch.update(dt_ms, array("i", forces_dn), monitor.x_mm, monitor.y_mm)
        if verdict == GOOD:
            self._dead_leg = 0
        if hazard == DEAD_CELL:
            self._dead_leg = self._watch.leg
        elif hazard == OVERLOAD or (hazard != NO_HAZARD and not self._dead_leg):
            self._counts[hazard] += 1
            self._seen_s[hazard] = at_s
            self._overloaded_leg = self._watch.leg or self._overloaded_leg
        for each, seen_s in list(self._seen_s.items()):
            if self._watch.lasts(each):
                self._seen_s[each] = at_s
            elif at_s - seen_s > _SHOWN_S:
                del self._seen_s[each]

    def to_json(self) -> Parts:
        texts = {
            TIPPING: "Near tipping",
            OVERLOAD: f"Overload on the {LEG_PLACES.get(self._overloaded_leg)} leg",
        }
        now = [text for hazard, text in texts.items() if hazard in self._seen_s]
        if self._dead_leg:
            now.append(f"The {LEG_PLACES[self._dead_leg]} cell seems dead, so tipping cannot be seen")
        return {"now": now, "counts": {HAZARDS[hazard]: count for hazard, count in self._counts.items()}}
