"""The labelled walks that a model learns from and is tested on."""

from collections.abc import Sequence
from dataclasses import dataclass

from gaithost.classifier.features import StrideFeatures, features_of
from gaithost.classifier.labels import UNSURE
from gaithost.errors import InputError
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Result


@dataclass(frozen=True, eq=False)
class LabelledWalk:
    features: StrideFeatures
    subject: str
    """The same text for all walks of one person. It is not stored in the model."""
    label: str
    name: str = ""
    """What messages call this walk. It is not stored either."""


def labelled(
    source: Recording | Result, subject: str, label: str, name: str = "", options: Options | None = None
) -> LabelledWalk:
    """Keeps only the walk's features, so that many walks fit in memory."""
    subject, label = subject.strip(), label.strip()
    if not subject or not label:
        raise InputError("A walk to learn from needs both a subject and a label.")
    if label.lower() == UNSURE:
        raise InputError(f"The label {UNSURE!r} is kept for walks that a model cannot place; choose another.")
    return LabelledWalk(features_of(source, options), subject, label, name or f"a {label} walk")


def usable(walks: Sequence[LabelledWalk]) -> tuple[list[LabelledWalk], list[str]]:
    """The walks that have strides, and warnings about the set."""
    kept = [walk for walk in walks if len(walk.features)]
    warnings = [f"Left out {walk.name}: no strides of both legs were found." for walk in walks if walk not in kept]
    labels = sorted({walk.label for walk in kept})
    if len(labels) < 2:
        found = f"only {labels[0]!r} has" if labels else "none has"
        raise InputError(f"A classifier needs walks with at least two different labels, and {found} usable strides.")
    for text, what in ((labels, "labels"), (sorted({walk.subject for walk in kept}), "subjects")):
        alike = [item for item in text if sum(other.casefold() == item.casefold() for other in text) > 1]
        if alike:
            raise InputError(f"The {what} {alike[0]!r} and {alike[1]!r} differ only in capitals; spell them alike.")
    first_use: dict[bytes, LabelledWalk] = {}
    for walk in kept:
        first = first_use.setdefault(walk.features.values[:3].tobytes(), walk)
        if first.subject != walk.subject:
            warnings.append(
                f"The same recording is listed for two people ({first.name}, {walk.name}), so the score is too good."
            )
    return kept, warnings
