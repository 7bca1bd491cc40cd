import json
import pickle
import zipfile
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaithost import classifier
from gaithost.errors import InputError
from gaithost.simulation import legs

STORED = Path(__file__).parents[2] / "stored" / "version1.gaitmodel"


def members(data):
    with zipfile.ZipFile(BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files):
    data = BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def with_document(model, **changes):
    files = members(classifier.model_bytes(model))
    return zipped({**files, "model.json": json.dumps({**json.loads(files["model.json"]), **changes})})


def test_a_saved_model_predicts_the_same(model, tmp_path):
    classifier.save_model(model, tmp_path / "new" / "model")
    loaded, walk = classifier.load_model(tmp_path / "new" / "model"), legs.generate(15, person=8)
    assert classifier.predict(loaded, walk).to_json() == classifier.predict(model, walk).to_json()
    assert loaded.summary() == model.summary()


@pytest.mark.parametrize("gait", ["normal", "parkinsonian", "hemiplegic_left", "hemiplegic_right"])
def test_a_model_stored_by_the_first_version_still_predicts(gait):
    assert classifier.predict(classifier.load_model(STORED), legs.generate(20, gait=gait)).label == gait


def test_the_file_names_no_subject_and_no_recording(walks):
    standing = classifier.labelled(legs.generate(5, pauses=[(0, 5)]), "subject 5", "normal", "subject 5.csv")
    model = classifier.train([*walks, standing], trees=3)
    assert "subject 5.csv" in model.summary()["warnings"][0]
    assert all(b"subject" not in content for content in members(classifier.model_bytes(model)).values())


@pytest.mark.parametrize(
    "data", [b"", b"time_s,x\n", pickle.dumps({"a": 1}), zipped({"a.txt": "a"}), zipped({"model.json": "[]"})]
)
def test_a_foreign_file_is_refused(data):
    with pytest.raises(InputError, match="not a gaithost model"):
        classifier.read_model(data)


def test_a_newer_model_asks_for_an_update(model):
    with pytest.raises(InputError, match="update gaithost"):
        classifier.read_model(with_document(model, version=2))
    later = replace(model, feature_names=("both.something_new", *model.feature_names[1:]))
    with pytest.raises(InputError, match="update gaithost"):
        classifier.predict(later, legs.generate(10))


@pytest.mark.parametrize(
    "changes", [{"labels": ["a"]}, {"labels": []}, {"features": None}, {"novelty_limit": 0}, {"training": {}}]
)
def test_a_document_that_does_not_fit_the_trees_is_refused(model, changes):
    with pytest.raises(InputError, match="damaged"):
        classifier.read_model(with_document(model, **changes))


def test_a_tree_that_loops_is_refused(model):
    children = model.forest.children.copy()
    children[children[0, 0]] = 0
    with pytest.raises(InputError, match="damaged"):
        classifier.read_model(classifier.model_bytes(replace(model, forest=replace(model.forest, children=children))))


@given(place=st.floats(0, 1, exclude_max=True), cut=st.booleans())
def test_damage_anywhere_is_refused_or_harmless(place, cut):
    whole = STORED.read_bytes()
    at = int(place * len(whole))
    try:
        loaded = classifier.read_model(whole[:at] if cut else whole[:at] + bytes([whole[at] ^ 255]) + whole[at + 1 :])
    except InputError:
        return
    intact = classifier.read_model(whole)
    assert loaded.summary() == intact.summary()
    assert np.array_equal(loaded.forest.threshold, intact.forest.threshold)
