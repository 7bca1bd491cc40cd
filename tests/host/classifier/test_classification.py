from dataclasses import replace

import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesClassifier

from gaithost import classifier
from gaithost.analysis import analyze
from gaithost.classifier.features import features_of, signed
from gaithost.classifier.forest import SETTINGS, grow
from gaithost.classifier.labels import mirrored_label
from gaithost.errors import InputError
from gaithost.readers import read
from gaithost.simulation import ankle, legs
from gaithost.simulation.legs.shank import turned


def stranger(gait, **options):
    return legs.generate(25, 9, gait=gait, person=9, **options)


def without_accelerometers(recording):
    return replace(recording, channels={name: values for name, values in recording.channels.items() if "gyro" in name})


def rotated(recording, side):
    channels = dict(recording.channels)
    for sensor in (f"{side}_gyro_%s_dps", f"{side}_acc_%s_g"):
        names = [sensor % axis for axis in "xyz"]
        vectors = turned(turned(np.array([channels[name] for name in names]), 0, 2.0), 2, -1.1)
        channels |= dict(zip(names, vectors, strict=True))
    return replace(recording, channels=channels)


@pytest.mark.parametrize("rate_hz", [25, 100])
@pytest.mark.parametrize("gait", ["normal", "parkinsonian", "hemiplegic_left", "hemiplegic_right"])
def test_a_new_person_is_labelled_at_any_rate_and_a_side_is_learnt_from_its_mirror(model, gait, rate_hz):
    found = classifier.predict(model, stranger(gait, rate_hz=rate_hz)).to_json()
    assert (found["label"], found["majority"]) == (gait, gait)
    assert found["share"] > 0.9
    assert len(found["strides"]) > 10
    assert "not a diagnosis" in found["note"]
    assert any("simulated" in warning for warning in found["warnings"])


def test_an_unknown_gait_is_unsure_but_its_strides_keep_a_label(model):
    found = classifier.predict(model, stranger("running"))
    assert (found.label, found.doubt) == ("unsure", "the walk is unlike any that the model was trained on")
    assert set(found.stride_labels) <= set(model.labels)
    assert len(found.stride_labels) > 20


def test_a_split_vote_is_unsure(model):
    halves = stranger("normal"), stranger("parkinsonian")
    channels = {name: np.concatenate([half.channels[name] for half in halves]) for name in halves[0].channels}
    found = classifier.predict(model, replace(halves[0], time_s=np.arange(5000) / 100, channels=channels))
    assert found.label == "unsure"
    assert (found.stride_labels[0], found.stride_labels[-1]) == ("normal", "parkinsonian")


def test_standing_is_unsure_and_has_no_strides(model):
    found = classifier.predict(model, legs.generate(10, pauses=[(0, 10)])).to_json()
    assert (found["label"], found["strides"], found["share"]) == ("unsure", [], None)


def test_sensors_that_are_not_in_step_are_still_classified(model):
    recording = stranger("hemiplegic_left")
    channels = {name: np.roll(values, 70 * ("right" in name)) for name, values in recording.channels.items()}
    result = analyze(replace(recording, channels=channels))
    assert not result.details["in_step"]
    assert classifier.predict(model, result).label == "hemiplegic_left"


def test_what_cannot_be_classified_is_refused_with_the_cause(model):
    with pytest.raises(InputError, match="a sensor on each leg"):
        classifier.predict(model, ankle.generate(10))
    with pytest.raises(InputError, match="accelerometers"):
        classifier.predict(model, without_accelerometers(stranger("normal")))


def test_a_model_can_learn_from_gyroscopes_alone():
    gaits = ("normal", "very_slow")
    walks = [classifier.labelled(without_accelerometers(legs.generate(30, gait=gait)), "a", gait) for gait in gaits]
    model = classifier.train(walks, trees=10)
    assert classifier.predict(model, stranger("very_slow")).majority == "very_slow"
    assert any("gyroscopes alone" in warning for warning in model.warnings)


