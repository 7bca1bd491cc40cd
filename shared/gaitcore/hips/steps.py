"""Counts steps from two hip angles, sample by sample, in integers and without allocating.

A step is a swing of left minus right in which one hip flexes and the other extends. Angles are in 0.01 degree.
"""

from gaitcore import const

_FINE = const(4)  # Extra bits inside the filters, so that a slow movement is not rounded away.
_TREMOR_FILTER_MS = const(90)
_NOISE_FILTER_MS = const(15)
_GAP_MS = const(500)
_SMALLEST_SWING = const(400)
_LEAST_PART = const(150)
_PROGRESS = const(100)
_SMALLEST_WALK = const(3600)
_STILL_MS = const(2000)
_QUICKEST_SWING_MS = const(220)
_SLOWEST_STEP_MS = const(10_000)


class _Hip:
    def __init__(self) -> None:
        self.range = 0
        """The range of motion in the last whole stride; 0 before the first."""
        self.restart(0)

    def restart(self, angle: int) -> None:
        self.smooth = self.at_start = self.at_end = angle
        self._clean = self._half_smooth = self._smooth = angle << _FINE
        self._low = self._high = angle

    def update(self, dt_ms: int, angle: int) -> None:
        fine = angle << _FINE
        self._half_smooth += (fine - self._half_smooth) * dt_ms // (dt_ms + _TREMOR_FILTER_MS)
        self._smooth += (self._half_smooth - self._smooth) * dt_ms // (dt_ms + _TREMOR_FILTER_MS)
        self.smooth = self._smooth >> _FINE
        self._clean += (fine - self._clean) * dt_ms // (dt_ms + _NOISE_FILTER_MS)
        angle = self._clean >> _FINE
        if angle < self._low:
            self._low = angle
        elif angle > self._high:
            self._high = angle

    def end_stride(self, whole: bool) -> None:
        if whole:
            self.range = self._high - self._low
        self._low = self._high = self._clean >> _FINE


class StepCounter:
    """`update` each sample; then read `steps`, `left_steps`, `right_steps`, `cadence_spm` and the two ranges.

    A step is counted once the legs turn back, or have stood for a few seconds. A walk's first steps are held back until
    they add up to more than fidget, and are then counted together.
    """

    def __init__(self) -> None:
        self.steps = self.left_steps = self.right_steps = 0
        self.left_range = self.right_range = 0
        self._left, self._right = _Hip(), _Hip()
        self.interrupt()

    def interrupt(self) -> None:
        """The angles were lost or zeroed, so the swing under way means nothing. The counts stay."""
        self._started = False
        self._direction = 0  # 1 while the left leg swings, -1 while the right does.
        self._progress_mark = self._quiet_ms = self._swing_ms = self._since_end_ms = 0
        self._end_walk()

    def _end_walk(self) -> None:
        self.cadence_spm = 0
        self._run = self._walked = self._held_left = self._held_right = 0
        self._last_size = self._last_direction = 0
        self._step_ms = self._stride_ms = self._since_step_ms = self._overdue_ms = 0

    def update(self, dt_ms: int, left: int, right: int) -> bool:
        """True if the count went up."""
        if dt_ms > _GAP_MS or not self._started:
            self.interrupt()
            self._left.restart(left)
            self._right.restart(right)
            self._started = True
            return False
        self._left.update(dt_ms, left)
        self._right.update(dt_ms, right)
        self._quiet_ms += dt_ms
        self._swing_ms += dt_ms
        if self._swing_ms > _SLOWEST_STEP_MS:
            self._swing_ms = _SLOWEST_STEP_MS
        self._since_end_ms += dt_ms
        if self._run:
            self._since_step_ms += dt_ms
            if self._since_step_ms > self._overdue_ms:
                self._end_walk()
        return self._follow()

    def _follow(self) -> bool:
        spread = self._left.smooth - self._right.smooth
        beyond_end = spread - self._left.at_end + self._right.at_end
        if beyond_end * self._direction > 0:
            self._mark_end()
            if not -_PROGRESS <= spread - self._progress_mark <= _PROGRESS:
                self._progress_mark, self._quiet_ms = spread, 0
            return False
        back = beyond_end if beyond_end > 0 else -beyond_end
        if back > _SMALLEST_SWING and back > self._last_size // 5:
            return self._turn(1 if beyond_end > 0 else -1, spread)
        return self._quiet_ms >= _STILL_MS and self._turn(0, spread)

    def _turn(self, direction: int, spread: int) -> bool:
        """Ends the swing under way, and starts the next where that one ended."""
        counted = self._direction != 0 and self._end_swing()
        self._left.at_start, self._right.at_start = self._left.at_end, self._right.at_end
        self._direction = direction
        self._progress_mark, self._quiet_ms, self._swing_ms = spread, 0, self._since_end_ms
        self._mark_end()
        return counted

    def _mark_end(self) -> None:
        self._left.at_end, self._right.at_end, self._since_end_ms = self._left.smooth, self._right.smooth, 0

    def _end_swing(self) -> bool:
        swinging = self._left if self._direction > 0 else self._right
        standing = self._right if self._direction > 0 else self._left
        flexed, extended = swinging.at_end - swinging.at_start, standing.at_start - standing.at_end
        size = flexed + extended
        quick = self._swing_ms - self._since_end_ms < _QUICKEST_SWING_MS
        if quick or min(flexed, extended) < max(_LEAST_PART, size // 16):
            self._end_walk()
            return False
        after_fidget = self._walked <= _SMALLEST_WALK and size > 3 * self._last_size
        if after_fidget or self._direction == self._last_direction:
            self._end_walk()

        self._run = min(self._run + 1, 3)
        self._walked = min(self._walked + size, 2 * _SMALLEST_WALK)
        self._last_size, self._last_direction = size, self._direction
        step_ms = self._since_step_ms - self._since_end_ms
        self._stride_ms = self._step_ms + step_ms if self._run > 2 else 0
        self._step_ms, self._since_step_ms = step_ms, self._since_end_ms
        self._overdue_ms = 2 * _STILL_MS + (min(3 * self._stride_ms // 2, _SLOWEST_STEP_MS) or _SLOWEST_STEP_MS)
        swinging.end_stride(self._run > 2)
        self.left_range, self.right_range = self._left.range, self._right.range
        if self._direction > 0:
            self._held_left += 1
        else:
            self._held_right += 1
        if self._run < 2 or self._walked <= _SMALLEST_WALK:
            return False
        self._count_held()
        return True

    def _count_held(self) -> None:
        self.left_steps += self._held_left
        self.right_steps += self._held_right
        self.steps = self.left_steps + self.right_steps
        self._held_left = self._held_right = 0
        if self._stride_ms > 0:
            self.cadence_spm = (120_000 + self._stride_ms // 2) // self._stride_ms
