"""Tells rest from movement, and knows the gesture that wakes the radio: turning the board over four times."""

from array import array

from gaitcore import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# Each limit is for the sum over the three axes. Even a shuffling swing turns three times as fast as _STILL_DDPS.
_STILL_DDPS = const(100)
_STILL_MG = const(120)
_CALM_MS = const(200)
_RESTING_MS = const(3000)  # By then the detector has learnt the gyro's bias.
_LONG_MS = const(60_000)

_HELD_DDPS = const(900)  # Leaves room for a cheap gyro's bias.
_HELD_MS = const(120)
_LEAST_MG = const(800)
_MOST_MG = const(1200)
_OPPOSITE_MG2 = const(700_000)  # Minus the dot product of two gravity readings 135 degrees apart.
_TURN_WITHIN_MS = const(3000)
_TURNS = const(4)


class Motion:
    """It looks at a sample about ten times a second. A leg that walks is never held upside down."""

    def __init__(self) -> None:
        self._still = array("h", [0] * 6)
        self._up = array("i", [0] * 3)
        self._still_ms = self._held_ms = self._turns = 0
        self._up_ms = _TURN_WITHIN_MS
        self.moving_ms = 0
        self.is_resting = False

    def is_still(self, sample: "Sequence[int]") -> bool:
        """Compares with the last sample that was not still, so the gyro's bias does not matter."""
        still = self._still
        return (
            abs(sample[0] - still[0]) + abs(sample[1] - still[1]) + abs(sample[2] - still[2]) < _STILL_DDPS
            and abs(sample[3] - still[3]) + abs(sample[4] - still[4]) + abs(sample[5] - still[5]) < _STILL_MG
        )

    def look(self, sample: "Sequence[int]", elapsed_ms: int) -> bool:
        """True when the gesture is complete."""
        if not self.is_still(sample):
            self._still_ms = 0
            self._remember(sample, self._still)
        elif self.is_resting:
            return False
        else:
            self._still_ms += elapsed_ms
        self.is_resting = self._still_ms >= _RESTING_MS
        if self._still_ms >= _CALM_MS:
            self.moving_ms = 0
        elif self.moving_ms < _LONG_MS:
            self.moving_ms += elapsed_ms
        if self._up_ms < _TURN_WITHIN_MS:
            self._up_ms += elapsed_ms
        if abs(sample[0]) + abs(sample[1]) + abs(sample[2]) > _HELD_DDPS:
            self._held_ms = 0
        elif self._held_ms + elapsed_ms < _HELD_MS:
            self._held_ms += elapsed_ms
        else:
            return self._note_pose(sample[3], sample[4], sample[5])
        return False

    def is_being_turned(self, sample: "Sequence[int]") -> bool:
        """A turn of the gesture can look like a heel strike. This tells one, even the first, which is uncounted."""
        if self._turns and self._up_ms < _TURN_WITHIN_MS:
            return True
        return self.moving_ms < _TURN_WITHIN_MS and self._is_upside_down(sample[3], sample[4], sample[5])

    @staticmethod
    def _remember(sample: "Sequence[int]", still: "array[int]") -> None:
        still[0], still[1], still[2] = sample[0], sample[1], sample[2]
        still[3], still[4], still[5] = sample[3], sample[4], sample[5]

    def _is_upside_down(self, x: int, y: int, z: int) -> bool:
        return _is_gravity(x, y, z) and x * self._up[0] + y * self._up[1] + z * self._up[2] < -_OPPOSITE_MG2

    def _note_pose(self, x: int, y: int, z: int) -> bool:
        up = self._up
        if not _is_gravity(x, y, z):
            return False
        if self._is_upside_down(x, y, z):
            self._turns = self._turns + 1 if self._up_ms < _TURN_WITHIN_MS else 1
            x, y, z = -up[0], -up[1], -up[2]
        elif self._up_ms < _TURN_WITHIN_MS and self._turns:
            return False
        else:
            self._turns = 0
            if self._up_ms < _TURN_WITHIN_MS and not self._still_ms:  # It may be in the middle of a slow turn.
                return False
        up[0], up[1], up[2] = x, y, z
        self._up_ms = 0
        return self._turns == _TURNS


def _is_gravity(x: int, y: int, z: int) -> bool:
    """The first test keeps the squares within a small integer."""
    return abs(x) + abs(y) + abs(z) <= 2 * _MOST_MG and _LEAST_MG**2 < x * x + y * y + z * z < _MOST_MG**2
