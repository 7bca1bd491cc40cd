import numpy as np
import pytest

from firmware.instruments.ankle.motion import Motion
from tests.support.hardware.worn_board import CHANNELS, turning_over

UNITS = np.array([10] * 3 + [1000] * 3)


def gestures_in(time_s, values, every_ms=80):
    rows = np.searchsorted(time_s, np.arange(time_s[0], time_s[-1], every_ms / 1000))
    motion = Motion()
    return sum(motion.look(sample, every_ms) for sample in np.rint(values[rows] * UNITS).astype(int).tolist())


@pytest.mark.parametrize("every_ms", [40, 86])
def test_the_gesture_is_known_with_a_shaky_hand_a_biased_gyro_and_short_turns(every_ms):
    random = np.random.default_rng(0)
    for _ in range(20):
        values = np.array(turning_over(4, random.uniform(0.4, 1.5), random.uniform(0.35, 1)))
        angle = np.arctan2(np.abs(values[:, 5]), values[:, 3]) * random.uniform(0.85, 1)
        values[:, 3], values[:, 5] = np.cos(angle), np.sin(angle)
        values += random.normal(0, [8, 8, 8, 0.04, 0.04, 0.04], values.shape) + np.array([15, -10, 5, 0, 0, 0])
        assert gestures_in(np.arange(len(values)) / 500, values, every_ms) == 1


def test_no_real_walk_ride_or_daily_activity_makes_the_gesture(recordings):
    paths = [path for source in ("stroke", "hugadb", "umafall") for path in (recordings / "ankle" / source).glob("*")]
    paths = sorted(path for path in paths if path.suffixes == [".csv"] and path.stem != "index")[::4]
    for path in paths:
        names = path.read_text(encoding="utf-8").partition("\n")[0].split(",")
        rows = np.nan_to_num(np.genfromtxt(path, delimiter=",", skip_header=1))
        assert not gestures_in(rows[:, 0], rows[:, [names.index(name) for name in CHANNELS]]), path.name
    assert len(paths) > 40
