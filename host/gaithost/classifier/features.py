"""A row of features for each pair of strides.

Models name the features that they use. So a feature may be added, but one that exists never changes its meaning.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gaithost.analysis import analyze
from gaithost.analysis.legs.motion import Motion
from gaithost.analysis.legs.walk import Walk
from gaithost.analysis.signal import evenly_spaced, lowpass, nearest, sampled
from gaithost.analysis.windows import neighbourhoods
from gaithost.arrays import Bools, Floats, Ints
from gaithost.classifier.pairs import paired_strides
from gaithost.classifier.statistics import POINTS, shapes, sizes
from gaithost.errors import InputError
from gaithost.events import Side
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Result

_CUTOFF_HZ = 10.0
_CONTEXT_STRIDES = 3
_LONG_CONTEXT = 7  # Differences between the legs are small beside their scatter, so they need more strides.
_SIGNED = "right_minus_left."
LIMP = f"{_SIGNED}swing_time"
# Timing and the plane of the swing. Out of that plane, two legs differ mostly by how their straps sit.
_SHOW_THE_SIDE = (
    "stance_time", "swing_time", "stance_share", "step_share", "pitch", "swing_rate", "acc_forward", "acc_up",
)  # fmt: skip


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


@dataclass(frozen=True, eq=False)
class _LegFeatures:
    sizes: dict[str, Floats]
    shapes: dict[str, Floats]
    curves: dict[str, Floats]


def features_of(source: Recording | Result, options: Options | None = None) -> StrideFeatures:
    """From a recording, or from its result if it was analysed already. A walk with no strides gives no rows."""
    if source.instrument != "legs":
        raise InputError(
            f"The classifier needs a sensor on each leg, and this is a recording of `{source.instrument}`."
        )
    result = analyze(source, options) if isinstance(source, Recording) else source
    walk: Walk = result.traces["walk"]
    left, right = paired_strides(walk)
    start_s, end_s = walk.strides.start_s[left], walk.strides.end_s[left]
    if not len(left):
        return StrideFeatures((), np.empty((0, 0)), start_s, end_s, result.warnings, result.simulated)
    # Anyone is uneven in a turn, so its strides take the features of the nearest straight one.
    straight = ~(walk.strides.turn[left] | walk.strides.turn[right])
    straight |= straight.sum() < _CONTEXT_STRIDES
    named = _pair_features(walk, left[straight], right[straight])
    values = np.column_stack(list(named.values()))[nearest(start_s[straight], start_s)]
    return StrideFeatures(tuple(named), values, start_s, end_s, result.warnings, result.simulated)


def signed(names: Sequence[str]) -> Bools:
    """The features that change sign when the legs are swapped. All others stay the same."""
    return np.array([name.startswith(_SIGNED) for name in names], dtype=bool)


def of_size(names: Sequence[str]) -> list[bool]:
    """The features that give the pace and size of the movement, which depend least on the sensor."""
    return [name.startswith("size.") for name in names]


def _pair_features(walk: Walk, left_rows: Ints, right_rows: Ints) -> dict[str, Floats]:
    left, right = _leg_features(walk, "left", left_rows), _leg_features(walk, "right", right_rows)
    features = {}
    for name, left_size in left.sizes.items():
        right_size = right.sizes[name]
        difference = _steadied(_relative(left_size, right_size), _LONG_CONTEXT)
        features[f"size.{name}"] = _steadied((left_size + right_size) / 2)
        features[f"asymmetry.{name}"] = abs(difference)
        if name.partition(".")[0] in _SHOW_THE_SIDE:
            features[f"{_SIGNED}{name}"] = difference
        if "." not in name or name.endswith(".sd"):
            features[f"variability.{name}"] = np.sqrt(_scatter(left_size) + _scatter(right_size))
    for name, left_shape in left.shapes.items():
        features[f"shape.{name}"] = _steadied((left_shape + right.shapes[name]) / 2)
        if name.partition(".")[0] in _SHOW_THE_SIDE:
            features[f"{_SIGNED}{name}"] = _steadied(right.shapes[name] - left_shape, _LONG_CONTEXT)
    for channel in left.curves:
        features |= _curve_features(channel, left.curves[channel], right.curves[channel])
    return features


def _curve_features(channel: str, left: Floats, right: Floats) -> dict[str, Floats]:
    """How far the legs' usual cycles lie apart, and how far single strides stray from them."""
    centred = [curves - curves.mean(axis=1, keepdims=True) for curves in (left, right)]
    usual = [neighbourhoods(curves, _CONTEXT_STRIDES).mean(axis=2) for curves in centred]
    size = [cycle.std(axis=1) + 1e-9 for cycle in usual]
    stray = [_steadied((centred[leg] - usual[leg]).std(axis=1) / size[leg], _LONG_CONTEXT) for leg in (0, 1)]
    features = {
        f"asymmetry.{channel}.curve": (usual[0] - usual[1]).std(axis=1) / (size[0] + size[1]),
        f"variability.{channel}.curve": (stray[0] + stray[1]) / 2,
    }
    if channel in _SHOW_THE_SIDE:
        features[f"{_SIGNED}{channel}.variability"] = _relative(*stray)
    return features


