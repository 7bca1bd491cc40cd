"""A trained classifier, and how it is fitted to labelled walks."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gaithost.arrays import Floats
from gaithost.classifier.examples import LabelledWalk
from gaithost.classifier.features import LIMP, of_size, signed
from gaithost.classifier.forest import Forest, grow
from gaithost.classifier.labels import mirrored_label, without_side
from gaithost.classifier.limits import model_limits
from gaithost.classifier.novelty import KnownWalks, know_walks
from gaithost.classifier.sides import usual_limps

_MOST_STRIDES_OF_A_WALK = 100
_MOST_MISSING_SHARE = 0.1
_CLEAR_LIMP = 0.025


@dataclass(frozen=True, eq=False)
class Model:
    labels: tuple[str, ...]
    feature_names: tuple[str, ...]
    usual_values: Floats
    """What stands in for a feature that a stride lacks."""
    forest: Forest
    known: KnownWalks
    simulated: bool = False
    """Whether any walk that it learnt from was simulated."""
    training: Mapping[str, Any] = field(default_factory=dict)
    unseen_people: Mapping[str, Any] = field(default_factory=dict)
    """The JSON of its `Evaluation`."""
    warnings: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    """Warnings that name walks. A walk's name may be a patient's, so they are not saved."""
    limps: Mapping[str, int] = field(default_factory=dict)
    """See `sides.usual_limps`. A model of release 0.1.0 has none."""

    def summary(self) -> dict[str, Any]:
        return {
            "labels": list(self.labels),
            "simulated": self.simulated,
            "training": dict(self.training),
            "unseen_people": dict(self.unseen_people),
            "warnings": [*self.notices, *self.warnings, *model_limits(self.unseen_people)],
        }


def fit(walks: Sequence[LabelledWalk], trees: int) -> Model:
    """Every label weighs the same, and within it every person, however long or often they walked."""
    names = _available_features(walks)
    tables = [_thinned(walk.features.columns(names)) for walk in walks]
    usual_values = np.where(signed(names), 0, np.nanmedian(np.vstack(tables), axis=0))
    tables = [np.where(np.isfinite(rows), rows, usual_values) for rows in tables]
    subjects, labels = [walk.subject for walk in walks], [walk.label for walk in walks]
    known = know_walks(tables, subjects, [without_side(label) for label in labels], of_size(names))

    spelling = {label.casefold(): label for label in labels}
    for rows, subject, label in list(zip(tables, subjects, labels, strict=True)):
        if (mirrored := mirrored_label(label)) != label:
            tables.append(np.where(signed(names), -rows, rows))
            subjects.append(subject)
            labels.append(spelling.get(mirrored.casefold(), mirrored))
    walks_of = Counter(zip(subjects, labels, strict=True))
    people_of = Counter(label for _, label in walks_of)
    sizes = [len(rows) for rows in tables]
    weights = 1 / np.array([walks_of[key] * people_of[key[1]] for key in zip(subjects, labels, strict=True)]) / sizes
    distinct, numbers = np.unique(labels, return_inverse=True)
    forest = grow(np.vstack(tables), np.repeat(numbers, sizes), np.repeat(weights, sizes), trees)
    simulated = any(walk.features.simulated for walk in walks)
    learnt = tuple(distinct.tolist())
    return Model(learnt, names, usual_values, forest, known, simulated, limps=usual_limps(walks, learnt))


def _available_features(walks: Sequence[LabelledWalk]) -> tuple[str, ...]:
    """Those that nearly all walks have. Otherwise the lack of a sensor could give a label away."""
    missing = np.mean([np.isnan(walk.features.values).mean(axis=0) for walk in walks], axis=0)
    names = walks[0].features.names
    useful = (missing <= _MOST_MISSING_SHARE) & (~signed(names) | _side_matters(walks))
    return tuple(name for name, keep in zip(names, useful, strict=True) if keep)


def _side_matters(walks: Sequence[LabelledWalk]) -> bool:
    """A label names a side, or two labels limp to opposite sides. If not, which leg is worse is only chance."""
    leanings = []
    for label in {walk.label for walk in walks}:
        if mirrored_label(label) != label:
            return True
        limps = np.array([walk.features.columns([LIMP]).mean() for walk in walks if walk.label == label])
        leanings.append(np.mean(np.sign(limps) * (abs(limps) > _CLEAR_LIMP)))
    return bool(min(leanings) <= -0.5 and max(leanings) >= 0.5)


def _thinned(rows: Floats) -> Floats:
    return rows[:: -(-len(rows) // _MOST_STRIDES_OF_A_WALK)]
