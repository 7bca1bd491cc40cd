"""A patient's gait type over time. Each session is classified once for a model, and the answer kept with its result."""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from math import inf
from time import monotonic

from gaithost import classifier
from gaithost.classifier.prediction import AID_NOTE
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.tables import Json, Session
from gaithost.clinic.errors import NotFoundError
from gaithost.clinic.fields import View
from gaithost.clinic.progress.history import History, Walk
from gaithost.clinic.records.classification import list_models, model_in_use
from gaithost.clinic.records.conditions import ConditionsForm
from gaithost.clinic.records.results import analysed, find_session
from gaithost.errors import InputError

_KEPT_AS = "gait_type"
"""In the result's summary, which a new analysis replaces."""
_LEARNT_FROM = "The model may have learnt from the walks that have a label of the therapist’s."


class Period(View):
    """Successive walks with the same answer, label and conditions."""

    first_at: datetime
    last_at: datetime
    session_ids: list[int]
    label: str | None
    """The gait type that the model gave. Null if it is unsure, or there is no model."""
    text: str
    own_label: str | None
    """The gait type that the therapist gave."""
    conditions_text: str


class GaitTypes(View):
    periods: list[Period]
    """Oldest first."""
    waiting: int = 0
    """Walks that are not classified yet. There are no periods until all are: ask again."""
    notes: list[str] = []  # noqa: RUF012


def gait_types_of(
    database: Database, history: History, wanted: ConditionsForm | None = None, patience_s: float = inf
) -> GaitTypes:
    """Uses the newest model. With no model, only the therapist's own labels are given."""
    walks = [
        walk
        for walk in history.walks
        if walk.session.instrument == "legs" and walk.session.started_at and not walk.session.result.error
        if wanted is None or wanted.admits(walk.conditions)
    ]
    models = list_models(database) if walks else []
    if not models:
        return GaitTypes(periods=_periods([(walk, {}) for walk in walks if walk.session.gait_label]))
    answers = _answers(database, walks, models[0].id, f"{models[0].id} {models[0].created_at.timestamp()}", patience_s)
    if len(answers) < len(walks):
        return GaitTypes(periods=[], waiting=len(walks) - len(answers))
    notes = [f"By the model “{models[0].name}”.", AID_NOTE]
    notes += dict.fromkeys(warning for answer in answers for warning in answer["warnings"])
    notes += [_LEARNT_FROM] * any(walk.session.gait_label for walk in walks)
    return GaitTypes(periods=_periods(list(zip(walks, answers, strict=True))), notes=notes)


def _answers(database: Database, walks: Sequence[Walk], model_id: int, stamp: str, patience_s: float) -> list[Json]:
    """`stamp` tells models apart, as an erased one's number may be given again."""
    answers, model, until_s = [], None, monotonic() + patience_s
    for walk in walks:
        answer = walk.session.result.summary.get(_KEPT_AS, {})
        if answer.get("model") != stamp:
            if model and monotonic() > until_s:
                continue
            model = model or _model(database, model_id)
            answer = _classified(database, walk.session, model, stamp)
        answers.append(answer)
    return answers


def _model(database: Database, model_id: int) -> classifier.Model:
    if found := model_in_use(database, model_id):
        return found[1]
    raise NotFoundError("The model has just been removed.")


def _classified(database: Database, session: Session, model: classifier.Model, stamp: str) -> Json:
    answer: Json = {"model": stamp, "label": None, "share": None, "warnings": []}
    try:
        found = classifier.predict(model, analysed(database, session.id)[2]).to_json()
        answer |= {key: found[key] for key in ("reason", "warnings")}
        answer |= {} if found["reason"] else {key: found[key] for key in ("label", "share")}
    except InputError as error:
        answer["reason"] = f"{str(error)[:1].lower()}{str(error)[1:]}".rstrip(".")
    with database.writing() as transaction:
        stored = find_session(transaction, session.id).result
        if stored.computed_at == session.result.computed_at:
            stored.summary = {**stored.summary, _KEPT_AS: answer}
    return answer


def _periods(answered: Sequence[tuple[Walk, Json]]) -> list[Period]:
    def likeness(pair: tuple[Walk, Json]) -> tuple[object, ...]:
        walk, answer = pair
        return answer.get("label"), answer.get("reason"), walk.doubt, walk.session.gait_label, walk.conditions.text

    return [_period(list(alike)) for _, alike in groupby(answered, likeness)]


def _period(alike: Sequence[tuple[Walk, Json]]) -> Period:
    first, answer = alike[0]
    text = f"Unsure, as {answer['reason']}" if answer.get("reason") else "No model yet"
    if label := answer.get("label"):
        shares = [round(100 * each["share"]) for _, each in alike]
        spread = " to ".join(map(str, sorted({min(shares), max(shares)})))
        text = f"Most like {label.replace('_', ' ')}, in {spread}% of strides"
    return Period(
        first_at=first.session.dated_at,
        last_at=alike[-1][0].session.dated_at,
        session_ids=[walk.session.id for walk, _ in alike],
        label=label,
        text=text + f" (in doubt: {first.doubt})" * bool(first.doubt),
        own_label=first.session.gait_label,
        conditions_text=first.conditions.text,
    )
