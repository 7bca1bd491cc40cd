"""Pain from 0 to 10, for a session or a visit, and how it has changed."""

from datetime import datetime

from sqlalchemy import bindparam, select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import PainScore, Patient, Session, WalkingTest, now
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.fields import Form, PastTime, Score, View
from gaithost.clinic.records.results import find_session
from gaithost.clinic.records.sessions import IS_OWN_WALK
from gaithost.outcomes.pain import SOURCE, PainChange, pain_change

_DATED_WALKS = select(Session.id).where(
    Session.patient_id == bindparam("patient_id"),
    Session.deleted_at.is_(None),
    Session.started_at.is_not(None),
    IS_OWN_WALK,
)
_SCORES = (
    select(PainScore, Session)
    .outerjoin(Session)
    .where((PainScore.patient_id == bindparam("patient_id")) | PainScore.session_id.in_(_DATED_WALKS.correlate(None)))
)


class SessionPain(Form):
    score: Score | None
    """Null removes the score."""


class VisitPain(Form):
    score: Score
    scored_at: PastTime | None = None
    """Now, unless told otherwise."""


class PainView(View):
    id: int
    score: int
    scored_at: datetime
    session_id: int | None
    simulated: bool
    """Given for a simulated session."""


class Pain(View):
    items: list[PainView]
    """Oldest first."""
    total: int
    since_first: PainChange | None
    since_previous: PainChange | None
    """Only where the previous score is not also the first."""
    source: str = SOURCE


def pain_scores(transaction: Transaction, patient: Patient, left_out_too: bool = False) -> list[PainView]:
    """Oldest first. A session's score has the session's patient and time; a simulation's never joins real scores."""
    scores = [
        PainView(
            id=row.id,
            score=row.score,
            scored_at=walk.dated_at if walk else row.scored_at,
            session_id=row.session_id,
            simulated=bool(walk and walk.simulated),
        )
        for row, walk in transaction.execute(_SCORES, {"patient_id": patient.id})
        if walk is None or walk.in_progress or left_out_too
    ]
    if any(score.simulated for score in scores) and has_real_walks(transaction, patient):
        scores = [score for score in scores if not score.simulated]
    return sorted(scores, key=lambda score: (score.scored_at, score.id))


def has_real_walks(transaction: Transaction, patient: Patient) -> bool:
    real = {"patient_id": patient.id, "simulated": False, "deleted_at": None}
    return any(transaction.scalar(select(table.id).filter_by(**real).limit(1)) for table in (Session, WalkingTest))


def get_pain(database: Database, actor: Actor, patient_id: int) -> Pain:
    with database.reading() as transaction:
        patient = find(transaction, Patient, patient_id)
        scores = pain_scores(transaction, patient)
    audit.saw(database, actor, patient)
    return Pain(
        items=scores,
        total=len(scores),
        since_first=pain_change(scores[0].score, scores[-1].score) if len(scores) > 1 else None,
        since_previous=pain_change(scores[-2].score, scores[-1].score) if len(scores) > 2 else None,
    )


def score_visit(database: Database, actor: Actor, patient_id: int, form: VisitPain) -> PainView:
    with database.writing() as transaction:
        patient = find(transaction, Patient, patient_id)
        row = PainScore(patient_id=patient.id, score=form.score, scored_at=form.scored_at or now())
        transaction.add(row)
        audit.note(transaction, actor, "changed", patient, "pain score added")
        return PainView(id=row.id, score=row.score, scored_at=row.scored_at, session_id=None, simulated=False)


def remove_score(database: Database, actor: Actor, score_id: int) -> None:
    with database.writing() as transaction:
        row = find(transaction, PainScore, score_id)
        whose = (
            find(transaction, Patient, row.patient_id)
            if row.patient_id
            else find_session(transaction, row.session_id or 0)
        )
        audit.note(transaction, actor, "changed", whose, "pain score removed")
        transaction.delete(row)


def score_of(transaction: Transaction, session: Session) -> int | None:
    return transaction.scalar(select(PainScore.score).filter_by(session_id=session.id))


def get_session_pain(database: Database, actor: Actor, session_id: int) -> SessionPain:
    with database.reading() as transaction:
        session = find_session(transaction, session_id)
        score = score_of(transaction, session)
    audit.saw(database, actor, session)
    return SessionPain(score=score)


def score_session(database: Database, actor: Actor, session_id: int, form: SessionPain) -> SessionPain:
    with database.writing() as transaction:
        session = find_session(transaction, session_id)
        if session.source == "playback":
            raise ConflictError("A playback is no new walk. Give the score to the session that was played.")
        row = transaction.scalar(select(PainScore).filter_by(session_id=session.id))
        if form.score is not None:
            row = row or PainScore(session_id=session.id)
            row.score, row.scored_at = form.score, now()
            transaction.add(row)
        elif row:
            transaction.delete(row)
        audit.note(transaction, actor, "changed", session, "pain score")
    return form
