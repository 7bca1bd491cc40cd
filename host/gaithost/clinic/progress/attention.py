"""Who needs a look: who is slipping, who has a device overdue, and whose sessions wait."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Literal

from sqlalchemy import bindparam, func, orm, select, tuple_, union_all

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import (
    BINNED_PATIENTS,
    AuditEntry,
    Device,
    Loan,
    Patient,
    Session,
    StoredResult,
    WalkingTest,
    now,
)
from gaithost.clinic.fields import NamedPatient, View
from gaithost.clinic.progress.history import History, history_of
from gaithost.clinic.progress.summary import change_words, day_words
from gaithost.clinic.records.sessions import visible_sessions
from gaithost.clinic.records.wearers import wearer_of
from gaithost.clinic.wording import counted
from gaithost.outcomes.change import Change, Reading, latest_changes
from gaithost.outcomes.walking_tests import PROTOCOLS

Kind = Literal["slipping", "overdue", "waiting"]
_RECENT = timedelta(days=60)
_MOST_PATIENTS = 50
"""Judging a patient reads all their results, so only those seen last are judged."""
_MOST_WAITING = 50
_LONGEST_UNREAD = timedelta(days=21)
"""The usual loan of two weeks, and a week's grace."""

# Whoever changes the records, on any laptop, leaves an entry in the audit log or stores a new result.
_IS_CHANGE = AuditEntry.action != "saw"
_LAST_CHANGE = select(
    select(AuditEntry.at).where(_IS_CHANGE).order_by(AuditEntry.id.desc()).limit(1).scalar_subquery(),
    select(AuditEntry.id).where(_IS_CHANGE).order_by(AuditEntry.id.desc()).limit(1).scalar_subquery(),
    select(StoredResult.computed_at).order_by(StoredResult.id.desc()).limit(1).scalar_subquery(),
)
_LAST_CHANGE_OF_EACH = select(
    Patient.id,
    Patient.pseudonym,
    select(func.max(AuditEntry.id)).where(AuditEntry.patient_id == Patient.id, _IS_CHANGE).scalar_subquery(),
    select(func.max(StoredResult.computed_at)).join(Session).where(Session.patient_id == Patient.id).scalar_subquery(),
)
_NEWEST_SESSIONS = visible_sessions().order_by(Session.id.desc()).limit(_MOST_WAITING)
_ENDED = orm.aliased(Loan)
_LAST_ENDS = (
    select(_ENDED.device_id, func.max(_ENDED.ends_at))
    .where(_ENDED.ends_at.between(bindparam("since"), bindparam("now")))
    .group_by(_ENDED.device_id)
)
_MAY_BE_OVERDUE = (
    select(
        *(getattr(Patient, name) for name in NamedPatient.model_fields),
        *(Loan.starts_at, Loan.ends_at, Device.name.label("device"), Device.seen_at, Device.downloaded_at),
    )
    .select_from(Loan)
    .join(Patient)
    .join(Device)
    .where(
        Loan.patient_id.not_in(BINNED_PATIENTS),
        Device.deleted_at.is_(None),
        Device.board_id.is_not(None),
        ~Loan.is_given_back,
    )
    # Once a later loan has ended too, the device cannot still be with the patient before.
    .where(Loan.ends_at.is_(None) | tuple_(Loan.device_id, Loan.ends_at).in_(_LAST_ENDS))
    .order_by(Loan.id)
)


class Attention(View):
    patient: NamedPatient
    kind: Kind
    text: str


@dataclass(frozen=True)
class _Survey:
    """What is slow to find in a large clinic. It holds no name, which must not outlive an erasure."""

    state: tuple[object, ...] = ()
    """The day and the last change of the records. The survey holds for as long as these stay the same."""
    losses: dict[tuple[int, tuple[object, ...]], str | None] = field(default_factory=dict)
    """By a patient's id and the state of their own records."""
    undated: list[int] = field(default_factory=list)
    """The patient's id for each session that has no date."""


_last_survey = _Survey()


