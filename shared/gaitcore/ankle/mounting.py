"""How the board sits on the leg: the gyro's bias, and the axis about which the shank swings."""

from gaitcore.ankle import tuning

AXIS_SHIFT = 12
_ONE = 1 << AXIS_SHIFT
_BIAS_SHIFT = 8
_COARSE_SHIFT = 5  # Rates are squared in steps of 3.2 deg/s, so that their sums fit 31 bits.


class Mounting:
    """The swing axis is the gyro's principal axis, pointed the way in which the fastest turns go.

    A sample's sagittal rate is `(gx * x + gy * y + gz * z >> AXIS_SHIFT) - offset`. All three parts of the axis
    are zero until it is known.
    """

    def __init__(self, axis: "tuple[int, int, int] | None" = None) -> None:
        self.x, self.y, self.z = (part * _ONE for part in axis or (0, 0, 0))
        self.offset = 0
        self._given = axis
        self._bias = [0, 0, 0]
        self._level = [0, 0, 0]
        self._rate = [0, 0, 0]
        self._still_periods = 0
        self._moving_periods = 0
        self._products = [0] * 6
        self._lead = [0, 0, 0]
        self._principal = [0, 0, 0]
        self._sign = 0

    def learn(self, gx: int, gy: int, gz: int) -> None:
        """Takes the mean rates of one mounting period."""
        rate, bias = self._rate, self._bias
        rate[0], rate[1], rate[2] = gx, gy, gz
        if self._remove_bias() > tuning.MOVING_DDPS:
            self._remember(rate[0] >> _COARSE_SHIFT, rate[1] >> _COARSE_SHIFT, rate[2] >> _COARSE_SHIFT)
        self.offset = ((bias[0] >> 4) * self.x + (bias[1] >> 4) * self.y + (bias[2] >> 4) * self.z) >> (
            AXIS_SHIFT + _BIAS_SHIFT - 4
        )

    def _remove_bias(self) -> int:
        """Learns the bias, takes it off the rates, and returns their summed size."""
        rate, level, bias = self._rate, self._level, self._bias
        # At rest the reading is the bias. In walking it is the long-run mean, as the shank ends where it began.
        shift = 2 if self._still_periods >= tuning.STILL_PERIODS else 8
        still, size = True, 0
        for i in range(3):
            value = rate[i]
            if abs(value - level[i]) > tuning.STILL_WOBBLE_DDPS or abs(value) > tuning.LARGEST_BIAS_DDPS:
                still, level[i], shift = False, value, 8
            bias[i] += ((value << _BIAS_SHIFT) - bias[i]) >> shift
            rate[i] = value - (bias[i] >> _BIAS_SHIFT)
            size += abs(rate[i])
        self._still_periods = min(self._still_periods + 1, tuning.STILL_PERIODS) if still else 0
        return size

    def _remember(self, x: int, y: int, z: int) -> None:
        sums, lead, shift = self._products, self._lead, tuning.AXIS_MEMORY_SHIFT
        sums[0] += x * x - (sums[0] >> shift)
        sums[1] += y * y - (sums[1] >> shift)
        sums[2] += z * z - (sums[2] >> shift)
        sums[3] += x * y - (sums[3] >> shift)
        sums[4] += x * z - (sums[4] >> shift)
        sums[5] += y * z - (sums[5] >> shift)
        axis = self._principal
        size = abs(x * axis[0] + y * axis[1] + z * axis[2]) >> AXIS_SHIFT
        lead[0] += x * size - (lead[0] >> shift)
        lead[1] += y * size - (lead[1] >> shift)
        lead[2] += z * size - (lead[2] >> shift)
        self._moving_periods += 1
        if self._moving_periods & 3 == 1:
            self._turn_to_principal_axis()
        if self._moving_periods > tuning.AXIS_LEAST_PERIODS + 3:
            self._moving_periods -= 4

    def _turn_to_principal_axis(self) -> None:
        """One step of power iteration, then the choice of direction."""
        sums, axis, lead = self._products, self._principal, self._lead
        energy = sums[0] + sums[1] + sums[2]
        scale = (energy >> 10) + 1
        xx, yy, zz = sums[0] // scale, sums[1] // scale, sums[2] // scale
        xy, xz, yz = sums[3] // scale, sums[4] // scale, sums[5] // scale
        x = (xx * axis[0] + xy * axis[1] + xz * axis[2]) >> 10
        y = (xy * axis[0] + yy * axis[1] + yz * axis[2]) >> 10
        z = (xz * axis[0] + yz * axis[1] + zz * axis[2]) >> 10
        if abs(x) + abs(y) + abs(z) < (xx + yy + zz):
            # The axis is new, or square to the movement, where iteration would stall: start from the busiest row.
            if xx >= yy and xx >= zz:
                x, y, z = xx, xy, xz
            elif yy >= zz:
                x, y, z = xy, yy, yz
            else:
                x, y, z = xz, yz, zz
            self._sign = 0
        length = _length(x, y, z)
        axis[0], axis[1], axis[2] = x * _ONE // length, y * _ONE // length, z * _ONE // length
        along = lead[0] // scale * axis[0] + lead[1] // scale * axis[1] + lead[2] // scale * axis[2]
        if self._moving_periods >= tuning.AXIS_LEAST_PERIODS and (
            100 * abs(along >> AXIS_SHIFT) > tuning.SWING_LEAD_PCT * (xx + yy + zz)
        ):
            self._sign = 1 if along > 0 else -1
        given = self._given
        if given:
            # The named axis is seldom exactly sagittal. It decides the direction, and stands until better is known.
            along = given[0] * axis[0] + given[1] * axis[1] + given[2] * axis[2]
            if self._moving_periods < tuning.AXIS_LEAST_PERIODS or abs(along) < _ONE >> 3:
                return
            self._sign = 1 if along > 0 else -1
        self.x, self.y, self.z = self._sign * axis[0], self._sign * axis[1], self._sign * axis[2]


def _length(x: int, y: int, z: int) -> int:
    square = x * x + y * y + z * z
    length = abs(x) + abs(y) + abs(z) + 1
    for _ in range(3):
        length = (length + square // length + 1) >> 1
    return length
