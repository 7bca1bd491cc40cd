"""Trains a model and writes into it what it learnt from and how it does on unseen people."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from gaithost import __version__
from gaithost.classifier.evaluation import hold_out_people
from gaithost.classifier.examples import LabelledWalk, usable
from gaithost.classifier.forest import TREES
from gaithost.classifier.model import Model, fit
from gaithost.classifier.prediction import SIMULATED_NOTE


def train(walks: Sequence[LabelledWalk], trees: int = TREES) -> Model:
    kept, notices = usable(walks)
    model, evaluation = fit(kept, trees), hold_out_people(kept, trees)
    warnings = [SIMULATED_NOTE] if model.simulated else []
    if evaluation.reason:
        warnings.append(f"Nothing is known of how the model does on new people: {evaluation.reason}.")
    if len(model.feature_names) < len(kept[0].features.names) / 2:
        warnings.append("Some walks lack a working accelerometer, so the model uses the gyroscopes alone.")
    by_label = [{"label": label, **_counts([walk for walk in kept if walk.label == label])} for label in model.labels]
    if mirrored := [row["label"] for row in by_label if not row["walks"]]:
        warnings.append(f"Learnt only from mirror images of the other side: {', '.join(mirrored)}.")
    training = {
        "trained_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "gaithost_version": __version__,
        **_counts(kept),
        "features": len(model.feature_names),
        "trees": trees,
        "by_label": by_label,
    }
    return replace(
        model,
        training=training,
        unseen_people=evaluation.to_json(),
        warnings=(*warnings, *evaluation.warnings),
        notices=tuple(notices),
    )


def _counts(walks: Sequence[LabelledWalk]) -> dict[str, Any]:
    people = len({walk.subject for walk in walks})
    return {"people": people, "walks": len(walks), "strides": sum(len(walk.features) for walk in walks)}
