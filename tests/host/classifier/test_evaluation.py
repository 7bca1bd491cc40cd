from dataclasses import replace

import pytest

from gaithost import classifier
from gaithost.classifier.evaluation import Confusion
from gaithost.demo.model import demo_model
from gaithost.errors import InputError
from gaithost.simulation import legs


def test_scores_of_a_known_confusion():
    confusion = Confusion.of([("a", "a")] * 3 + [("a", "b")] + [("b", "b"), ("b", "c")])
    a, b, c = confusion.to_json()["by_label"]
    assert (a["precision"], a["recall"], b["f1"], c["f1"]) == (1, 0.75, 0.5, None)
    assert confusion.macro_f1 == pytest.approx((6 / 7 + 0.5) / 2)


def test_a_model_carries_its_training_and_its_score(model):
    summary = model.summary()
    assert (summary["training"]["people"], summary["training"]["walks"]) == (4, 12)
    assert summary["unseen_people"]["macro_f1"] > 0.95
    assert any("mirror images" in warning and "hemiplegic_right" in warning for warning in summary["warnings"])
    assert any("rough" in warning for warning in summary["warnings"])


def test_labels_that_only_name_people_score_chance_while_the_stride_split_is_fooled():
    walks = [
        classifier.labelled(legs.generate(20, person, person=person, rate_hz=50), str(person), "ab"[person % 2])
        for person in range(1, 21)
    ]
    found = classifier.evaluate(walks, stride_split=True, trees=20).to_json()
    assert found["macro_f1"] < found["chance_f1"] + 0.2
    assert found["stride_split"]["macro_f1"] > 0.9
    assert "optimistic" in found["stride_split"]["note"]


def test_too_few_people_give_no_score_and_say_so(walks):
    found = classifier.evaluate(walks[:6]).to_json()
    assert found["macro_f1"] is None
    assert "too few people" in found["reason"]
    assert any("too few people" in warning for warning in classifier.train(walks[:6], trees=5).warnings)


def test_a_label_of_one_person_is_named_and_not_scored(walks):
    found = classifier.evaluate([replace(walks[0], label="rare"), *walks[1:]], trees=10).to_json()
    assert any("rare" in warning for warning in found["warnings"])
    assert all(row["strides"] == 0 for row in found["by_label"] if row["label"] == "rare")


def test_a_recording_listed_for_two_people_is_noticed(walks):
    found = classifier.evaluate([*walks, replace(walks[0], subject="another")], trees=5)
    assert any("same recording" in warning for warning in found.warnings)


def test_sets_that_cannot_be_learnt_are_refused(walks):
    with pytest.raises(InputError, match="two different labels"):
        classifier.train(walks[::3])
    with pytest.raises(InputError, match="capitals"):
        classifier.train([*walks, replace(walks[0], label="Normal")])
    with pytest.raises(InputError, match="kept for"):
        classifier.labelled(legs.generate(5), "a", "Unsure")


def test_the_demo_model_knows_nine_simulated_gaits():
    model = demo_model()
    assert model.simulated
    for gait in classifier.SUGGESTED_LABELS:
        assert classifier.predict(model, legs.generate(20, 20, gait=gait, person=7)).label == gait
