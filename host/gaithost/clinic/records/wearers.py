"""Who wore a device during a session that nobody has put a name to. This is the only place that decides it.

A session is a borrower's if one loan covers all the time in which its steps can lie, and nobody else walked with the
device at about that time. Any other session waits for a therapist.
"""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from sqlalchemy import ColumnElement, Select, or_, select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Transaction
from gaithost.clinic.database.tables import BINNED_PATIENTS, Loan, Patient, Session, Walk

HANDOVER = timedelta(hours=1)
"""A patient may wear a board for this long before and after a guided recording or live view."""
_LONG_AGO, _NEVER = datetime(1970, 1, 2, tzinfo=UTC), datetime(9000, 1, 1, tzinfo=UTC)
Period = tuple[datetime, datetime]


@dataclass(frozen=True)
class Wearer:
    sure: Patient | None = None
    likely: Patient | None = None
    """A suggestion, for a therapist to confirm."""
    doubt: str | None = None
    """Why it is not sure."""


def wearer_of(transaction: Transaction, session: Session) -> Wearer:
    if session.device_id is None:
        return Wearer()
    period = period_of(session)
    loan, walks = loan_covering(transaction, session.device_id, *period), _walks_near(transaction, session, period)
    if session.walk_key and not session.is_placed_by_rule and session.source in ("download", "import"):
        doubt = "It is a board's own copy of a walk that is stored too. Keep only one of them."
    elif loan is None and session.started_at:
        doubt = "No loan covers all of its steps."
    elif loan is None:
        doubt = "Its time is unknown, and no loan covers all the time in which it can have been."
    elif any(walk.patient_id != loan.patient_id and _is_during(walk, loan) for walk in walks):
        doubt = "At about that time the device made a recording that was not for its borrower."
    elif loan.doubted_from and period[1] > loan.doubted_from:
        doubt = "The loan comes from a backup, and the device may have changed hands since."
    else:
        return Wearer(loan.patient, loan.patient)
    return Wearer(None, _likeliest(transaction, session, period, walks), doubt)


def place(transaction: Transaction, actor: Actor, session: Session) -> None:
    """Applies the rule again, as when a stored session gets its time. What a person has said stays."""
    if session.is_placed_by_rule and not (session.patient and session.patient.deleted_at):
        _give(transaction, actor, session, wearer_of(transaction, session).sure)


def withdraw_doubtful(transaction: Transaction, actor: Actor, device_id: int, since: datetime | None = None) -> None:
    """After a loan is corrected, or someone else turns out to have had the device: its sessions may have to wait."""
    placed = select(Session).join(Patient).where(Session.is_placed_by_rule, Patient.deleted_at.is_(None))
    recent = Session.created_at >= (since or _LONG_AGO)
    for session in transaction.scalars(placed.where(Session.device_id == device_id, recent)).all():
        if wearer_of(transaction, session).sure is not session.patient:
            _give(transaction, actor, session, None)


def worn_by_another(transaction: Transaction, session: Session, period: Period) -> bool:
    """Whether someone other than the session's patient was lent its device, or began a walk with it, in that time."""
    return any(
        transaction.scalar(
            select(table.id).where(
                table.device_id == session.device_id,
                table.patient_id != session.patient_id,
                table.starts_at < period[1],
                or_(table.ends_at.is_(None), table.ends_at > period[0]),
            )
        )
        for table in (Loan, Walk)
    )


def period_of(session: Session) -> Period:
    """When its steps can have been taken. A board is often switched on before it is lent, so only steps count."""
    if session.started_at is None:
        return session.not_before or _LONG_AGO, session.not_after or session.created_at
    first, last = _steps_of(session)
    return session.started_at + first, session.started_at + last


def loan_covering(transaction: Transaction, device_id: int, start: datetime, end: datetime) -> Loan | None:
    """The loan that held for the whole of that time."""
    return transaction.scalar(newest_loans(Loan.device_id == device_id, *covering(start, end)))


def covering(start: datetime, end: datetime) -> tuple[ColumnElement[bool], ...]:
    return Loan.starts_at <= start, or_(Loan.ends_at.is_(None), Loan.ends_at >= end)


def newest_loans(*wanted: ColumnElement[bool]) -> Select[Loan]:
    return select(Loan).where(Loan.patient_id.not_in(BINNED_PATIENTS), *wanted).order_by(Loan.starts_at.desc())


def _give(transaction: Transaction, actor: Actor, session: Session, patient: Patient | None) -> None:
    if patient is not session.patient:
        if session.patient:
            audit.note(transaction, actor, "changed", session, "waits for its patient again")
        session.patient = patient
        session.revision += 1
        if patient:
            audit.note(transaction, actor, "changed", session, "patient_id")


def _steps_of(session: Session) -> tuple[timedelta, timedelta]:
    last_s = session.duration_s if session.last_step_s is None else session.last_step_s
    longest_s = timedelta(days=366).total_seconds()  # A damaged file may claim more time than a calendar holds.
    return timedelta(seconds=min(session.first_step_s or 0, longest_s)), timedelta(seconds=min(last_s, longest_s))


def _walks_near(transaction: Transaction, session: Session, period: Period) -> list[Walk]:
    near = (Walk.starts_at <= period[1] + HANDOVER, Walk.ends_at >= period[0] - HANDOVER)
    return list(transaction.scalars(select(Walk).where(Walk.device_id == session.device_id, *near)))


def _is_during(walk: Walk, loan: Loan) -> bool:
    return walk.ends_at > loan.starts_at and walk.starts_at < (loan.ends_at or _NEVER)


def _likeliest(transaction: Transaction, session: Session, period: Period, walks: list[Walk]) -> Patient | None:
    """Who had the device for most of that time, and for long enough to take the steps. Of two equals, neither.

    Loans and walks are asked first. Only if none fits is a borrower taken to have kept it beyond the planned end.
    """
    claims = [(walk.patient, (walk.starts_at - HANDOVER, walk.ends_at + HANDOVER)) for walk in walks if walk.patient]
    if own := next((walk.patient for walk in walks if walk.key == session.walk_key), None):
        return None if own.deleted_at else own
    overdue, next_start = [], _NEVER
    earlier = select(Loan).where(Loan.device_id == session.device_id, Loan.starts_at <= period[1])
    for loan in transaction.scalars(earlier.order_by(Loan.starts_at.desc())):
        claims.append((loan.patient, (loan.starts_at, loan.ends_at or _NEVER)))
        if loan.ends_at and not loan.is_given_back:
            overdue.append((loan.patient, (loan.starts_at, next_start)))
        next_start = loan.starts_at
    first, last = _steps_of(session)
    needed = timedelta() if session.started_at else last - first
    for kind in (claims, overdue):
        held = [(min(end, period[1]) - max(start, period[0]), patient) for patient, (start, end) in kind]
        if possible := [(time, patient) for time, patient in held if time >= needed]:
            longest = max(time for time, _ in possible)
            patient, *equals = {patient for time, patient in possible if time == longest}
            return None if equals or patient.deleted_at else patient
    return None
