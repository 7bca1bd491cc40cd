"""Table 3.1 of Spelitz 2020, worked by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaithost.analysis.symmetry import symmetry, symmetry_metrics


def measures(left, right):
    return {name: float(value[0]) for name, value in symmetry(np.array([left]), np.array([right])).items()}


@pytest.mark.parametrize(
    ("left", "right", "si", "sa", "ga", "sr"),
    [
        (1.0, 2.0, 66.667, 20.483, 69.315, 50.0),  # 1/1.5, (45 - 26.565)/90, ln 2, 1 - 1/2
        (4.0, 3.0, -28.571, -9.033, -28.768, -25.0),  # -1/3.5, (45 - 53.130)/90, ln 0.75, -(1 - 3/4)
        (0.6, 0.6, 0, 0, 0, 0),
        (0.0, 0.0, 0, 0, 0, 0),
        (0.0, 1.0, 200, 50, np.inf, 100),
        (-2.0, -1.0, 66.667, 20.483, 69.315, 50.0),  # Backwards: as 1 and 2, with the sign of right minus left.
    ],
)
def test_hand_worked_values(left, right, si, sa, ga, sr):
    assert measures(left, right) == pytest.approx({"si": si, "sa": sa, "ga": ga, "sr": sr}, abs=1e-3)


@pytest.mark.parametrize("pair", [(-1.0, 2.0), (np.nan, 2.0)])
def test_mixed_signs_and_missing_values_have_no_symmetry(pair):
    assert np.isnan(list(measures(*pair).values())).all()


@given(st.floats(0.01, 100), st.floats(0.01, 100))
def test_swapping_the_legs_changes_only_the_sign(left, right):
    assert measures(right, left) == pytest.approx({name: -value for name, value in measures(left, right).items()})


def test_a_metric_is_the_mean_over_cycles_and_not_the_value_of_the_means():
    metrics = symmetry_metrics("step_length", np.array([1.0, 1.0, 3.0]), np.array([2.0, 2.0, 1.0]))
    assert metrics["step_length_si_pct"].value == pytest.approx((200 / 3 + 200 / 3 - 100) / 3)
