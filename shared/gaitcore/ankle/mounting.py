"""How the board sits on the leg: the gyro's bias, and the axis about which the shank swings.

The functions are kept short on purpose: MicroPython takes a frame of more than 11 slots from the heap.
"""

from gaitcore.ankle import tuning
from gaitcore.ankle.direction import SwingDirection
from gaitcore.ankle.vector import ONE, SHIFT, Vector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_BIAS_SHIFT = 8
_COARSE_SHIFT = 5  # Rates are squared in steps of 3.2 deg/s, so that their sums fit 31 bits.


class Mounting:
    """The swing axis is the gyro's principal axis, pointed the way that the swings go.

    A sample's sagittal rate is `(gyro . axis >> SHIFT) - offset`. The axis is zero until it is known.
    `twist` is the recent peak of the rate about other axes. `sure` says that the direction is beyond doubt.
    """

    def __init__(self, axis: "tuple[int, int, int] | None" = None) -> None:
        self.axis, self._given = Vector(), Vector()
        if axis:
            self._given.set(*axis)
            self.axis.set(axis[0] * ONE, axis[1] * ONE, axis[2] * ONE)
        self.offset = self.twist = 0
        self._rate, self._level, self._bias, self._up = Vector(), Vector(), Vector(), Vector()
        self._squares, self._products, self._principal, self._next = Vector(), Vector(), Vector(), Vector()
        self._still_periods = self._activity = self._periods_to_turn = 0
        self._direction = SwingDirection()
        self._settled = self.sure = False

    def learn(self, sample: "Sequence[int]") -> None:
        """Takes one sample every mounting period."""
        self.twist -= self.twist >> 3
        if self._remove_bias(sample[0], sample[1], sample[2]) > tuning.MOVING_DDPS:
            self._note_twist(self._rate, self.axis)
            self._follow_gravity(sample, self._up)
            self._remove_pivoting(self._rate, self._up)
            self._remember(self._rate.x, self._rate.y, self._rate.z)
            if self._activity < tuning.ACTIVITY_MOST:
                self._activity += tuning.ACTIVITY_PER_MOVING_PERIOD
            self._periods_to_turn -= 1
            if self._periods_to_turn <= 0:
                self._turn_to_principal_axis()
        elif self._activity:
            self._activity -= 1
            self._direction.add(0)
            if not self._activity:  # Fidgeting in a rest must not outweigh the next walk.
                self._squares.set(0, 0, 0)
                self._products.set(0, 0, 0)
                self._direction.forget()

    def _remove_bias(self, x: int, y: int, z: int) -> int:
        """At rest the reading is the bias; in walking it is the long-run mean. Returns the size of what is left."""
        vector, shift = self._level, tuning.WALKING_BIAS_SHIFT
        if abs(x - vector.x) + abs(y - vector.y) + abs(z - vector.z) > tuning.STILL_WOBBLE_DDPS:
            vector.x, vector.y, vector.z = x, y, z
            self._still_periods = 0
        elif self._still_periods < tuning.STILL_PERIODS:
            self._still_periods += 1
        elif abs(x) + abs(y) + abs(z) < tuning.LARGEST_BIAS_DDPS:
            shift = tuning.STILL_BIAS_SHIFT
        vector = self._bias
        vector.x += ((x << _BIAS_SHIFT) - vector.x) >> shift
        vector.y += ((y << _BIAS_SHIFT) - vector.y) >> shift
        vector.z += ((z << _BIAS_SHIFT) - vector.z) >> shift
        self._rate.x = x = x - (vector.x >> _BIAS_SHIFT)
        self._rate.y = y = y - (vector.y >> _BIAS_SHIFT)
        self._rate.z = z = z - (vector.z >> _BIAS_SHIFT)
        self.offset = (
            (vector.x >> _BIAS_SHIFT) * self.axis.x
            + (vector.y >> _BIAS_SHIFT) * self.axis.y
            + (vector.z >> _BIAS_SHIFT) * self.axis.z
        ) >> SHIFT
        return abs(x) + abs(y) + abs(z)

    def _note_twist(self, rate: Vector, axis: Vector) -> None:
        twist = abs(rate.y * axis.z - rate.z * axis.y) + abs(rate.z * axis.x - rate.x * axis.z)
        twist = (twist + abs(rate.x * axis.y - rate.y * axis.x)) >> SHIFT
        if twist > self.twist:
            self.twist = twist

    @staticmethod
    def _follow_gravity(sample: "Sequence[int]", up: Vector) -> None:
        up.x += sample[3] - (up.x >> 4)
        up.y += sample[4] - (up.y >> 4)
        up.z += sample[5] - (up.z >> 4)

    @staticmethod
    def _remove_pivoting(rate: Vector, up: Vector) -> None:
        """The mean acceleration runs along the shank, and turning about it is no swing. Leaves the rate coarse."""
        x, y, z = up.x >> 8, up.y >> 8, up.z >> 8
        pivot = ((rate.x * x + rate.y * y + rate.z * z) << 3) // (x * x + y * y + z * z + 1)
        rate.x = (rate.x - (pivot * x >> 3)) >> _COARSE_SHIFT
        rate.y = (rate.y - (pivot * y >> 3)) >> _COARSE_SHIFT
        rate.z = (rate.z - (pivot * z >> 3)) >> _COARSE_SHIFT

    def _remember(self, x: int, y: int, z: int) -> None:
        vector, shift = self._squares, tuning.AXIS_MEMORY_SHIFT
        vector.x += x * x - (vector.x >> shift)
        vector.y += y * y - (vector.y >> shift)
        vector.z += z * z - (vector.z >> shift)
        vector = self._products
        vector.x += y * z - (vector.x >> shift)
        vector.y += x * z - (vector.y >> shift)
        vector.z += x * y - (vector.z >> shift)
        vector = self._principal
        x = (x * vector.x + y * vector.y + z * vector.z) >> SHIFT
        self._direction.add(x)

    def _turn_to_principal_axis(self) -> None:
        """One step of power iteration, on sums scaled so that the whole movement is at most 1,024."""
        whole = self._squares.x + self._squares.y + self._squares.z
        scale = (whole >> 10) + 1
        whole //= scale
        share = self._multiply(self._principal, scale)
        if 4 * share < whole:
            # The axis is new, or square to the movement, where iteration would stall.
            self._principal.point_along_largest(self._squares)
            self._direction.forget()
            self._settled = self.sure = False
            self._multiply(self._principal, scale)
        active = self._activity >= tuning.ACTIVITY_FOR_AXIS
        if active and 100 * share >= tuning.AXIS_LEAST_SHARE_PCT * whole:
            self._adopt(self._principal, self._direction.lead_pct())
        self._periods_to_turn = tuning.SETTLED_AXIS_PERIODS if active and self._settled else 1

    def _multiply(self, axis: Vector, scale: int) -> int:
        """Points the axis along the sums times itself, and returns how much of the movement lay along it."""
        squares, products, result = self._squares, self._products, self._next
        result.x = (squares.x // scale * axis.x + products.z // scale * axis.y + products.y // scale * axis.z) >> SHIFT
        result.y = (products.z // scale * axis.x + squares.y // scale * axis.y + products.x // scale * axis.z) >> SHIFT
        result.z = (products.y // scale * axis.x + products.x // scale * axis.y + squares.z // scale * axis.z) >> SHIFT
        return axis.point_along(result)

    def _adopt(self, found: Vector, lead_pct: int) -> None:
        given = self._given
        if given.x or given.y or given.z:
            # A named axis is seldom exactly sagittal, so it gives the direction and the walk refines it.
            along = found.dot(given)
            if 100 * abs(along) < tuning.GIVEN_AXIS_LEAST_PCT * ONE:
                return
        elif abs(lead_pct) > tuning.SWING_LEAD_PCT:
            along = lead_pct
        else:
            along = found.dot(self.axis) >> SHIFT
            if 2 * abs(along) < ONE:
                return
        if along > 0:
            self.axis.set(found.x, found.y, found.z)
        else:
            self.axis.set(-found.x, -found.y, -found.z)
        self._settled = True
        self.sure = abs(lead_pct) > 4 * tuning.SWING_LEAD_PCT
