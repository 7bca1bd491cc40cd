"""How the board sits on the leg: the gyro's bias, and the axis about which the shank swings."""

from gaitcore.ankle import tuning

AXIS_SHIFT = 12
_ONE = 1 << AXIS_SHIFT
_BIAS_SHIFT = 8
_COARSE_SHIFT = 5  # Rates are squared in steps of 3.2 deg/s, so that their sums fit 31 bits.


class Mounting:
    """The swing axis is the gyro's principal axis, pointed the way in which the fastest turns go.

    A sample's sagittal rate is `(gx * x + gy * y + gz * z >> AXIS_SHIFT) - offset`. All three parts of the axis
    are zero until it is known. `twist` is the recent peak of the rate about other axes.
    """

    def __init__(self, axis: "tuple[int, int, int] | None" = None) -> None:
        self.x, self.y, self.z = (part * _ONE for part in axis or (0, 0, 0))
        self.offset = self.twist = 0
        self._given = axis
        self._bias_x = self._bias_y = self._bias_z = 0
        self._level_x = self._level_y = self._level_z = 0
        self._up_x = self._up_y = self._up_z = 0
        self._still_periods = self._activity = self._periods_to_turn = self._sign = 0
        self._xx = self._yy = self._zz = self._xy = self._xz = self._yz = self._lead = 0
        self._principal_x = self._principal_y = self._principal_z = 0

    def learn(self, gx: int, gy: int, gz: int, ax: int, ay: int, az: int) -> None:
        """Takes one sample every mounting period."""
        wobble = abs(gx - self._level_x) + abs(gy - self._level_y) + abs(gz - self._level_z)
        # At rest the reading is the bias. In walking it is the long-run mean, as the shank ends where it began.
        shift = tuning.WALKING_BIAS_SHIFT
        if wobble > tuning.STILL_WOBBLE_DDPS:
            self._level_x, self._level_y, self._level_z, self._still_periods = gx, gy, gz, 0
        elif self._still_periods < tuning.STILL_PERIODS:
            self._still_periods += 1
        elif abs(gx) + abs(gy) + abs(gz) < tuning.LARGEST_BIAS_DDPS:
            shift = tuning.STILL_BIAS_SHIFT
        self._bias_x += (gx << _BIAS_SHIFT) - self._bias_x >> shift
        self._bias_y += (gy << _BIAS_SHIFT) - self._bias_y >> shift
        self._bias_z += (gz << _BIAS_SHIFT) - self._bias_z >> shift
        bias_x, bias_y, bias_z = self._bias_x >> _BIAS_SHIFT, self._bias_y >> _BIAS_SHIFT, self._bias_z >> _BIAS_SHIFT
        x, y, z = self.x, self.y, self.z
        self.offset = (bias_x * x + bias_y * y + bias_z * z) >> AXIS_SHIFT
        gx, gy, gz = gx - bias_x, gy - bias_y, gz - bias_z

        self.twist -= self.twist >> 3
        if abs(gx) + abs(gy) + abs(gz) > tuning.MOVING_DDPS:
            twist = (abs(gy * z - gz * y) + abs(gz * x - gx * z) + abs(gx * y - gy * x)) >> AXIS_SHIFT
            if twist > self.twist:
                self.twist = twist
            self._remember(gx >> _COARSE_SHIFT, gy >> _COARSE_SHIFT, gz >> _COARSE_SHIFT, ax, ay, az)
        elif self._activity:
            self._activity -= 1
            if not self._activity:  # Fidgeting in a rest must not outweigh the next walk.
                self._xx = self._yy = self._zz = self._xy = self._xz = self._yz = self._lead = 0

    def _remember(self, x: int, y: int, z: int, ax: int, ay: int, az: int) -> None:
        # The mean acceleration, in steps of 16 mg, runs along the shank. Turning about it is pivoting, not swinging.
        self._up_x += ax - (self._up_x >> 4)
        self._up_y += ay - (self._up_y >> 4)
        self._up_z += az - (self._up_z >> 4)
        ax, ay, az = self._up_x >> 8, self._up_y >> 8, self._up_z >> 8
        pivot = ((x * ax + y * ay + z * az) << 6) // (ax * ax + ay * ay + az * az + 1)
        x, y, z = x - (pivot * ax >> 6), y - (pivot * ay >> 6), z - (pivot * az >> 6)
        shift = tuning.AXIS_MEMORY_SHIFT
        self._xx += x * x - (self._xx >> shift)
        self._yy += y * y - (self._yy >> shift)
        self._zz += z * z - (self._zz >> shift)
        self._xy += x * y - (self._xy >> shift)
        self._xz += x * z - (self._xz >> shift)
        self._yz += y * z - (self._yz >> shift)
        along = (x * self._principal_x + y * self._principal_y + z * self._principal_z) >> AXIS_SHIFT
        self._lead += along * abs(along) - (self._lead >> shift)
        if self._activity < tuning.ACTIVITY_FOR_AXIS + tuning.ACTIVITY_PER_MOVING_PERIOD * 4:
            self._activity += tuning.ACTIVITY_PER_MOVING_PERIOD
        self._periods_to_turn -= 1
        if self._periods_to_turn <= 0:
            self._periods_to_turn = 8 if self._activity >= tuning.ACTIVITY_FOR_AXIS and self._sign else 1
            self._turn_to_principal_axis()

    def _turn_to_principal_axis(self) -> None:
        """One step of power iteration, on sums scaled so that the whole movement is about 1,024."""
        scale = (self._xx + self._yy + self._zz >> 10) + 1
        xx, yy, zz = self._xx // scale, self._yy // scale, self._zz // scale
        xy, xz, yz = self._xy // scale, self._xz // scale, self._yz // scale
        whole = xx + yy + zz
        old_x, old_y, old_z = self._principal_x, self._principal_y, self._principal_z
        x = (xx * old_x + xy * old_y + xz * old_z) >> AXIS_SHIFT
        y = (xy * old_x + yy * old_y + yz * old_z) >> AXIS_SHIFT
        z = (xz * old_x + yz * old_y + zz * old_z) >> AXIS_SHIFT
        share = _length(x, y, z)
        length = share
        if 4 * share < whole:
            # The axis is new, or square to the movement, where iteration would stall: start from the busiest row.
            if xx >= yy and xx >= zz:
                x, y, z = xx, xy, xz
            elif yy >= zz:
                x, y, z = xy, yy, yz
            else:
                x, y, z = xz, yz, zz
            length, self._lead, self._sign = _length(x, y, z), 0, 0
        x, y, z = x * _ONE // length, y * _ONE // length, z * _ONE // length
        self._principal_x, self._principal_y, self._principal_z = x, y, z
        if self._activity >= tuning.ACTIVITY_FOR_AXIS and 100 * share >= tuning.AXIS_LEAST_SHARE_PCT * whole:
            self._adopt(x, y, z, 100 * (self._lead // scale) // (whole + 1))

    def _adopt(self, x: int, y: int, z: int, lead_pct: int) -> None:
        given = self._given
        if given:
            # A named axis is seldom exactly sagittal, so it gives the direction and the walk refines it.
            along = given[0] * x + given[1] * y + given[2] * z
            if 100 * abs(along) < tuning.GIVEN_AXIS_LEAST_PCT * _ONE:
                return
            sign = 1 if along > 0 else -1
        elif abs(lead_pct) > tuning.SWING_LEAD_PCT:
            sign = 1 if lead_pct > 0 else -1
        else:
            along = self.x * x + self.y * y + self.z * z
            if abs(along) < _ONE * _ONE >> 1:
                return
            sign = 1 if along > 0 else -1
        self.x, self.y, self.z, self._sign = sign * x, sign * y, sign * z, sign


def _length(x: int, y: int, z: int) -> int:
    """By two steps of Newton's method; never zero."""
    square = x * x + y * y + z * z
    length = (abs(x) + abs(y) + abs(z)) * 3 // 4 + 1
    length = (length + square // length + 1) >> 1
    return (length + square // length + 1) >> 1
