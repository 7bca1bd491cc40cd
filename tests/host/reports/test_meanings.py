import pytest

from gaithost.analysis import analyze
from gaithost.instruments import INSTRUMENTS
from gaithost.names import label_of
from gaithost.outcomes.sides import is_right_minus_left
from gaithost.outcomes.walking_tests import PROTOCOLS
from gaithost.reports.leanings import leaning_of
from gaithost.reports.meanings import meaning_of
from tests.support.clinic import walk


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_every_metric_has_a_sentence_and_a_label_of_its_own(instrument):
    metrics = analyze(walk(instrument, duration_s=20.0)).to_json()["metrics"]
    assert [name for name in metrics if not meaning_of(name, instrument).endswith(".")] == []
    assert len({label_of(name) for name in metrics}) == len(metrics)
    differences = [name for name in metrics if is_right_minus_left(name) and name[-7:-4] not in ("_sa", "_ga", "_sr")]
    assert [name for name in differences if "left" not in leaning_of(name, {name: {"value": -20.0}})] == []


def test_every_walking_test_has_a_sentence():
    assert all(map(meaning_of, PROTOCOLS))


@pytest.mark.parametrize(
    ("left", "right", "injured", "words"),
    [
        (0.52, 0.40, None, "left swing 30% longer"),
        (0.52, 0.40, "left", "left (injured) swing 30% longer"),
        (0.40, 0.44, "left", "right (healthy) swing 10% longer"),
        (0.40, 0.401, "left", "even on both sides"),
        (0.20, 0.50, None, "right swing 2.5 times as long"),
        (0.0, 0.50, None, "right swing over 10 times as long"),
    ],
)
def test_a_symmetry_index_says_which_leg_and_by_how_much(left, right, injured, words):
    metrics = {"swing_time_si_pct": {"value": 200 * (right - left) / (right + left)}}
    assert leaning_of("swing_time_si_pct", metrics, injured) == words


def test_walking_backwards_the_longer_step_is_still_the_longer_one():
    left_m, right_m = -0.30, -0.20
    metrics = {"step_length_si_pct": {"value": 200 * (right_m - left_m) / 0.5}, "step_length_m": {"value": -0.25}}
    assert leaning_of("step_length_si_pct", metrics) == "left step length 50% greater"
