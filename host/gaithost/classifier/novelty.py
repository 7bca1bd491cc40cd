"""Tells when a walk is unlike those a model learnt from. Trees cannot: they give any input a confident label."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaithost.arrays import Floats

_MARGIN = 1.5
_LEAST_LIMIT = 2.5
_LEAST_SPREAD_SHARE = 0.1
"""People differ by at least this much, however alike the few in a training set happen to be."""


@dataclass(frozen=True, eq=False)
class KnownWalks:
    centres: Floats
    """Each training walk's median features."""
    weights: Floats
    """One over each feature's spread within a label; zero for those that are not compared."""
    limit: float

    def strangeness(self, rows: Floats) -> float:
        """The distance to the nearest known walk, where 1 is the limit."""
        return float(_distances(np.median(rows, axis=0), self.centres, self.weights).min() / self.limit)


def know_walks(
    walks: Sequence[Floats], subjects: Sequence[str], labels: Sequence[str], compared: Sequence[bool]
) -> KnownWalks:
    """The limit lies a margin beyond how far the training people are from one another."""
    centres = np.array([np.median(rows, axis=0) for rows in walks])
    subject, label = np.array(subjects), np.array(labels)
    between = np.array(
        [centre - centres[label == own].mean(axis=0) for centre, own in zip(centres, label, strict=True)]
    )
    spread = np.sqrt((between**2).mean(axis=0) + np.mean([rows.var(axis=0) for rows in walks], axis=0))
    spread = np.maximum(spread, _LEAST_SPREAD_SHARE * abs(centres).mean(axis=0))
    weights = np.divide(1, spread, out=np.zeros(len(spread)), where=np.array(compared) & (spread > 1e-9))
    nearest = [
        _distances(centre, centres[subject != who], weights).min()
        for centre, who, what in zip(centres, subject, label, strict=True)
        if np.any((subject != who) & (label == what))
    ]
    usual = float(np.percentile(nearest, 90)) if nearest else 0.0
    return KnownWalks(centres, weights, max(_LEAST_LIMIT, _MARGIN * usual))


def _distances(centre: Floats, others: Floats, weights: Floats) -> Floats:
    return np.asarray(np.sqrt((((others - centre) * weights) ** 2).sum(axis=1) / max(1, np.count_nonzero(weights))))
