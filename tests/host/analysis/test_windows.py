import numpy as np

from gaithost.analysis.windows import blocks, running_median, running_range

VALUES = np.random.default_rng(0).normal(size=103)


def test_the_running_median_mirrors_the_ends():
    assert running_median(np.array([1.0, 9.0, 2.0, 3.0]), 1).tolist() == [1, 2, 3, 3]
    assert len(running_median(np.zeros(0), 2)) == 0


def test_the_running_range_covers_the_blocks_around_each_sample():
    firsts = 10 * (np.arange(len(VALUES)) // 10)
    expected = [np.ptp(VALUES[max(first - 20, 0) : first + 20]) for first in firsts]
    assert running_range(VALUES, 10, before=2, after=1).tolist() == expected


def test_blocks_drop_what_is_left_over():
    found = blocks(np.array([VALUES, -VALUES]), 10)
    assert found.shape == (2, 10, 10)
    assert np.array_equal(found[1, -1], -VALUES[90:100])
