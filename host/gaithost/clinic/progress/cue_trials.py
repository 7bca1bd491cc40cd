"""What a session says of the cue, and a patient's latest cue trial."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import Text, cast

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
from gaithost.clinic.records.sessions import sessions_with_summaries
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


def latest_trial(transaction: Transaction, patient: Patient, sessions: Sequence[Session]) -> LatestTrial | None:
    """Among the patient's sessions, oldest first. One that was stopped too early does not hide the trial before it."""
    for session in reversed(sessions):
        answer = answer_of(session) if session.in_progress else None
        if answer and answer.is_trial and answer.has_intervals:
            if session.simulated and has_real_walks(transaction, patient):
                continue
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
        # Reading every result of the patient would take several times as long.
        has_effect = Session.result.has(cast(StoredResult.summary, Text).contains("cue_effect"))
        trial = latest_trial(transaction, patient, sessions_with_summaries(transaction, patient, has_effect))
    audit.saw(database, actor, patient)
    return trial