def list_attention(database: Database, actor: Actor) -> list[Attention]:
    global _last_survey
    with database.reading() as transaction:
        _last_survey = survey = _surveyed(transaction, _last_survey)
        unnamed = transaction.scalars(_NEWEST_SESSIONS.where(Session.patient_id.is_(None))).all()
        found = [
            *(
                _attention(find(transaction, Patient, patient_id), "slipping", loss)
                for (patient_id, _), loss in survey.losses.items()
                if loss
            ),
            *_overdue(transaction),
            *_waiting(
                "Probably theirs, and waiting to be confirmed",
                (wearer_of(transaction, each).likely for each in unnamed),
            ),
            *_waiting("Waiting for a date", (find(transaction, Patient, each) for each in survey.undated)),
        ]
    audit.saw(database, actor, "patients")
    return found


def _attention(patient: object, kind: Kind, text: str) -> Attention:
    return Attention(patient=NamedPatient.model_validate(patient), kind=kind, text=text)


def _surveyed(transaction: Transaction, earlier: _Survey) -> _Survey:
    """After a change, only the patients whom it touched are judged again."""
    today = date.today()
    state = (today, *transaction.execute(_LAST_CHANGE).one())
    if state == earlier.state:
        return earlier
    since, losses = datetime.combine(today - _RECENT, time()).astimezone(), {}
    seen = _LAST_CHANGE_OF_EACH.where(Patient.id.in_(_seen_last(transaction, since))).order_by(Patient.search_name)
    for patient_id, *changes in transaction.execute(seen).all():
        key = patient_id, (today, *changes)
        if key in earlier.losses:
            losses[key] = earlier.losses[key]
        else:
            losses[key] = _first_loss(history_of(transaction, find(transaction, Patient, patient_id)), since)
    undated = transaction.scalars(
        _NEWEST_SESSIONS.where(Session.started_at.is_(None), Session.patient_id.is_not(None), Session.in_progress)
    )
    return _Survey(state, losses, [session.patient_id for session in undated])


def _seen_last(transaction: Transaction, since: datetime) -> list[int]:
    visits = union_all(
        *(
            select(table.patient_id, at.label("at")).where(at > since, table.deleted_at.is_(None))
            for table, at in ((Session, Session.dated_at), (WalkingTest, WalkingTest.performed_at))
        )
    ).subquery()
    seen = select(Patient.id).join(visits, visits.c.patient_id == Patient.id).where(Patient.deleted_at.is_(None))
    return list(
        transaction.scalars(seen.group_by(Patient.id).order_by(func.max(visits.c.at).desc()).limit(_MOST_PATIENTS))
    )


def _first_loss(history: History, since: datetime) -> str | None:
    """The first test or speed with a loss beyond its error, since the last visit or since the baseline."""
    lines: dict[tuple[str, str, str], list[Reading]] = {}
    for test, reading in history.tests:
        lines.setdefault((test.kind, "", reading.conditions.kind_of_walk), []).append(reading)
    for walk in history.walks:
        if walk.session.started_at and walk.value("speed_m_s") is not None:
            key = ("speed_m_s", walk.session.instrument, walk.conditions.kind_of_walk)
            lines.setdefault(key, []).append(walk.reading("speed_m_s"))
    for (name, _, kind_of_walk), readings in lines.items():
        label, unit = (PROTOCOLS[name].title, PROTOCOLS[name].unit) if name in PROTOCOLS else ("Speed", "m/s")
        changes = latest_changes(history.measure(name, unit), readings, history.patient.baseline_on)
        if readings[-1].conditions.setting == "home":
            changes = Change(), changes[1]  # One day at home against the one before is mostly chance.
        loss = next((change for change in changes if change.direction == "loss"), None)
        if loss and readings[-1].at > since:
            return f"{label} {kind_of_walk}: {change_words(loss, unit)}."
    return None


def _overdue(transaction: Transaction) -> Iterator[Attention]:
    for loan in transaction.execute(_MAY_BE_OVERDUE, {"now": now(), "since": now() - _RECENT}):
        if loan.ends_at:
            if (loan.seen_at or loan.starts_at) < loan.ends_at - timedelta(days=1):
                yield _attention(loan, "overdue", f"{loan.device} was due back on {day_words(loan.ends_at)}.")
        elif (read_at := max(loan.starts_at, loan.downloaded_at or loan.starts_at)) < now() - _LONGEST_UNREAD:
            yield _attention(loan, "overdue", f"{loan.device} has not been downloaded since {day_words(read_at)}.")


def _waiting(why: str, patients: Iterable[Patient | None]) -> Iterator[Attention]:
    """`patients` has an entry for each session."""
    for patient, count in Counter(filter(None, patients)).items():
        yield _attention(patient, "waiting", f"{why}: {counted(count)}.")
