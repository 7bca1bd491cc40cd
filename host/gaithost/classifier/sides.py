"""A label's side is given only where the legs differ beyond doubt.

Trees will always pick a side, and in a mild limp they pick it by how the straps happen to sit.
"""

from collections.abc import Sequence

import numpy as np

from gaithost.classifier.examples import LabelledWalk
from gaithost.classifier.features import LIMP, StrideFeatures
from gaithost.classifier.labels import mirrored_label

_BEYOND_DOUBT = 0.05
"""The legs' difference in swing time over their sum: one swing is a tenth longer than the other."""
_SURE_SHARE_OF_STRIDES = 0.75


def clear_limp(features: StrideFeatures) -> int:
    """1 if the right leg's swing is the longer beyond doubt, -1 if the left's is, and else 0."""
    limps = features.columns([LIMP])
    longer = [np.mean(sign * limps > _BEYOND_DOUBT) >= _SURE_SHARE_OF_STRIDES for sign in (1, -1)]
    return int(longer[0]) - int(longer[1])


def usual_limps(walks: Sequence[LabelledWalk], labels: Sequence[str]) -> dict[str, int]:
    """For each label with a side, the limp that most of its clearly limping walks have, mirrored ones included."""
    limps = [(walk.label.casefold(), clear_limp(walk.features)) for walk in walks]
    limps += [(mirrored_label(label), -limp) for label, limp in limps]
    return {
        label: int(np.sign(sum(limp for other, limp in limps if other == label.casefold())))
        for label in labels
        if mirrored_label(label) != label
    }


def side_doubt(label: str, features: StrideFeatures, usual_limp: int) -> str | None:
    if mirrored_label(label) == label:
        return None
    limp = clear_limp(features)
    if not limp:
        return "the legs differ too little to tell the side"
    return "the limp points to one side and the model to the other" if limp == -usual_limp else None