def test_sides_are_told_apart_under_labels_that_do_not_name_them():
    gaits = {"type 4": "hemiplegic_right", "type 9": "hemiplegic_left"}
    walks = [classifier.labelled(legs.generate(30, gait=gait), "a", label) for label, gait in gaits.items()]
    model = classifier.train(walks, trees=30)
    assert [classifier.predict(model, stranger(gait)).majority for gait in gaits.values()] == list(gaits)


def test_swapping_the_legs_turns_only_the_signed_features():
    left, right = (features_of(legs.generate(120, gait=f"hemiplegic_{side}")) for side in ("left", "right"))
    names = [name for name in left.names if name.endswith((".sd", "swing_time")) and "variability" not in name]
    expected = left.columns(names).mean(axis=0) * np.where(signed(names), -1, 1)
    assert right.columns(names).mean(axis=0) == pytest.approx(expected, rel=0.1, abs=0.02)


def test_a_stride_far_from_the_usual_is_dropped():
    walk = legs.simulate(30)
    time_s, held_s = walk.recording.time_s, walk.events.times("HS", "left")[10] + 0.3
    slowed_s = time_s - np.clip(time_s - held_s, 0, 0.5)
    channels = {name: np.interp(slowed_s, time_s, values) for name, values in walk.recording.channels.items()}
    features = features_of(replace(walk.recording, channels=channels))
    assert len(features) > 18
    assert not np.any((features.start_s < held_s) & (features.end_s > held_s))


@pytest.mark.parametrize(
    ("label", "mirror"),
    [
        ("hemiplegic_left", "hemiplegic_right"),
        ("Left foot drop", "Right foot drop"),
        ("hemi-R", "hemi-L"),
        ("hemiLeft", "hemiRight"),
        ("upright", "upright"),
        ("cleft foot", "cleft foot"),
    ],
)
def test_mirrored_labels(label, mirror):
    assert (mirrored_label(label), mirrored_label(mirror)) == (mirror, label)


def test_the_stored_trees_vote_as_scikit_learn_does():
    rows = np.random.default_rng(0).normal(size=(900, 6))
    labels, weights = (rows[:, 0] > 0) + (rows[:, 1] > 0.5).astype(int), np.linspace(1, 2, 900)
    expected = ExtraTreesClassifier(15, **SETTINGS).fit(rows[:300], labels[:300], weights[:300]).predict_proba(rows)
    assert grow(rows[:300], labels[:300], weights[:300], 15).votes(rows) == pytest.approx(expected, abs=1e-5)


def test_rotating_either_real_sensor_changes_under_two_percent_of_the_labels(recordings):
    paths = sorted((recordings / "legs" / "mimu_stroke").glob("s*.csv"))
    real = {path.stem: read(path) for path in paths}
    walks = [classifier.labelled(walk, name, str(name > "s2")) for name, walk in list(real.items())[::2]]
    model, changes = classifier.train(walks, trees=30), []
    for recording in list(real.values())[1::2]:
        labels = classifier.predict(model, recording).stride_labels
        for side in ("left", "right"):
            turned_labels = classifier.predict(model, rotated(recording, side)).stride_labels
            changes += [a != b for a, b in zip(labels, turned_labels, strict=True)]
    assert np.mean(changes) < 0.02


@pytest.mark.parametrize("label", ["L5 radiculopathy", "L4/L5", "L-dopa on", "l'ataxie"])
def test_a_letter_that_is_no_side_is_not_mirrored(label):
    assert mirrored_label(label) == label


def test_a_mirror_image_takes_the_spelling_of_the_clinics_own_label(walks):
    spelt = {"normal": "hemi right", "hemiplegic_left": "Hemi Left"}
    relabelled = [replace(walk, label=spelt[walk.label]) for walk in walks if walk.label in spelt]
    assert classifier.train(relabelled, trees=3).labels == ("Hemi Left", "hemi right")
