"""Gait type from two leg sensors, by extremely randomised trees that a clinic trains on its own labelled walks."""

from gaithost.classifier.evaluation import Evaluation, evaluate
from gaithost.classifier.examples import LabelledWalk, labelled
from gaithost.classifier.labels import SUGGESTED_LABELS, UNSURE
from gaithost.classifier.model import Model
from gaithost.classifier.model_file import load_model, model_bytes, read_model, save_model
from gaithost.classifier.prediction import Classification, predict
from gaithost.classifier.training import train

__all__ = [
    "SUGGESTED_LABELS",
    "UNSURE",
    "Classification",
    "Evaluation",
    "LabelledWalk",
    "Model",
    "evaluate",
    "labelled",
    "load_model",
    "model_bytes",
    "predict",
    "read_model",
    "save_model",
    "train",
]
