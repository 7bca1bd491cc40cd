"""A label for each stride of a walk, and the walk's verdict."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gaithost.arrays import Floats
from gaithost.classifier.features import StrideFeatures, features_of
from gaithost.classifier.labels import UNSURE
from gaithost.classifier.limits import model_limits
from gaithost.classifier.model import Model
from gaithost.classifier.sides import side_doubt
from gaithost.errors import InputError
from gaithost.options import Options
from gaithost.recording import Recording
from gaithost.result import Result, json_value, table_rows

AID_NOTE = "This shows which of the labelled training walks the walk most resembles. It is an aid, not a diagnosis."
SIMULATED_NOTE = "The model learnt from simulated walks, so its labels say nothing about a real patient."
_FEWEST_STRIDES = 3
_LEAST_SHARE = 2 / 3
_LEAST_LEAD = 0.1
_MOST_MISSING_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class Classification:
    majority: str | None
    """The most frequent stride label, even where the verdict is unsure."""
    shares: dict[str, float]
    """Each label's share of the strides, largest first."""
    doubt: str | None
    """Why the verdict is unsure."""
    start_s: Floats
    end_s: Floats
    stride_labels: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    simulated: bool = False

    @property
    def label(self) -> str:
        return UNSURE if self.doubt or self.majority is None else self.majority

    def to_json(self) -> dict[str, Any]:
        strides = {"start_s": self.start_s, "end_s": self.end_s, "label": np.array(self.stride_labels)}
        return {
            "label": self.label,
            "reason": self.doubt,
            "majority": self.majority,
            "share": json_value(max(self.shares.values(), default=None)),
            "shares": json_value(self.shares),
            "note": AID_NOTE,
            "simulated": self.simulated,
            "warnings": list(self.warnings),
            "strides": table_rows(strides),
        }


def predict(model: Model, source: Recording | Result, options: Options | None = None) -> Classification:
    """Takes a recording, or its result if it was analysed already."""
    features = features_of(source, options)
    if len(features) and np.isnan(_columns(model, features)).mean() > _MOST_MISSING_SHARE:
        raise InputError(
            "The model was trained with accelerometers and this recording lacks a working one on each leg; "
            "record with them, or train a model on recordings without."
        )
    return classify(model, features)


def classify(model: Model, features: StrideFeatures) -> Classification:
    warnings = (*features.warnings, *([SIMULATED_NOTE] if model.simulated else []), *model_limits(model.unseen_people))
    common = features.start_s, features.end_s
    if not len(features):
        return Classification(None, {}, "no strides of both legs were found", *common, (), warnings, features.simulated)
    rows = _columns(model, features)
    rows = np.where(np.isfinite(rows), rows, model.usual_values)
    votes = model.forest.votes(rows)
    best = votes.argmax(axis=1)
    counts = np.bincount(best, minlength=len(model.labels))
    shares = {model.labels[n]: float(counts[n] / len(best)) for n in np.argsort(-counts, kind="stable") if counts[n]}
    labels = tuple(model.labels[number] for number in best)
    majority = next(iter(shares))
    doubt = _doubt(model, rows, votes, shares[majority]) or side_doubt(majority, features, model.limps.get(majority, 0))
    return Classification(majority, shares, doubt, *common, labels, warnings, features.simulated)


def _columns(model: Model, features: StrideFeatures) -> Floats:
    if not set(model.feature_names) <= set(features.names):
        raise InputError("The model uses features that this version of gaithost does not have; update gaithost.")
    return features.columns(model.feature_names)


def _doubt(model: Model, rows: Floats, votes: Floats, share: float) -> str | None:
    if model.known.strangeness(rows) > 1:
        return "the walk is unlike any that the model was trained on"
    if len(rows) < _FEWEST_STRIDES:
        return f"too few strides: {len(rows)}, and {_FEWEST_STRIDES} are needed"
    if share < _LEAST_SHARE:
        return "the strides do not agree on a label"
    # Strides of one walk are much alike, so they can all lean the same way by a hair.
    second, first = np.sort(np.append(0, votes.mean(axis=0)))[-2:]
    return "two gait types fit about equally well" if first - second < _LEAST_LEAD else None
