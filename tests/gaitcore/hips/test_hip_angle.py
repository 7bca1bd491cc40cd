import random

import pytest

from gaitcore.hips.angle import AT_RAIL, LOOSE, SOUND, HipAngle
from gaitcore.log import MISSING


def hold(hip, counts, samples=150, scatter=50):
    return [hip.update(10, counts, scatter) != MISSING for _ in range(samples)]


@pytest.mark.parametrize("counts_per_deg", [240.0, -240.0, 40.0])
def test_counts_become_degrees(counts_per_deg):
    hip = HipAngle()
    hip.calibrate(30_000, counts_per_deg)
    hold(hip, round(30_000 + 45 * counts_per_deg))
    assert hip.angle == pytest.approx(4500, abs=3)


@pytest.mark.parametrize("counts", [0, 65_535])
def test_a_reading_at_the_rail_is_not_used(counts):
    hip = HipAngle()
    assert not any(hold(hip, counts))
    assert (hip.fault, hip.is_steady()) == (AT_RAIL, False)
    assert hold(hip, 30_000)[-1]


@pytest.mark.parametrize(("wander", "scatter"), [(20_000, 50), (0, 9000)])
def test_an_open_wire_is_named_until_it_has_been_quiet(wander, scatter):
    hip, noise = HipAngle(), random.Random(0)
    used = [hip.update(10, 30_000 + noise.randint(-wander, wander), scatter) != MISSING for _ in range(200)]
    assert hip.fault == LOOSE
    assert not any(used[20:])
    assert hold(hip, 30_000)[-1]
    assert hip.fault == SOUND


def test_one_spike_is_dropped_without_a_warning():
    hip = HipAngle()
    hold(hip, 30_000)
    assert hold(hip, 50_000, samples=1) + hold(hip, 30_000, samples=2) == [False, False, True]
    assert hip.fault == SOUND


def test_a_fast_swing_is_sound_but_not_steady():
    hip = HipAngle()
    assert all(hip.update(10, 10_000 + 1000 * sample, 100) != MISSING for sample in range(40))  # 400 deg/s
    assert not hip.is_steady()
    hold(hip, 49_000, samples=300)
    assert hip.is_steady()
    assert hip.mean_counts() == pytest.approx(49_000, abs=5)
