"""All that is worked out about a two-leg walk before it is summed up as metrics or as features."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gaithost.analysis.ankle.leg import LegGait, find_leg_gait
from gaithost.analysis.legs.alignment import misalignment, turned_backwards
from gaithost.analysis.legs.motion import Motion, follows, leg_motion, mid_stances_s
from gaithost.analysis.lengths import expected_place
from gaithost.analysis.lengths.paths import Paths, stride_paths
from gaithost.analysis.lengths.shank_range import shank_ranges_deg
from gaithost.analysis.quality.finding import Finding
from gaithost.analysis.signal import evenly_spaced, sampled
from gaithost.analysis.spans import united
from gaithost.analysis.strides import Strides, find_strides
from gaithost.arrays import Floats, Span
from gaithost.events import SIDES, Events, Side
from gaithost.options import Options
from gaithost.recording import Recording


@dataclass(frozen=True, eq=False)
class Leg:
    gait: LegGait
    motion: Motion | None = None
    """None if no whole stride of this leg was followed."""
    upright_deg: float = 0.0
    """The motion's pitch in mid-stance, from which the shank angle counts."""
    strides_not_followed: int = 0
    """The strides that have events but no measures, as the motion is not valid during them."""
    length_findings: tuple[Finding, ...] = ()


@dataclass(frozen=True, eq=False)
class Measures:
    """A value for each row of the strides."""

    paths: Paths
    shank_range_deg: Floats
    peak_swing_rate_dps: Floats


@dataclass(frozen=True, eq=False)
class Walk:
    legs: Mapping[Side, Leg]
    events: Events
    bouts: tuple[Span, ...]
    turns: tuple[Span, ...]
    strides: Strides
    measures: Measures
    not_in_step: str | None
    """Why the two sensors' clocks cannot be compared."""

    @property
    def idle_sides(self) -> list[Side]:
        """The legs that show no steps."""
        return [side for side in SIDES if not np.any(self.events.side == side)]


def find_walk(recording: Recording, options: Options) -> Walk:
    in_step = {"yes": True, "no": False}.get(options.settings["in_step"])
    # These walks are supervised, and on a thigh a stance would pass for a pedal stroke.
    gaits = {side: find_leg_gait(recording, f"{side}_", side, pedalling=False) for side in SIDES}
    if in_step is not False and (side := turned_backwards(gaits)):
        gaits[side] = find_leg_gait(recording, f"{side}_", side, pedalling=False, axis=-gaits[side].axis)
    events = Events.merged(gait.events for gait in gaits.values())
    bouts = united(span for gait in gaits.values() for span in gait.bouts)
    turns = united(span for gait in gaits.values() for span in gait.turns)
    stairs = united(span for gait in gaits.values() for span in gait.stairs)
    strides = find_strides(events, bouts, turns, stairs=stairs)
    not_in_step = misalignment(gaits, strides) if in_step is None else None if in_step else "the settings say so"
    if not_in_step:
        strides = find_strides(events, bouts, turns, in_step=False, stairs=stairs)
    measures = Measures(Paths.unknown(len(strides)), *np.full((2, len(strides)), np.nan))
    legs = {side: _measure(recording, side, gaits[side], strides, measures, options) for side in SIDES}
    return Walk(legs, events, bouts, turns, strides, measures, not_in_step)


def _measure(
    recording: Recording, side: Side, gait: LegGait, strides: Strides, into: Measures, options: Options
) -> Leg:
    rows = (strides.side == side) & np.isfinite(strides.stance_time_s)
    motion = leg_motion(recording, side, gait) if rows.any() else None
    if motion is None:
        return Leg(gait)
    followed = follows(motion, gait, strides.start_s[rows], strides.end_s[rows])
    not_followed = int(np.sum(~followed))
    if not followed.any():
        return Leg(gait, strides_not_followed=not_followed)
    rows[rows] = followed
    start_s, end_s, stance_s = strides.start_s[rows], strides.end_s[rows], strides.stance_time_s[rows]
    place = expected_place(recording.settings.get(side, {}), options)
    paths, findings = stride_paths(recording, side, strides[rows], place)
    into.paths.fill(np.flatnonzero(rows), paths)
    into.shank_range_deg[rows] = shank_ranges_deg(gait.time_s, gait.rate_dps, start_s, end_s)
    swing_s = evenly_spaced(start_s + stance_s, end_s, 32)
    into.peak_swing_rate_dps[rows] = -sampled(motion.time_s, motion.gyro_dps[1], swing_s).min(axis=1)
    upright_deg = np.median(sampled(motion.time_s, motion.pitch_deg, mid_stances_s(motion, start_s, stance_s)))
    return Leg(gait, motion, float(upright_deg), not_followed, tuple(findings))
