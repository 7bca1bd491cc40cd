"""How well a model does on people it has never seen."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gaithost.arrays import Floats, Ints
from gaithost.classifier.examples import LabelledWalk, usable
from gaithost.classifier.forest import TREES
from gaithost.classifier.labels import UNSURE, without_side
from gaithost.classifier.limits import model_limits
from gaithost.classifier.model import fit
from gaithost.classifier.prediction import classify
from gaithost.result import json_value

_FOLDS = 5
_FEWEST_PEOPLE = 3
_PEOPLE_FOR_A_FIRM_SCORE = 10
OPTIMISTIC_NOTE = "optimistic: it tests on strides of the people it trained on, and so rewards recognising the person"


@dataclass(frozen=True, eq=False)
class Confusion:
    """Strides by true label (rows) and predicted label (columns)."""

    labels: tuple[str, ...]
    counts: Ints

    @classmethod
    def of(cls, pairs: Sequence[tuple[str, str]]) -> "Confusion":
        labels, numbers = np.unique(np.ravel(pairs), return_inverse=True)
        counts = np.zeros((len(labels), len(labels)), np.intp)
        np.add.at(counts, (numbers[::2], numbers[1::2]), 1)
        return cls(tuple(labels.tolist()), counts)

    def scores(self) -> tuple[Floats, Floats, Floats]:
        """Precision, recall and F1 of each label; NaN where it was never said, or never true."""
        right, said, true = np.diag(self.counts), self.counts.sum(axis=0), self.counts.sum(axis=1)
        with np.errstate(invalid="ignore"):
            return right / said, right / true, np.where(true > 0, 2 * right / (said + true), np.nan)

    @property
    def macro_f1(self) -> float:
        return float(np.nanmean(self.scores()[2]))

    def to_json(self) -> dict[str, Any]:
        rows = zip(self.labels, *self.scores(), self.counts.sum(axis=1), strict=True)
        return {
            "macro_f1": json_value(self.macro_f1),
            "chance_f1": json_value(1 / np.count_nonzero(self.counts.sum(axis=1))),
            "by_label": [
                json_value(dict(zip(("label", "precision", "recall", "f1", "strides"), row, strict=True)))
                for row in rows
            ],
            "confusion": {"labels": list(self.labels), "strides": self.counts.tolist()},
        }


@dataclass(frozen=True, eq=False)
class Evaluation:
    people: int
    confusion: Confusion | None
    reason: str | None = None
    """Why there is no score."""
    verdicts: tuple[tuple[str, str], ...] = ()
    """Each tested walk's true label and verdict."""
    stride_split: Confusion | None = None
    warnings: tuple[str, ...] = ()
    simulated: bool = False

    def to_json(self) -> dict[str, Any]:
        found: dict[str, Any] = {"people": self.people, "simulated": self.simulated, "warnings": list(self.warnings)}
        if self.confusion is None:
            found |= {"macro_f1": None, "reason": self.reason}
        else:
            right = sum(true == said for true, said in self.verdicts)
            unsure = sum(said == UNSURE for _, said in self.verdicts)
            found |= self.confusion.to_json()
            found["walks"] = {"right": right, "unsure": unsure, "wrong": len(self.verdicts) - right - unsure}
        if self.stride_split:
            found["stride_split"] = {"note": OPTIMISTIC_NOTE, **self.stride_split.to_json()}
        return found


def evaluate(walks: Sequence[LabelledWalk], stride_split: bool = False, trees: int = TREES) -> Evaluation:
    """Each person's walks are labelled by a model that never saw them. `stride_split` adds the optimistic score."""
    kept, warnings = usable(walks)
    evaluation = hold_out_people(kept, trees)
    return replace(
        evaluation,
        stride_split=_split_strides(kept, trees) if stride_split else None,
        warnings=(*warnings, *evaluation.warnings, *model_limits(evaluation.to_json())),
    )


def hold_out_people(walks: Sequence[LabelledWalk], trees: int) -> Evaluation:
    people, simulated = len({walk.subject for walk in walks}), any(walk.features.simulated for walk in walks)
    # Mirroring lets a left-sided gait be learnt from a right-sided one.
    people_of = {
        label: len({walk.subject for walk in walks if without_side(walk.label) == without_side(label)})
        for label in sorted({walk.label for walk in walks})
    }
    lone = [label for label, count in people_of.items() if count < 2]
    if people < _FEWEST_PEOPLE or len(people_of) - len(lone) < 2:
        reason = (
            f"too few people to test on unseen ones: there are {people}, and it takes {_FEWEST_PEOPLE}, "
            "with two labels that at least two people have each"
        )
        return Evaluation(people, None, reason, simulated=simulated)

    strides, verdicts = [], []
    for unseen in _folds(walks):
        model = fit([walk for walk in walks if walk.subject not in unseen], trees)
        for walk in walks:
            if walk.subject in unseen and walk.label not in lone:
                found = classify(model, walk.features)
                strides += [(walk.label, said) for said in found.stride_labels]
                verdicts.append((walk.label, found.label))
    warnings = [f"Not tested, as only one person has each: {', '.join(lone)}."] if lone else []
    if (fewest := min(count for count in people_of.values() if count > 1)) < _PEOPLE_FOR_A_FIRM_SCORE:
        warnings.append(
            f"The score is rough: some labels have only {fewest} people, and one person can move it a long way. "
            f"Aim for {_PEOPLE_FOR_A_FIRM_SCORE} or more a label."
        )
    return Evaluation(people, Confusion.of(strides), None, tuple(verdicts), None, tuple(warnings), simulated)


def _folds(walks: Sequence[LabelledWalk]) -> list[set[str]]:
    """People dealt out label by label, rarest first, so that no fold takes all who have one."""
    kinds = {without_side(walk.label) for walk in walks}
    groups = [sorted({walk.subject for walk in walks if without_side(walk.label) == kind}) for kind in sorted(kinds)]
    people = list(dict.fromkeys(person for group in sorted(groups, key=len) for person in group))
    return [set(people[fold::_FOLDS]) for fold in range(min(_FOLDS, len(people)))]


def _split_strides(walks: Sequence[LabelledWalk], trees: int) -> Confusion | None:
    """The published protocol: a random part of every walk's strides is held out."""
    random, seen, unseen = np.random.default_rng(0), [], []
    for walk in walks:
        held_out = random.permutation(len(walk.features)) < int(0.3 * len(walk.features))
        seen.append(replace(walk, features=walk.features[~held_out]))
        unseen.append(walk.features[held_out])
    model = fit(seen, trees)
    pairs = [
        (walk.label, said)
        for walk, features in zip(walks, unseen, strict=True)
        for said in classify(model, features).stride_labels
    ]
    return Confusion.of(pairs) if pairs else None
