"""What walking can be. The limits are wide: outside them is a fault or another movement, and never just ill health."""

from typing import NamedTuple


class Limits(NamedTuple):
    low: float
    high: float

    def hold(self, value: float | None) -> bool:
        return value is None or self.low <= value <= self.high


# A walker always has a foot down, so the two stances average half a stride or more. Events are a little uncertain.
STANCE_PCT = Limits(49.0, 95.0)
# A painful or artificial leg is hurried over, while the other makes up for it.
ONE_LEGS_STANCE_PCT = Limits(40.0, 97.0)
# Both legs take the same number of strides.
LEFT_OVER_RIGHT_STRIDE_TIME = Limits(0.8, 1.25)
CADENCE_SPM = Limits(5.0, 240.0)
# Speed over cadence.
STEP_LENGTH_M = Limits(0.02, 1.3)
SPEED_M_S = Limits(0.0, 3.5)
# How far a leg sensor turns in a stride, from a shuffling shank to a sprinter's foot.
SWING_DEG = Limits(11.0, 160.0)
HIP_RANGE_DEG = Limits(0.0, 180.0)
HIP_MEAN_DEG = Limits(-30.0, 60.0)

# What an accelerometer may read for gravity and still be of use.
GRAVITY_G = Limits(0.6, 2.5)
# A cheap accelerometer's offset can move gravity this far. More is a wrong scale.
LARGEST_OFFSET_G = 0.1

# Running, where the stance is too short for walking.
RUNNING_CADENCE_SPM = Limits(130.0, 240.0)
RUNNING_STANCE_PCT = Limits(15.0, 49.0)
RUNNING_STEP_LENGTH_M = Limits(0.2, 2.6)
RUNNING_SPEED_M_S = Limits(0.0, 10.0)
# Running, where hips or thighs do not show the stance. A hurried shuffle is as quick, but small.
HIP_RUNNING_CADENCE_SPM = Limits(145.0, 240.0)
HIP_RUNNING_RANGE_DEG = Limits(28.0, 180.0)
