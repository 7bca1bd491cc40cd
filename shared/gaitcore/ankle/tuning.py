"""Every tuning constant of the ankle detector and cue.

Rates are in 0.1 deg/s (`_DDPS`), positive in swing. Angles are rate times milliseconds: 10,000 to the degree.
Names with FIRST apply after a rest, until the patient's usual stride is known.
"""

DEGREE = 10_000
LARGEST_RATE_DDPS = 23_000  # Just above what the sensors can give; up to here every product fits 31 bits.
GAP_MS = 250  # A longer wait for a sample drops the step under way.
SMOOTHING_MS = 20
REST_AFTER_MS = 4000  # What was usual is forgotten after this long with no step.

# Mounting. Bias and axis are learnt from one sample a period; a SHIFT of n remembers 2**n periods.
MOUNTING_PERIOD_MS = 60
STILL_WOBBLE_DDPS = 70  # This and the next two are sums over the three axes.
LARGEST_BIAS_DDPS = 700
MOVING_DDPS = 300
STILL_PERIODS = 12
STILL_BIAS_SHIFT = 2
WALKING_BIAS_SHIFT = 8
AXIS_MEMORY_SHIFT = 6
ACTIVITY_PER_MOVING_PERIOD = 3  # A quiet period takes 1 away.
ACTIVITY_FOR_AXIS = 39
ACTIVITY_MOST = 72
SETTLED_AXIS_PERIODS = 8  # between two updates of a known axis
AXIS_LEAST_SHARE_PCT = 60  # of all movement, that must be about the axis
GIVEN_AXIS_LEAST_PCT = 20  # cosine between a named axis and the one found
STEADY_WITHIN_PCT = 30  # Strides are steady while stance and swing stay this close to the usual.
LEARNING_STRIDES = 6  # After so many steady strides, only one in so many is learnt from; sooner if sure.
SWING_LEAD_PCT = 20  # by which one direction must lead in the votes to be taken for the swing
BRISK_PCT = 35  # of the recent peak. Slower turning is not timed as a swing.

# Swing: the shank turns forward far and fast enough.
SWING_FLOOR_DDPS = 50
SWING_LEAST_PEAK_DDPS = 350
SWING_LEAST_ANGLE = 5 * DEGREE
SWING_SHORTEST_MS = 120
SWING_LONGEST_MS = 1500
PUSHED_PCT = 30  # of the peak. A backward turn this fast just before the swing is a push-off.
MID_SWING_FALL_PCT = 70  # of the peak, below which it is known to have passed
SWING_SPENT_PCT = 12  # of the peak, below which the swing is over; twice that if the rate has stopped falling

# From rest, a step must be told from bending, pivoting or shifting a foot.
FIRST_SWING_LEAST_ANGLE = 13 * DEGREE  # These three apply where no push-off came first.
FIRST_SWING_LONGEST_MS = 550
FIRST_SWING_MOST_TWIST_PCT = 60  # of the peak; more rotation than this about other axes is a pivot

# Heel strike: the jolt, or else the first minimum after the swing, or else a short wait.
JOLT_RATIO = 4  # A jolt shakes the sensor so many times harder than it shook
CALM_MS = 60  # over about this long,
JOLT_LEAST_MG = 60  # and by this much more.
JOLT_HELD_MS = 45  # Upstairs it comes at the swing's peak, before that is known to have passed.
LANDING_LEAST_DEPTH_DDPS = -250
LANDING_WAIT_MS = 45
HOVERING_MG = 110  # With less shaking the foot may still be in the air,
HUMP_DDPS = 150  # and if the rate then climbs past this, the leg is stiff.
STIFF_STRIDES = 6  # For so many strides it is given time for its jolt.
SETTLING_MS = 250  # A landing takes up to this long.

# Toe off: the rate starts to climb out of the push-off trough.
STANCE_SMOOTHING_MS = 14
STANCE_SHORTEST_MS = 150
CROSSING_LAG_MS = 90  # from toe off until the smoothed rate turns forward
TOE_OFF_RISE_PCT = 93  # of the trough's depth
PUSH_OFF_FALL_PCT = 30  # The trough lies this much of its depth below mid-stance.
PUSH_OFF_EARLIEST_PCT = 78  # of the usual stance
PUSH_OFF_LEAST_SHARE_PCT = 60  # of the usual trough
PUSH_OFF_LEAST_DEPTH_DDPS = 180
FIRST_PUSH_OFF_EARLIEST_MS = 330  # plus the next divided by the swing's peak: slow swings go with long stances
FIRST_PUSH_OFF_MS_DDPS = 550_000
FIRST_PUSH_OFF_LEAST_SHARE_PCT = 28  # of the swing's peak
SURE_PUSH_OFF_DDPS = 450  # A trough this deep, and as deep as usual or as half the swing's peak,
SURE_PUSH_OFF_FROM_PCT = 60  # counts already from this share of the earliest time.
WEAK_TOE_OFF_RISE_PCT = 40  # A shallow trough counts once the rate has climbed to this share of its depth.
LIFTED_DDPS = 300  # With no trough at all, the foot is off once the next swing is this fast.

# Pedalling: the shank turns back about as long and as fast as forward, with one trough in the middle.
PEDAL_LONGEST_BACK_PCT = 205  # of the forward turn up to mid-swing
PEDAL_LEAST_DEPTH_PCT = 65  # of the forward peak
PEDAL_TROUGH_FROM_PCT = 25
PEDAL_TROUGH_TO_PCT = 72
PEDAL_MEMORY_MS = 30_000  # so that coasting does not end it

# Stairs: a step is about 17 cm high, at a slope of 60%. A steep ramp has 10%.
STAIR_LEAST_RISE_CM = 12
STAIR_LEAST_SLOPE_PCT = 30

# Motor.
MOTOR_LONGEST_MS = 3000
MOTOR_STANCE_PCT = 140  # of the usual stance
MOTOR_FIRST_STANCE_PCT = 220  # of the earliest push-off
MOTOR_STILL_DDPS = 80  # After that time, a leg that has stayed slower than this
MOTOR_STILL_MS = 500  # for this long has stopped.
