"""What a session says of the cue, and a patient's latest cue trial."""

from datetime import datetime

from sqlalchemy import orm

from gaithost.analysis.cue.blocks import MACHINE_SPEED
from gaithost.analysis.cue.effect import UNKNOWN
from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import Patient, Session, StoredResult
from gaithost.clinic.fields import View
from gaithost.clinic.progress.pain import has_real_walks
from gaithost.clinic.records.figures import figures_of
from gaithost.clinic.records.results import find_session
from gaithost.clinic.records.sessions import IS_OWN_WALK, visible_sessions
from gaithost.reports.cue_answer import Answer, cue_answer
from gaithost.reports.summary import is_set_by_machine

_SIMULATED = "This trial is simulated: no real patient walked."


class LatestTrial(View):
    session_id: int
    started_at: datetime | None
    simulated: bool
    level_pct: float
    sentences: list[str]
    """The answer first, then what it rests on, and the cautions that belong with it."""


def answer_of(session: Session) -> Answer | None:
    """A day at home on which the battery ran out has both kinds of walking too, and nothing to say of them."""
    summary = session.result.summary
    if "cue_effect" in summary and is_set_by_machine(figures_of(session).get("speed_m_s", {})):
        unjudged = {"speed_m_s": {**UNKNOWN, "reason": MACHINE_SPEED}}
        summary = {**summary, "cue_effect": summary["cue_effect"] | unjudged}
    answer = cue_answer(summary)
    if answer and session.source == "download" and not (answer.is_trial or answer.has_intervals):
        return None
    return answer


def get_answer(database: Database, actor: Actor, session_id: int) -> Answer | None:
    with database.reading() as transaction:
        session = find_session(transaction, session_id)
        answer = answer_of(session)
    audit.saw(database, actor, session)
    return answer


def latest_trial(transaction: Transaction, patient: Patient) -> LatestTrial | None:
    """A trial that was stopped too early to tell anything does not hide the one before it."""
    theirs = visible_sessions().where(Session.patient_id == patient.id, Session.in_progress, IS_OWN_WALK)
    if has_real_walks(transaction, patient):
        theirs = theirs.where(Session.simulated.is_(False))
    newest = theirs.where(Session.instrument.in_(("ankle", "legs"))).order_by(
        Session.dated_at.desc(), Session.id.desc()
    )
    summaries = orm.defaultload(Session.result).undefer(StoredResult.summary)
    for session in transaction.scalars(newest.options(summaries)).all():
        if (answer := answer_of(session)) and answer.is_trial and answer.has_intervals:
            sentences = [*answer.sentences, *[_SIMULATED] * session.simulated]
            return LatestTrial(
                session_id=session.id,
                started_at=session.started_at,
                simulated=session.simulated,
                level_pct=max(block["cue_pct"] for block in session.result.summary["cue_blocks"]),
                sentences=sentences,
            )
    return None


def get_latest_trial(database: Database, actor: Actor, patient_id: int) -> LatestTrial | None:
    with database.reading() as transaction:
        patient = find(transaction, Patient, patient_id)
        trial = latest_trial(transaction, patient)
    audit.saw(database, actor, patient)
    return trial