def _relative(left: Floats, right: Floats) -> Floats:
    """The legs' difference as a share of the values' size, or a brisk walk would look less even than a slow one."""
    return np.asarray((right - left) / (abs(right) + abs(left) + 1e-9))


def _steadied(values: Floats, reach: int = _CONTEXT_STRIDES) -> Floats:
    """The mean with the neighbouring strides: a gait lasts longer than one stride's chance variation."""
    padded, window = np.pad(values, reach, mode="symmetric"), np.ones(2 * reach + 1)
    known = np.isfinite(padded)
    with np.errstate(invalid="ignore"):
        return np.convolve(np.where(known, padded, 0), window, "valid") / np.convolve(known, window, "valid")


def _scatter(values: Floats) -> Floats:
    """The median absolute deviation among the neighbouring strides, which a turn does not inflate."""
    near = neighbourhoods(np.where(np.isfinite(values), values, _steadied(values)), _CONTEXT_STRIDES + 1)
    return _middle(abs(near - _middle(near)[:, None]))


def _middle(rows: Floats) -> Floats:
    """`numpy.median` for short rows of odd length, several times faster. A row that holds a NaN gives NaN."""
    ordered = np.sort(rows, axis=1)
    return np.where(np.isnan(ordered[:, -1]), np.nan, ordered[:, rows.shape[1] // 2])


def _leg_features(walk: Walk, side: Side, rows: Ints) -> _LegFeatures:
    strides, paths, motion = walk.strides, walk.measures.paths, walk.legs[side].motion
    assert motion, "a leg with strides has moved"
    stride_s, length_m = strides.stride_time_s[rows], paths.length_m[rows]
    stance_share = strides.stance_time_s[rows] / stride_s
    found = _LegFeatures(
        sizes={
            "stride_time": stride_s,
            "stance_time": strides.stance_time_s[rows],
            "swing_time": strides.swing_time_s[rows],
            "stance_share": stance_share,
            "step_share": strides.step_time_s[rows] / stride_s,
            "double_support_share": strides.double_support_s[rows] / stride_s,
            "length": length_m,
            "speed": length_m / stride_s,
            "lift": paths.lift_m[rows],
            "sideways": paths.sideways_m[rows],
        },
        shapes={"rise": paths.rise_m[rows], "slope": np.arctan2(paths.rise_m[rows], length_m)},
        curves={},
    )
    at_s = evenly_spaced(strides.start_s[rows], strides.end_s[rows], POINTS + 1)[:, :-1]
    for channel, signal in _signals(motion, side).items():
        found.curves[channel] = curves = sampled(motion.time_s, lowpass(signal, motion.rate_hz, _CUTOFF_HZ), at_s)
        found.sizes.update({f"{channel}.{name}": value for name, value in sizes(curves, stride_s).items()})
        found.shapes.update({f"{channel}.{name}": value for name, value in shapes(curves, stance_share).items()})
    return found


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
