from dataclasses import replace
from pathlib import Path

import pytest

from gaithost import classifier
from gaithost.classifier.features import LIMP, features_of
from gaithost.classifier.prediction import classify
from gaithost.errors import InputError
from gaithost.simulation import legs


@pytest.fixture(scope="module")
def limping_left():
    return features_of(legs.generate(20, 9, gait="hemiplegic_left", person=9))


def with_limp(features, limp):
    values = features.values.copy()
    values[:, features.names.index(LIMP)] = limp
    return replace(features, values=values)


def with_score(model, strides):
    confusion = {"labels": ["a", "b", "c"], "strides": strides}
    return replace(model, unseen_people={**model.unseen_people, "confusion": confusion})


@pytest.mark.parametrize(("limp", "reason"), [(-0.03, "differ too little"), (0.15, "points to one side")])
def test_a_side_needs_a_clear_limp_to_that_side(model, limping_left, limp, reason):
    reopened = classifier.read_model(classifier.model_bytes(model))
    assert classify(reopened, limping_left).label == "hemiplegic_left"
    found = classify(reopened, with_limp(limping_left, limp))
    assert (found.label, found.majority) == ("unsure", "hemiplegic_left")
    assert reason in found.doubt


def test_a_released_model_also_needs_a_clear_limp(limping_left):
    released = classifier.load_model(Path(__file__).parents[2] / "stored" / "version1.gaitmodel")
    assert classify(released, with_limp(limping_left, 0)).label not in ("hemiplegic_left", "hemiplegic_right")


def test_each_result_names_the_labels_that_the_model_confuses(model, limping_left):
    assert not any("cannot tell" in warning for warning in classify(model, limping_left).warnings)
    confused = with_score(model, [[60, 40, 0], [5, 5, 0], [3, 0, 97]])
    for warnings in (classify(confused, limping_left).warnings, confused.summary()["warnings"]):
        (limit,) = (warning for warning in warnings if "cannot tell" in warning)
        assert "“a” from “b”" in limit
        assert "45%" in limit


def test_a_damaged_score_is_refused_when_the_model_is_opened(model, monkeypatch):
    monkeypatch.setattr("gaithost.classifier.model.model_limits", lambda _: [])  # Lets the damage be written.
    with pytest.raises(InputError, match="damaged"):
        classifier.read_model(classifier.model_bytes(with_score(model, [[1, 2]])))
