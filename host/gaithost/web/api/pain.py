"""Pain scores, and whether the cue helped."""

from fastapi import APIRouter

from gaithost.clinic.progress import cue_trials, pain
from gaithost.clinic.progress.cue_trials import LatestTrial
from gaithost.clinic.progress.pain import Pain, PainView, SessionPain, VisitPain
from gaithost.reports.cue_answer import Answer
from gaithost.web.access import Records, Therapist
from gaithost.web.api.common import PathId

router = APIRouter(tags=["pain and cue trials"])


@router.get("/patients/{patient_id}/pain")
def get_pain(patient_id: PathId, database: Records, actor: Therapist) -> Pain:
    """The scores of visits and of dated sessions, and how the last one compares."""
    return pain.get_pain(database, actor, patient_id)


@router.post("/patients/{patient_id}/pain", status_code=201)
def score_visit(patient_id: PathId, form: VisitPain, database: Records, actor: Therapist) -> PainView:
    return pain.score_visit(database, actor, patient_id, form)


@router.delete("/pain/{score_id}", status_code=204)
def remove_score(score_id: PathId, database: Records, actor: Therapist) -> None:
    pain.remove_score(database, actor, score_id)


@router.get("/sessions/{session_id}/pain")
def get_session_pain(session_id: PathId, database: Records, actor: Therapist) -> SessionPain:
    return pain.get_session_pain(database, actor, session_id)


@router.post("/sessions/{session_id}/pain")
def score_session(session_id: PathId, form: SessionPain, database: Records, actor: Therapist) -> SessionPain:
    """A session has one score, which this replaces."""
    return pain.score_session(database, actor, session_id, form)


@router.get("/sessions/{session_id}/cue-answer")
def get_cue_answer(session_id: PathId, database: Records, actor: Therapist) -> Answer | None:
    """The result's `cue_effect` in sentences. Null unless the session has cued and uncued walking."""
    return cue_trials.get_answer(database, actor, session_id)


@router.get("/patients/{patient_id}/cue-trial")
def get_latest_trial(patient_id: PathId, database: Records, actor: Therapist) -> LatestTrial | None:
    """The latest that gave an answer."""
    return cue_trials.get_latest_trial(database, actor, patient_id)
