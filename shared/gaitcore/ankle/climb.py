"""How far a stride rises or falls, which tells stairs from level ground.

The leg is nearly still in each mid-stance. So between two of them the mean force on the sensor is gravity, and the
rest of it, summed twice, is the leg's travel. All is worked out in the plane of the swing.
"""

from gaitcore import const
from gaitcore.ankle import tuning
from gaitcore.ankle.vector import ONE, SHIFT, Vector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_STEP_MS = const(65)
_TURN_PER_UNIT = const(140)  # 0.1 deg/s times ms, for an angle of 1 / ONE radians
_UNITS_PER_CM = const(3983)  # Speeds are summed in units of 64 mg ms, and travel in 256 mg ms ms.


class Climb:
    """`following` says whether it wants samples. `rise_cm` is of the last stride on stairs, and negative going down."""

    def __init__(self) -> None:
        self.following = False
        self.rise_cm = self._cos_in_step = self._sin_in_step = 0
        self._first, self._second, self._force, self._up = Vector(), Vector(), Vector(), Vector()
        self._restart()

    def _restart(self) -> None:
        self._cos, self._sin = ONE, 0
        self._speed_x = self._speed_y = self._travel_x = self._travel_y = self._stride_ms = 0
        self._x = self._y = self._z = self._turn = self._step_ms = 0

    def add(self, dt_ms: int, rate: int, sample: "Sequence[int]") -> None:
        self._x += sample[3] * dt_ms
        self._y += sample[4] * dt_ms
        self._z += sample[5] * dt_ms
        self._turn += rate * dt_ms
        self._step_ms += dt_ms
        if self._step_ms >= _STEP_MS:
            self._step()

    def mid_stance(self, axis: Vector) -> bool:
        """Ends one stride and starts the next. Returns whether that one was on stairs."""
        steep = self.following and self._is_steep()
        self._restart()
        self.following = True
        # Any two directions will do that are square to the swing axis and to each other.
        self._force.set(-abs(axis.x), -abs(axis.y), -abs(axis.z))
        self._up.point_along_largest(self._force)
        self._force.cross(axis, self._up)
        self._first.point_along(self._force)
        self._second.cross(axis, self._first)
        return steep

    def _step(self) -> None:
        force = self._force
        force.x, force.y, force.z = self._x // self._step_ms, self._y // self._step_ms, self._z // self._step_ms
        cos, sin = self._cos, self._sin
        self._rotate(self._turn // _TURN_PER_UNIT)
        self._cos_in_step, self._sin_in_step = (cos + self._cos) >> 1, (sin + self._sin) >> 1
        self._accelerate(force.dot(self._first) >> SHIFT, force.dot(self._second) >> SHIFT)
        self._stride_ms += self._step_ms
        self.following = self._stride_ms < tuning.MOTOR_LONGEST_MS and -ONE < self._turn // _TURN_PER_UNIT < ONE
        self._x = self._y = self._z = self._turn = self._step_ms = 0

    def _rotate(self, angle: int) -> None:
        if -ONE < angle < ONE:
            cos = ONE - (angle * angle >> SHIFT + 1)
            angle -= (ONE - cos) * angle // (3 * ONE)  # Now it is the sine.
            old = self._cos
            self._cos = old * cos - self._sin * angle + (ONE >> 1) >> SHIFT
            self._sin = self._sin * cos + old * angle + (ONE >> 1) >> SHIFT

    def _accelerate(self, first_mg: int, second_mg: int) -> None:
        gain = (first_mg * self._cos_in_step - second_mg * self._sin_in_step >> SHIFT) * self._step_ms >> 6
        self._travel_x += (self._speed_x + (gain >> 1)) * self._step_ms >> 2
        self._speed_x += gain
        gain = (first_mg * self._sin_in_step + second_mg * self._cos_in_step >> SHIFT) * self._step_ms >> 6
        self._travel_y += (self._speed_y + (gain >> 1)) * self._step_ms >> 2
        self._speed_y += gain

    def _is_steep(self) -> bool:
        if self._step_ms:
            self._step()
        # If the mean force is not about 1000 mg, there is no accelerometer, or no stride.
        self._force.set(64 * self._speed_x // (self._stride_ms + 1), 64 * self._speed_y // (self._stride_ms + 1), 0)
        if not self.following or not 750 < self._up.point_along(self._force) < 1250:
            return False
        x_cm = (self._travel_x - (self._speed_x * self._stride_ms >> 3)) // _UNITS_PER_CM
        y_cm = (self._travel_y - (self._speed_y * self._stride_ms >> 3)) // _UNITS_PER_CM
        self.rise_cm = x_cm * self._up.x + y_cm * self._up.y >> SHIFT
        run_cm = abs(x_cm * self._up.y - y_cm * self._up.x) >> SHIFT
        return abs(self.rise_cm) >= max(tuning.STAIR_LEAST_RISE_CM, run_cm * tuning.STAIR_LEAST_SLOPE_PCT // 100)
