"""Every tuning constant of the ankle detector and cue.

Rates are in 0.1 deg/s (`_DDPS`), positive in swing. Angles are rate times milliseconds: 10,000 to the degree.
"""

DEGREE = 10_000
LARGEST_RATE_DDPS = 23_000  # Just above what the sensors can give; it keeps every product within 31 bits.
GAP_MS = 250  # A longer wait for a sample drops the step under way.
SMOOTHING_MS = 16

# Mounting: bias and axis are learnt from a mean of the samples, a few times per stride.
MOUNTING_PERIOD_MS = 60
STILL_WOBBLE_DDPS = 40
STILL_PERIODS = 12
LARGEST_BIAS_DDPS = 300
MOVING_DDPS = 300
AXIS_MEMORY_SHIFT = 6  # 2**6 periods of movement
AXIS_LEAST_PERIODS = 18
SWING_LEAD_PCT = 12  # By how much one direction must lead to be taken for the swing.

# Swing: the shank turns forward far and fast enough, also compared with this patient's usual swing.
SWING_FLOOR_DDPS = 50
SWING_LEAST_PEAK_DDPS = 350
SWING_LEAST_ANGLE = 8 * DEGREE
SWING_LEAST_SHARE_PCT = 25
SWING_SHORTEST_MS = 120
SWING_LONGEST_MS = 1500
MID_SWING_FALL_PCT = 70

# From rest, a step must be told from bending or shifting a foot.
FIRST_SWING_LEAST_PEAK_DDPS = 480
FIRST_SWING_LEAST_ANGLE = 13 * DEGREE
FIRST_SWING_LONGEST_MS = 900
FIRST_LANDING_DDPS = -120
FIRST_LANDING_WAIT_MS = 300

# Heel strike: the first minimum after the swing.
LANDING_LEAST_DEPTH_DDPS = -250
LANDING_WAIT_MS = 45
SOFT_LANDING_WAIT_MS = 110
SWING_RESUMED_DDPS = 100

# Toe off: the rate climbs out of the push-off trough.
STANCE_SHORTEST_MS = 150
PUSH_OFF_EARLIEST_PCT = 60  # of the usual stance
FIRST_PUSH_OFF_EARLIEST_MS = 280
FIRST_PUSH_OFF_MS_DDPS = 400_000
PUSH_OFF_LEAST_DEPTH_DDPS = 250
PUSH_OFF_LEAST_SHARE_PCT = 60  # of the usual trough
FIRST_PUSH_OFF_LEAST_SHARE_PCT = 28  # of the swing's peak, while no trough is known
PUSH_OFF_FALL_PCT = 30  # The trough lies this much of its depth below mid-stance.
TOE_OFF_RISE_PCT = 92
WEAK_TOE_OFF_RISE_PCT = 20
STANCE_SMOOTHING_MS = 20
LIFTED_DDPS = 200  # With no trough, the foot is off once the next swing is this fast
LIFTED_ANGLE = 1 * DEGREE  # and has come this far.
REST_AFTER_MS = 4000  # What was usual is forgotten after a stance this long.

# Pedalling: forward and back take about as long, and there is no mid-stance between two troughs.
PEDAL_LONGEST_BACK_PCT = 150
PEDAL_LEAST_DEPTH_PCT = 65
PEDAL_MEMORY_MS = 30_000

# Motor.
MOTOR_LONGEST_MS = 3000
MOTOR_STANCE_PCT = 140  # of the usual stance
MOTOR_FIRST_STANCE_PCT = 400  # of the swing before, while no stance is known
MOTOR_ROLLING_DDPS = -150  # While the shank still rolls over the foot, the patient has not stopped.
