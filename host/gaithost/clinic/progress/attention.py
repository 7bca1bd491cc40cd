"""Who needs a look: who is slipping, who has a device overdue, and whose sessions wait."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Literal

from sqlalchemy import func, select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction
from gaithost.clinic.database.tables import AuditEntry, Loan, Patient, Session, StoredResult, WalkingTest, now
from gaithost.clinic.fields import NamedPatient, View
from gaithost.clinic.progress.history import History, history_of
from gaithost.clinic.progress.summary import change_words, day_words
from gaithost.clinic.records.sessions import visible_sessions
from gaithost.clinic.records.wearers import wearer_of
from gaithost.outcomes.change import Change, Reading, latest_changes
from gaithost.outcomes.walking_tests import PROTOCOLS

_RECENT = timedelta(days=60)
_MOST_PATIENTS = 50
"""Judging a patient reads all their results, so only those seen last are judged."""
_MOST_WAITING = 50
_LONGEST_UNREAD = timedelta(days=21)
"""The usual loan of two weeks, and a week's grace."""
_judged: dict[tuple[object, ...], str | None] = {}


class Attention(View):
    patient: NamedPatient
    kind: Literal["slipping", "overdue", "waiting"]
    text: str


def list_attention(database: Database, actor: Actor) -> list[Attention]:
    with database.reading() as transaction:
        found = list(_slipping(transaction, _seen_last(transaction)))
        found += [*_overdue(transaction), *_waiting(transaction)]
    audit.saw(database, actor, "patients")
    return found


def _attention(patient: Patient, kind: Literal["slipping", "overdue", "waiting"], text: str) -> Attention:
    return Attention(patient=NamedPatient.model_validate(patient), kind=kind, text=text)


def _seen_last(transaction: Transaction) -> list[Patient]:
    visits: list[tuple[datetime, int | None]] = []
    for table, at in ((Session, Session.dated_at), (WalkingTest, WalkingTest.performed_at)):
        recent = select(at, table.patient_id).where(at > now() - _RECENT, table.patient_id.is_not(None))
        visits += [(then, who) for then, who in transaction.execute(recent.order_by(at.desc()).limit(2000))]
    ids = list(dict.fromkeys(patient_id for _, patient_id in sorted(visits, key=lambda visit: visit[0], reverse=True)))[
        :_MOST_PATIENTS
    ]
    return list(
        transaction.scalars(
            select(Patient).where(Patient.id.in_(ids), Patient.deleted_at.is_(None)).order_by(Patient.search_name)
        )
    )


def _slipping(transaction: Transaction, patients: list[Patient]) -> Iterator[Attention]:
    """A patient is judged again only once something of theirs has changed, which the audit log or a result shows."""
    global _judged
    ids = [patient.id for patient in patients]
    logged = select(AuditEntry.patient_id, func.max(AuditEntry.id)).where(AuditEntry.action != "saw")
    analysed = select(Session.patient_id, func.max(StoredResult.computed_at)).join(Session.result)
    changes: list[dict[int | None, object]] = [
        dict(transaction.execute(chosen.where(column.in_(ids)).group_by(column)).all())
        for chosen, column in ((logged, AuditEntry.patient_id), (analysed, Session.patient_id))
    ]
    earlier, judged = _judged, {}
    for patient in patients:
        state = (patient.pseudonym, date.today(), *(each.get(patient.id) for each in changes))
        judged[state] = earlier[state] if state in earlier else _first_loss(history_of(transaction, patient))
        if text := judged[state]:
            yield _attention(patient, "slipping", text)
    _judged = judged


def _first_loss(history: History) -> str | None:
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
        if loss and readings[-1].at > now() - _RECENT:
            return f"{label} {kind_of_walk}: {change_words(loss, unit)}."
    return None


def _overdue(transaction: Transaction) -> Iterator[Attention]:
    out = select(Loan).where(~Loan.is_given_back, Loan.starts_at < now())
    for loan in transaction.scalars(out.where(Loan.ends_at.is_(None) | (Loan.ends_at > now() - _RECENT))):
        device = loan.device
        if loan.patient.deleted_at or device.deleted_at or not device.board_id:
            continue
        read_at = max(loan.starts_at, device.downloaded_at or loan.starts_at)
        if loan.ends_at and loan.ends_at < now():
            if (device.seen_at or loan.starts_at) < loan.ends_at - timedelta(days=1):
                yield _attention(loan.patient, "overdue", f"{device.name} was due back on {day_words(loan.ends_at)}.")
        elif not loan.ends_at and read_at < now() - _LONGEST_UNREAD:
            yield _attention(
                loan.patient, "overdue", f"{device.name} has not been downloaded since {day_words(read_at)}."
            )


def _waiting(transaction: Transaction) -> Iterator[Attention]:
    newest = visible_sessions().order_by(Session.id.desc()).limit(_MOST_WAITING)
    unnamed = transaction.scalars(newest.where(Session.patient_id.is_(None))).all()
    undated = transaction.scalars(
        newest.where(Session.patient_id.is_not(None), Session.started_at.is_(None), Session.in_progress)
    ).all()
    for what, patients in (
        ("Probably theirs, and waiting to be confirmed", [wearer_of(transaction, each).likely for each in unnamed]),
        ("Waiting for a date", [each.patient for each in undated]),
    ):
        for patient, count in Counter(filter(None, patients)).items():
            yield _attention(patient, "waiting", f"{what}: {count} session{'s' * (count > 1)}.")
