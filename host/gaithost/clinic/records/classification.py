"""Classifier models: trained on the clinic's labelled `legs` sessions, and applied to others."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import Select, func, select

from gaithost import classifier
from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.attachments import DRAWING, Export, file_name
from gaithost.clinic.database.connection import Database, find
from gaithost.clinic.database.tables import ClassifierModel, Json, Patient, Session
from gaithost.clinic.errors import ConflictError, NotFoundError
from gaithost.clinic.fields import Form, Id, Name, Named, Report, View
from gaithost.clinic.records.results import analysed, find_session
from gaithost.clinic.records.sessions import IS_OWN_WALK, visible_sessions
from gaithost.errors import UsageError

_LABELLED = (
    Session.instrument == "legs",
    Session.gait_label.is_not(None),
    Session.patient_id.is_not(None),
    IS_OWN_WALK,
)


class Training(Form):
    name: Name
    session_ids: list[Id] | None = None
    """By default, every labelled `legs` session that has a patient."""


class ModelView(View):
    id: int
    name: str
    created_at: datetime
    summary: Json
    """Labels, what it learnt from, its score on unseen people, and warnings."""


class LabelUse(View):
    label: str
    sessions: int
    patients: int


def list_labels(database: Database) -> list[LabelUse]:
    """The clinic's own labels, then the suggested ones that it has not used."""
    counts = (
        select(Session.gait_label, func.count(), func.count(Session.patient_id.distinct()))
        .join(Session.patient)
        .where(*_LABELLED, Session.deleted_at.is_(None), Patient.deleted_at.is_(None))
        .group_by(Session.gait_label)
        .order_by(Session.gait_label)
    )
    with database.reading() as transaction:
        used = {str(label): (sessions, patients) for label, sessions, patients in transaction.execute(counts)}
    used |= {label: (0, 0) for label in classifier.SUGGESTED_LABELS if label not in used}
    return [LabelUse(label=label, sessions=count[0], patients=count[1]) for label, count in used.items()]


def train_model(database: Database, actor: Actor, form: Training, report: Report) -> ModelView:
    """Each session counts with its span and exclusions, and each patient as one person."""
    chosen = [] if form.session_ids is None else [Session.id.in_(form.session_ids)]
    with database.reading() as transaction:
        sessions = transaction.scalars(visible_sessions().where(*_LABELLED, *chosen).order_by(Session.id)).all()
    if unfit := sorted(set(form.session_ids or ()) - {session.id for session in sessions}):
        raise UsageError(f"Session {unfit[0]} is not a two-leg session with a patient and a label.")
    walks, left_out = [], []
    for done, session in enumerate(sessions):
        report(done / len(sessions), "Reading the walks")
        if session.result.error:
            left_out.append(f"Left out session {session.id}: it could not be analysed.")
            continue
        result = analysed(database, session.id)[2]
        walks.append(classifier.labelled(result, str(session.patient_id), session.gait_label, f"session {session.id}"))
    report(0, "Training, and testing on unseen people")
    model = classifier.train(walks)
    report(1, "Saving")
    return store_model(database, actor, form.name, model, left_out)


def import_model(database: Database, actor: Actor, name: str, content: bytes) -> ModelView:
    return store_model(database, actor, name, classifier.read_model(content))


def store_model(
    database: Database, actor: Actor, name: str, model: classifier.Model, notices: Sequence[str] = ()
) -> ModelView:
    summary = model.summary()
    summary["warnings"] = list(dict.fromkeys([*summary["warnings"], *model.notices, *notices]))
    row = ClassifierModel(name=name, summary=summary, content=classifier.model_bytes(model))
    with database.writing() as transaction:
        transaction.add(row)
        audit.note(transaction, actor, "created", row)
        return ModelView.model_validate(row)


def list_models(database: Database) -> list[ModelView]:
    """Newest first. The newest is used unless another is asked for."""
    with database.reading() as transaction:
        return [ModelView.model_validate(row) for row in transaction.scalars(_newest_models())]


def export_model(database: Database, actor: Actor, model_id: int) -> Export:
    with database.writing() as transaction:
        row = find(transaction, ClassifierModel, model_id)
        audit.note(transaction, actor, "exported", row)
        return Export(file_name(row.name, suffix="gaitmodel"), row.content)


def export_confusion(database: Database, model_id: int) -> Export:
    """How the model labelled people whom it had not learnt from."""
    from gaithost.reports.confusion import confusion_png

    with database.reading() as transaction:
        row = find(transaction, ClassifierModel, model_id)
    score = row.summary["unseen_people"]
    if score["macro_f1"] is None:
        raise NotFoundError(f"This model has no score on unseen people: {score['reason']}.")
    with DRAWING:
        return Export(file_name(row.name, "confusion", suffix="png"), confusion_png(score))


def model_in_use(database: Database, model_id: int | None = None) -> tuple[Named, classifier.Model] | None:
    with database.reading() as transaction:
        row = find(transaction, ClassifierModel, model_id) if model_id else transaction.scalar(_newest_models())
        return (Named.model_validate(row), classifier.read_model(row.content)) if row else None


def classify_session(database: Database, actor: Actor, session_id: int, model_id: int | None = None) -> Json:
    """The JSON of `gaithost classifier predict`, with the model that gave it."""
    with database.reading() as transaction:
        session = find_session(transaction, session_id)
    if session.instrument != "legs":
        raise UsageError("Only a session with a sensor on each leg can be classified.")
    found = model_in_use(database, model_id)
    if found is None:
        raise ConflictError("There is no model yet. Label some sessions and train one, or import one.")
    named, model = found
    verdict = classifier.predict(model, analysed(database, session_id)[2]).to_json()
    if session.gait_label:
        verdict["warnings"].append("This session has a label, so the model may have learnt from it.")
    audit.saw(database, actor, session)
    return {**verdict, "model": named.model_dump()}


def _newest_models() -> Select[Any]:
    return select(ClassifierModel).where(ClassifierModel.deleted_at.is_(None)).order_by(ClassifierModel.id.desc())
