"""Gait types: labels, models and the classification of a session."""

from functools import partial

from fastapi import APIRouter, Response, UploadFile

from gaithost.clinic.database.tables import Json
from gaithost.clinic.progress.gait_types import GaitTypes, gait_types_of
from gaithost.clinic.progress.history import get_history
from gaithost.clinic.records import classification
from gaithost.clinic.records.classification import LabelUse, ModelView, Training
from gaithost.clinic.records.imports import File
from gaithost.clinic.upkeep import bin
from gaithost.web.access import Records, Therapist, ThisSite
from gaithost.web.api.common import PathId, QueryId, WantedConditions, attachment
from gaithost.web.jobs import Job

router = APIRouter(tags=["classifier"])
_PATIENCE_S = 2.0


@router.get("/labels")
def list_labels(database: Records, _: Therapist) -> list[LabelUse]:
    """Those in use and those suggested. A session is labelled by changing its `gait_label`."""
    return classification.list_labels(database)


@router.get("/models")
def list_models(database: Records, _: Therapist) -> list[ModelView]:
    return classification.list_models(database)


@router.post("/models/train", status_code=202)
def train_model(form: Training, site: ThisSite, actor: Therapist) -> Job:
    """The job's result is the new model."""
    return site.jobs.start(actor, "training", partial(classification.train_model, site.database, actor, form))


@router.post("/models", status_code=201)
def import_model(file: UploadFile, database: Records, actor: Therapist) -> ModelView:
    """A file from `gaithost classifier train`, or from another clinic."""
    upload = File(file.filename or "", file.file.read)
    return classification.import_model(database, actor, upload.path.stem, upload.read())


@router.get("/models/{model_id}/file", response_class=Response)
def export_model(model_id: PathId, database: Records, actor: Therapist) -> Response:
    return attachment(classification.export_model(database, actor, model_id))


@router.get("/models/{model_id}/confusion.png", response_class=Response)
def export_confusion(model_id: PathId, database: Records, _: Therapist) -> Response:
    return attachment(classification.export_confusion(database, model_id))


@router.delete("/models/{model_id}", status_code=204)
def delete_model(model_id: PathId, database: Records, actor: Therapist) -> None:
    """Moves the model to the bin."""
    bin.move_to_bin(database, actor, "models", model_id)


@router.get("/sessions/{session_id}/classification")
def classify_session(session_id: PathId, database: Records, actor: Therapist, model_id: QueryId = None) -> Json:
    """By the newest model unless another is named. An aid, not a diagnosis."""
    return classification.classify_session(database, actor, session_id, model_id)


@router.get("/patients/{patient_id}/gait-types")
def list_gait_types(patient_id: PathId, database: Records, actor: Therapist, wanted: WantedConditions) -> GaitTypes:
    """Over time, by the newest model. While `waiting` is above zero, ask again."""
    return gait_types_of(database, get_history(database, actor, patient_id), wanted, _PATIENCE_S)
