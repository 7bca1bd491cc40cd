"""What each figure means, in one sentence for a therapist. Pages and PDFs all take their explanations from here."""

import re

_MEANINGS = {
    # Walking tests
    "10m": "Speed over the middle 6 m of a 10-metre walk, by the stopwatch.",
    "4m": "Speed over 4 m from a standing start, by the stopwatch.",
    "tug": "The time to stand up, walk 3 m, turn and sit down again; less is better.",
    "2min": "How far the patient walks in two minutes.",
    "6min": "How far the patient walks in six minutes.",
    # Every instrument
    "speed_m_s": "How fast the patient moves while walking; rests do not count.",
    "stride_speed_m_s": "The length of a stride over its time.",
    "distance_m": "How far the patient walked.",
    "steps": "Steps of both legs together.",
    "cadence_spm": "Steps of both legs in a minute of walking.",
    "walking_time_s": "Time spent walking, without the rests.",
    "bouts": "Stretches of walking without a halt.",
    "turns": "Changes of direction of 45° or more.",
    "stair_strides": "Strides on stairs, which the averages leave out.",
    "stride_time_s": "From one heel strike to the next of the same foot.",
    "step_time_s": "From the other foot’s heel strike to this foot’s.",
    "stance_time_s": "How long the foot is on the ground in a stride.",
    "swing_time_s": "How long the foot is in the air in a stride.",
    "stance_pct": "The share of a stride with the foot on the ground.",
    "swing_pct": "The share of a stride with the foot in the air.",
    "single_support_s": "How long this leg stands alone in a stride.",
    "single_support_pct": "The share of a stride on this leg alone.",
    "double_support_s": "How long both feet are down in a stride.",
    "double_support_pct": "The share of a stride with both feet down.",
    "stride_length_m": "How far a foot travels in one stride, which is two steps.",
    "step_length_m": "How far a foot lands ahead of the other.",
    "step_width_m": "How far apart the feet are, sideways.",
    # Sensors on the legs
    "shank_range_deg": "How far the lower leg swings in a stride.",
    "peak_swing_rate_dps": "How fast the lower leg swings forward at its fastest.",
    "cued_min": "How long the device vibrated.",
    "cue_pct": "How strongly the device was set to vibrate.",
    "pain_score": "The patient’s own score: 0 is no pain, and 10 the worst imaginable.",
    # Hips
    "range_of_motion_deg": "How far the hip moves in a stride, from behind to in front.",
    "flexion_deg": "How far the thigh comes forward of upright.",
    "extension_deg": "How far the thigh goes behind upright; negative if it never does.",
    "sag_deg": "How much more bent the hips are at the walk’s end than at its start.",
    "weight_support_pct": "The share of body weight that the harness carries.",
    # Smart walker
    "good_steps_pct": "The share of steps in the right order: frame, injured foot, healthy foot.",
    "good_steps": "Steps in the right order.",
    "bad_steps": "Steps out of order, or broken off.",
    "aborted_steps": "The frame was lifted again before both feet had followed.",
    "injured_foot_failures": "The injured foot did not move in its turn.",
    "healthy_foot_failures": "The healthy foot did not move in its turn.",
    "balance_pct": "100% is a centred load; it falls as the patient leans on one edge of the frame.",
    "coordination_pct": "The share of good steps among the last ten.",
    "heart_rate_bpm": "The pulse, from the hand grips.",
    "lift_mm": "How high the frame is lifted in a step.",
    "frame_load_pct": "The share of body weight on the frame while a foot moves.",
    "path_deviation_mm": "How far the frame strays from a straight line.",
    # Force plates
    "force_difference_pct": "Whether one foot bears more, as a share of the range of force.",
    "stance_force_difference_pct": "Whether one foot presses harder while it should bear weight.",
    "swing_force_difference_pct": "Whether one foot presses harder while it should be lifted.",
    "swing_ratio_pct": "The share of a foot’s pressing that comes while it should be lifted.",
    "support_ratio_pct": "The share of body weight that the harness carries.",
    "body_weight_kg": "The weight that forces are compared with.",
    "heel_strike_timing_pct": "How late the foot takes weight, in the machine’s cycle; negative is early.",
    "toe_off_timing_pct": "How late the foot hands weight over, in the machine’s cycle; negative is early.",
    "total_timing_error_pct": "All four timing errors together; 0 is in step with the machine.",
    "heel_strike_discrepancy_pct": "How far the signs of a heel strike lie apart; less is crisper.",
    "toe_off_discrepancy_pct": "How far the signs of a toe off lie apart; less is crisper.",
    "gait_discrepancy_pct": "All four discrepancies together; less is a crisper transfer of weight.",
    "intersection_ml_variability_mm": "How much the weight’s crossing point wanders sideways.",
    "intersection_ap_variability_mm": "How much the weight’s crossing point wanders forward and back.",
    "intersection_ml_symmetry_pct": "Whether the weight’s path crosses itself off the middle.",
}
_OF_THE_WALKER = {
    "steps": "A step is the frame, then the injured foot, then the healthy one.",
    "cadence_spm": "Lifts of the frame in a minute of walking.",
    "step_time_s": "From one lift of the frame to the next.",
    "step_length_m": "How far the frame is moved in a step.",
}
_BETWEEN_THE_LEGS = "How {} differs between the legs: 0 is even, minus is more on the left."
_DERIVED = {
    "cv": "How much {} varies from stride to stride; less is steadier.",
    "si": "The legs’ difference in {} over their mean: 0 is even, minus is more on the left.",
    **dict.fromkeys(("sa", "ga", "sr"), _BETWEEN_THE_LEGS),
}


def meaning_of(name: str, instrument: str | None = None) -> str:
    """The sentence that explains a metric or a walking test. Empty for a name that is not known."""
    if name in ("left_steps", "right_steps"):
        return "Heel strikes of this leg."
    name = name.removeprefix("left_").removeprefix("right_")
    if instrument == "walker" and name in _OF_THE_WALKER:
        return _OF_THE_WALKER[name]
    if derived := re.fullmatch(rf"(\w+)_({'|'.join(_DERIVED)})_pct", name):
        return _DERIVED[derived[2]].format(derived[1].replace("_", " "))
    return _MEANINGS.get(name, "")
