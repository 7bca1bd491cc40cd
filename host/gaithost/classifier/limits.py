"""What a model's test on unseen people showed that it cannot do. Each of its results says so."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np

_MOST_CONFUSED_SHARE = 0.2
"""Guessing between two labels confuses half."""


def model_limits(unseen_people: Mapping[str, Any]) -> list[str]:
    """Takes the JSON of an `Evaluation`, which every model file holds."""
    if "confusion" not in unseen_people:
        return []
    labels = unseen_people["confusion"]["labels"]
    strides = np.array(unseen_people["confusion"]["strides"], float).reshape(len(labels), len(labels))
    limits = []
    for pair in combinations(range(len(labels)), 2):
        between = strides[np.ix_(pair, pair)]
        mistaken, tested = np.array([between[0, 1], between[1, 0]]), between.sum(axis=1)
        if tested.any() and (share := np.mean(mistaken[tested > 0] / tested[tested > 0])) > _MOST_CONFUSED_SHARE:
            limits.append(
                f"This model cannot tell “{labels[pair[0]]}” from “{labels[pair[1]]}” reliably: on people it had not "
                f"seen, it mixed up {share:.0%} of their strides, where guessing would mix up 50%."
            )
    return limits
