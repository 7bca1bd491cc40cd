"""Works out which way each potentiometer turns in flexion.

A leg swings forward in less time than it is carried back, so a hip's speed is skewed towards flexion.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gaithost.analysis.hips.swings import Swings, find_bouts
from gaithost.analysis.signal import Stretch, lowpass
from gaithost.arrays import Floats, Span

SIGNS = {"positive": (1, 1), "negative": (-1, -1), "left-negative": (-1, 1), "right-negative": (1, -1)}
_CLEAR_SKEW = 0.2
_FEWEST_SWINGS = 3
_CLEARLY_OPPOSED = -0.4
_HARMONICS = 3.5

Walking = list[tuple[Stretch, list[Swings]]]
"""Each stretch with flexion positive, and its bouts."""


@dataclass(frozen=True, eq=False)
class Flexion:
    name: str
    """A key of `SIGNS`."""
    sure: bool
    walking: Walking
    hips_move_together: bool = False


def given_flexion(name: str, stretches: Sequence[Stretch], ignored: tuple[Span, ...]) -> Flexion:
    signs = np.array(SIGNS[name])[:, None]
    turned = [replace(stretch, values=stretch.values * signs) for stretch in stretches]
    return Flexion(name, True, [(stretch, find_bouts(stretch, ignored)) for stretch in turned])


def find_flexion(stretches: Sequence[Stretch], ignored: tuple[Span, ...]) -> Flexion:
    """Flexion is taken as positive unless the walk clearly says otherwise."""
    positive = given_flexion("positive", stretches, ignored)
    if _correlation(stretches) > _CLEARLY_OPPOSED:
        mirrored = given_flexion("right-negative", stretches, ignored)
        if _swing_count(mirrored.walking) > _swing_count(positive.walking):
            # Hips that sit down move together too, but only mirrored potentiometers are skewed opposite ways.
            skews = _skews(mirrored.walking)
            if skews.min() > _CLEAR_SKEW:
                return mirrored
            if skews.max() < -_CLEAR_SKEW:
                return given_flexion("left-negative", stretches, ignored)
            if _swing_count(mirrored.walking) > 2 * max(_swing_count(positive.walking), _FEWEST_SWINGS):
                return replace(positive, sure=False, hips_move_together=True)
    skews = _skews(positive.walking)
    sure = bool(abs(skews.mean()) > _CLEAR_SKEW and skews.prod() > 0)
    chosen = given_flexion("negative", stretches, ignored) if skews.mean() < -_CLEAR_SKEW else positive
    return replace(chosen, sure=sure)


def _swing_count(walking: Walking) -> int:
    return sum(len(bout) for _, bouts in walking for bout in bouts)


def _correlation(stretches: Sequence[Stretch]) -> float:
    """Between the two hips' speeds: near -1 in walking."""
    products = np.zeros((2, 2))
    for stretch in stretches:
        speed = np.diff(lowpass(stretch.values[:, ::5], stretch.rate_hz / 5, 1.0))
        products += speed @ speed.T
    return float(products[0, 1] / (np.sqrt(products[0, 0] * products[1, 1]) + 1e-9))


def _skews(walking: Walking) -> Floats:
    """The skew of each hip's speed over whole strides, averaged over the bouts by their number of strides."""
    total, strides = np.zeros(2), 0
    for stretch, bouts in walking:
        for bout in bouts:
            count = (len(bout) - 1) // 2
            if not count:
                continue
            first, stop = ((bout.middle_s[[0, 2 * count]] - stretch.start_s) * stretch.rate_hz).astype(int)
            speed = lowpass(np.diff(stretch.values[:, first : stop + 1]), stop - first, _HARMONICS * count)
            speed = speed - speed.mean(axis=1, keepdims=True)
            squares = speed * speed
            total += count * (squares * speed).mean(axis=1) / (squares.mean(axis=1) ** 1.5 + 1e-12)
            strides += count
    return total / max(strides, 1)
