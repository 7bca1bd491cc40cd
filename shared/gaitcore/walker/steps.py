"""The step state machine of Viegas et al. (figure 6, equations 5, 10 and 11), with hysteresis and dwell times."""

from gaitcore.walker.balance import Frame

RESTING = 0
FLYING = 1
AWAITING_INJURED = 2
INJURED_MOVING = 3
AWAITING_HEALTHY = 4
HEALTHY_MOVING = 5
ABORTING = 10
_AIRBORNE = (FLYING, ABORTING)

NO_VERDICT = -1
GOOD = 0
ABORTED = 1
INJURED_FOOT = 2
HEALTHY_FOOT = 3
FAILURES = ("none", "aborted", "injured_foot", "healthy_foot")
"""The name of each verdict. Logs store the numbers."""

COORDINATION_STEPS = 10
GAP_MS = 250
LIFT_MS = 150  # Longer than a bounce.
LANDING_MS = 60  # Longer than a leg's scuff.
SETTLE_MS = 100  # The legs land one by one, which throws the centre of forces about.
SWAY_MS = 80
_LEAST_THRESHOLD_MM = 50
_LEAST_HYSTERESIS_MM = 15


class StepMachine:
    """Judges steps from the total force and the sideways centre of forces."""

    def __init__(self, frame: Frame, left_injured: bool) -> None:
        self.state = RESTING
        self.verdict = NO_VERDICT
        """The verdict on the step that the latest change of state ended."""
        self.age_ms = 0
        """How long before its confirmation the latest change of state began."""
        self.good_steps = 0
        self.bad_steps = 0
        self.coordination_pct = 0
        self.right_threshold_mm = (frame.width_mm + 3) // 6
        self.left_threshold_mm = -self.right_threshold_mm
        self.settling_ms = 0
        """Above zero just after landing, while the centre of forces is ignored."""
        self._lift_dn = frame.weight_dn // 2
        self._margin_dn = frame.weight_dn // 6
        self._loaded_dn = frame.loaded_dn
        # While a foot moves, the other side carries the load.
        self._first_side = 1 if left_injured else -1
        self._crossed_ms = 0
        self._clear_ms = 0
        self._side = 0
        self._next_side = 0
        self._sway_ms = 0
        self._least_x_mm = 0
        self._greatest_x_mm = 0
        self._recent_good = 0

    def update(self, dt_ms: int, total_dn: int, x_mm: int) -> bool:
        """Takes one sample and says whether the state changed. A gap drops the step under way, unjudged."""
        if dt_ms > GAP_MS:
            self._crossed_ms = self._clear_ms = 0
            return self.state != RESTING and self._enter(RESTING, 0, NO_VERDICT)
        beyond_dn = total_dn - self._lift_dn if self.state in _AIRBORNE else self._lift_dn - total_dn
        if beyond_dn > 0:
            return self._cross(dt_ms, beyond_dn)
        if self._crossed_ms:
            self._crossed_ms = self._clear_ms = 0
        if not AWAITING_INJURED <= self.state <= HEALTHY_MOVING:
            return False
        if self.settling_ms > 0:
            self.settling_ms -= dt_ms
            return False
        if total_dn < self._loaded_dn:
            x_mm = 0
        side = self._side
        if side > 0:
            if x_mm > self._greatest_x_mm:
                self._greatest_x_mm = x_mm
            if x_mm < self.right_threshold_mm - _hysteresis_mm(self.right_threshold_mm):
                side = 0
        elif side < 0:
            if x_mm < self._least_x_mm:
                self._least_x_mm = x_mm
            if x_mm > self.left_threshold_mm + _hysteresis_mm(-self.left_threshold_mm):
                side = 0
        elif x_mm > self.right_threshold_mm:
            side = 1
        elif x_mm < self.left_threshold_mm:
            side = -1
        if side == self._side:
            self._sway_ms = 0
            return False
        return self._sway(dt_ms, side, x_mm)

    def _cross(self, dt_ms: int, beyond_dn: int) -> bool:
        """The force is across the lift threshold. It must stay across, and well clear for long enough."""
        self._sway_ms = 0
        self._crossed_ms = min(self._crossed_ms + dt_ms, 60_000)
        if beyond_dn > self._margin_dn:
            self._clear_ms += dt_ms
        if self._clear_ms < (LANDING_MS if self.state in _AIRBORNE else LIFT_MS):
            return False
        age_ms = self._crossed_ms - dt_ms
        self._crossed_ms = self._clear_ms = 0
        if self.state == RESTING:
            return self._enter(FLYING, age_ms, NO_VERDICT)
        if self.state == FLYING:
            self.settling_ms = SETTLE_MS
            self._least_x_mm = self._greatest_x_mm = 0
            return self._enter(AWAITING_INJURED, age_ms, NO_VERDICT)
        if self.state == ABORTING:
            return self._enter(RESTING, age_ms, NO_VERDICT)
        return self._enter(ABORTING, age_ms, ABORTED)

    def _sway(self, dt_ms: int, side: int, x_mm: int) -> bool:
        """The centre of forces has gone to one side, or come back from it (side 0)."""
        self._sway_ms = dt_ms + (self._sway_ms if side == self._next_side else 0)
        self._next_side = side
        if self._sway_ms < SWAY_MS:
            return False
        age_ms = self._sway_ms - dt_ms
        if self.state == INJURED_MOVING:
            return self._enter(AWAITING_HEALTHY, age_ms, NO_VERDICT)
        if self.state == HEALTHY_MOVING:
            self.left_threshold_mm = -max(-self._least_x_mm // 2, _LEAST_THRESHOLD_MM)
            self.right_threshold_mm = max(self._greatest_x_mm // 2, _LEAST_THRESHOLD_MM)
            return self._enter(RESTING, age_ms, GOOD)
        first = self.state == AWAITING_INJURED
        if first != (side == self._first_side):
            return self._enter(RESTING, age_ms, INJURED_FOOT if first else HEALTHY_FOOT)
        self._enter(INJURED_MOVING if first else HEALTHY_MOVING, age_ms, NO_VERDICT)
        self._side = side
        self._least_x_mm = min(self._least_x_mm, x_mm)
        self._greatest_x_mm = max(self._greatest_x_mm, x_mm)
        return True

    def _enter(self, state: int, age_ms: int, verdict: int) -> bool:
        self.state = state
        self.age_ms = age_ms
        self.verdict = verdict
        self._side = self._sway_ms = 0
        if verdict != NO_VERDICT:
            self._count(1 if verdict == GOOD else 0)
        return True

    def _count(self, good: int) -> None:
        """Equation 5, over the steps so far until there are ten."""
        self.good_steps += good
        self.bad_steps += 1 - good
        self._recent_good = (self._recent_good << 1 | good) & ((1 << COORDINATION_STEPS) - 1)
        steps = min(self.good_steps + self.bad_steps, COORDINATION_STEPS)
        good = 0
        for bit in range(steps):
            good += self._recent_good >> bit & 1
        self.coordination_pct = (100 * good + steps // 2) // steps


def _hysteresis_mm(threshold_mm: int) -> int:
    return threshold_mm // 4 if threshold_mm > 4 * _LEAST_HYSTERESIS_MM else _LEAST_HYSTERESIS_MM
