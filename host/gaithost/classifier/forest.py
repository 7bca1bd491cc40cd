"""Extremely randomised trees: grown by scikit-learn, then kept and evaluated as plain arrays.

So a stored model holds no code, does not depend on scikit-learn's version, and predicts without importing it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gaithost.arrays import Floats, Ints

TREES = 400
# Few candidates a split: with few people many features fit by chance, and no tree should lean on the same ones.
SETTINGS = {"max_features": "log2", "random_state": 0}
_ROWS_AT_ONCE = 64  # So few stay in the processor's cache.


@dataclass(frozen=True, eq=False)
class Forest:
    """A row per node of all trees. A node's children come after it; a leaf is its own child."""

    roots: NDArray[np.int32]
    children: NDArray[np.int32]
    """Where to go when the feature is at most the threshold, and when it is above."""
    feature: NDArray[np.int32]
    threshold: NDArray[np.float32]
    shares: NDArray[np.float32]
    """At a leaf, each label's share."""

    def votes(self, rows: Floats) -> Floats:
        """Each label's mean share over the trees, for each row of features."""
        singles, starts = np.ascontiguousarray(rows, np.float32), range(0, len(rows), _ROWS_AT_ONCE)
        return np.vstack([self._votes(singles[first : first + _ROWS_AT_ONCE]) for first in starts])

    def _votes(self, rows: NDArray[np.float32]) -> Floats:
        """Takes every row down every tree at once. `take` on flat arrays is twice as fast as indexing."""
        nodes = np.tile(self.roots, len(rows))
        row_starts, moving = np.repeat(np.arange(len(rows)) * rows.shape[1], len(self.roots)), np.arange(len(nodes))
        while len(moving):
            at = nodes.take(moving).astype(np.intp)
            above = rows.take(row_starts.take(moving) + self.feature.take(at)) > self.threshold.take(at)
            nodes[moving] = following = self.children.take(2 * at + above)
            moving = moving.compress(following != at)
        shares = self.shares.take(nodes, axis=0).reshape(len(rows), len(self.roots), -1)
        return np.asarray(shares.mean(axis=1, dtype=np.float64))

    def is_sound(self, features: int, labels: int) -> bool:
        """Whether every way down ends at a leaf, using only features and labels that exist."""
        count = len(self.feature)
        shapes = [array.shape for array in (self.children, self.feature, self.threshold, self.shares)]
        if shapes != [(count, 2), (count,), (count,), (count, labels)] or self.roots.ndim != 1 or not len(self.roots):
            return False
        own = np.arange(count)[:, None]
        leaf, branch = (self.children == own).all(axis=1), ((self.children > own) & (self.children < count)).all(axis=1)
        return bool(
            np.all(leaf | branch)
            and np.all((self.roots >= 0) & (self.roots < count))
            and np.all((self.feature >= 0) & (self.feature < features))
            and np.all(self.shares >= 0)
            and np.allclose(self.shares[leaf].sum(axis=1), 1, atol=1e-3)
        )


def grow(rows: Floats, labels: Ints, weights: Floats, trees: int) -> Forest:
    """`labels` holds every number from 0 to its greatest."""
    from sklearn.ensemble import ExtraTreesClassifier  # Slow to import, and only training needs it.

    ensemble = ExtraTreesClassifier(trees, **SETTINGS).fit(rows, labels, weights)
    grown = [estimator.tree_ for estimator in ensemble.estimators_]
    sizes = [tree.node_count for tree in grown]
    roots = np.cumsum(sizes) - sizes
    children = np.vstack([np.column_stack([tree.children_left, tree.children_right]) for tree in grown])
    leaf = children[:, :1] < 0
    children = np.where(leaf, np.arange(len(leaf))[:, None], children + np.repeat(roots, sizes)[:, None])
    shares = np.vstack([tree.value[:, 0] for tree in grown])
    return Forest(
        roots.astype(np.int32),
        children.astype(np.int32),
        np.concatenate([tree.feature for tree in grown]).clip(0).astype(np.int32),
        np.concatenate([tree.threshold for tree in grown]).astype(np.float32),
        (leaf * shares / shares.sum(axis=1, keepdims=True)).astype(np.float32),
    )
