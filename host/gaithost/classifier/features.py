"""A row of features for each pair of strides.

Models name the features that they use. So a feature may be added, but one that exists never changes its meaning.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gaithost.analysis import analyze
from gaithost.analysis.legs.motion import Motion, sampled, spread
from gaithost.analysis.legs.walk import Walk
from gaithost.analysis.signal import lowpass
from gaithost.arrays import Bools, Floats, Ints
from gaithost.classifier.pairs import neighbourhoods, paired_strides
from gaithost.classifier.statistics import POINTS, curve_statistics
from gaithost.errors import InputError
from gaithost.events import Side
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Result

_CUTOFF_HZ = 10.0
_CONTEXT_STRIDES = 2
_SHAPE_POINTS = 8
_SIGNED = "right_minus_left."


@dataclass(frozen=True, eq=False)
class StrideFeatures:
    """NaN is a feature that this recording cannot give."""

    names: tuple[str, ...]
    values: Floats
    start_s: Floats
    end_s: Floats
    warnings: tuple[str, ...] = ()
    simulated: bool = False

    def columns(self, names: Sequence[str]) -> Floats:
        index = {name: column for column, name in enumerate(self.names)}
        return self.values[:, [index[name] for name in names]]

    def __getitem__(self, rows: Bools) -> "StrideFeatures":
        return replace(self, values=self.values[rows], start_s=self.start_s[rows], end_s=self.end_s[rows])

    def __len__(self) -> int:
        return len(self.values)


def features_of(source: Recording | Result, options: Options | None = None) -> StrideFeatures:
    """From a recording, or from its result if it was analysed already. A walk with no strides gives no rows."""
    if source.instrument != "legs":
        raise InputError(
            f"The classifier needs a sensor on each leg, and this is a recording of `{source.instrument}`."
        )
    result = analyze(source, options) if isinstance(source, Recording) else source
    walk: Walk = result.traces["walk"]
    left, right = paired_strides(walk)
    named = _pair_features(walk, left, right) if len(left) else {}
    values = np.column_stack(list(named.values())) if named else np.empty((0, 0))
    times_s = walk.strides.start_s[left], walk.strides.end_s[left]
    return StrideFeatures(tuple(named), values, *times_s, result.warnings, result.simulated)


def signed(names: Sequence[str]) -> Bools:
    """The features that change sign when the legs are swapped. All others stay the same."""
    return np.array([name.startswith(_SIGNED) for name in names], dtype=bool)


def of_both_legs(names: Sequence[str]) -> list[bool]:
    """The features that describe the gait as a whole, and not a difference between the legs."""
    return [name.startswith("both.") for name in names]


def _pair_features(walk: Walk, left_rows: Ints, right_rows: Ints) -> dict[str, Floats]:
    left, right = _leg_features(walk, "left", left_rows), _leg_features(walk, "right", right_rows)
    features = {}
    for name in left:
        difference = _steadied(right[name] - left[name])
        features[f"both.{name}"] = _steadied((left[name] + right[name]) / 2)
        features[f"{_SIGNED}{name}"] = difference
        features[f"asymmetry.{name}"] = abs(difference)
    return features


def _steadied(values: Floats) -> Floats:
    """The mean with the neighbouring strides: a gait lasts longer than one stride's chance variation."""
    near = neighbourhoods(values, _CONTEXT_STRIDES)
    known = np.isfinite(near)
    with np.errstate(invalid="ignore"):
        return np.asarray(np.where(known, near, 0).sum(axis=1) / known.sum(axis=1))


def _leg_features(walk: Walk, side: Side, rows: Ints) -> dict[str, Floats]:
    strides, measures, motion = walk.strides, walk.measures, walk.legs[side].motion
    assert motion, "a leg with strides has moved"
    stride_s, length_m = strides.stride_time_s[rows], measures.stride_length_m[rows]
    features = {
        "stride_time": stride_s,
        "stance_time": strides.stance_time_s[rows],
        "swing_time": strides.swing_time_s[rows],
        "stance_share": strides.stance_time_s[rows] / stride_s,
        "step_share": strides.step_time_s[rows] / stride_s,
        "double_support_share": strides.double_support_s[rows] / stride_s,
        "stride_time_cv": neighbourhoods(stride_s, _CONTEXT_STRIDES).std(axis=1) / stride_s,
        "length": length_m,
        "speed": length_m / stride_s,
        "rise": measures.rise_m[rows],
        "slope": np.arctan2(measures.rise_m[rows], length_m),
        "lift": measures.lift_m[rows],
        "sideways": measures.sideways_m[rows],
    }
    at_s = spread(strides.start_s[rows], strides.end_s[rows], POINTS + 1)[:, :-1]
    for channel, signal in _signals(motion, side).items():
        curves = sampled(motion.time_s, lowpass(signal, motion.rate_hz, _CUTOFF_HZ), at_s)
        features |= {f"{channel}.{name}": value for name, value in curve_statistics(curves, stride_s).items()}
        shape = curves.reshape(len(rows), _SHAPE_POINTS, -1).mean(axis=2)
        features |= {f"{channel}.part{part + 1}": shape[:, part] for part in range(_SHAPE_POINTS)}
    return features


def _signals(motion: Motion, side: Side) -> dict[str, Floats]:
    """The right leg is reflected, so that outwards means the same on both."""
    outward = 1.0 if side == "left" else -1.0
    acc_g = np.full_like(motion.gyro_dps, np.nan) if motion.acc_g is None else motion.acc_g
    return {
        "pitch": motion.pitch_deg,
        "swing_rate": -motion.gyro_dps[1],
        "roll_rate": outward * motion.gyro_dps[0],
        "twist_rate": outward * motion.gyro_dps[2],
        "acc_forward": acc_g[0],
        "acc_outward": outward * acc_g[1],
        "acc_up": acc_g[2],
    }
