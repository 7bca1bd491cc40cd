"""A device is lent to one patient at a time, so that its sessions go to the right person."""

from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, Select, or_, select

from gaithost.errors import UsageError
from gaithost.records import audit
from gaithost.records.audit import Actor
from gaithost.records.database import Database, Transaction, find
from gaithost.records.errors import ConflictError
from gaithost.records.fields import Form, Id, Named, Time, View
from gaithost.records.tables import Device, Loan, Patient, Session, now


class LoanChange(Form):
    starts_at: Time | None = None
    ends_at: Time | None = None
    """Null until the device is given back."""


class LoanForm(LoanChange):
    """The loan starts now unless told otherwise."""

    device_id: Id
    patient_id: Id


class LoanView(View):
    id: int
    device: Named
    patient: Named
    starts_at: datetime
    ends_at: datetime | None


def lend(database: Database, actor: Actor, form: LoanForm) -> LoanView:
    with database.writing() as transaction:
        device, patient = find(transaction, Device, form.device_id), find(transaction, Patient, form.patient_id)
        loan = Loan(device=device, patient=patient, starts_at=form.starts_at or now(), ends_at=form.ends_at)
        transaction.add(loan)
        audit.note(transaction, actor, "created", loan)
        return _checked(transaction, loan)


def change_loan(database: Database, actor: Actor, loan_id: int, form: LoanChange) -> LoanView:
    """Sessions that have a patient keep that patient."""
    with database.writing() as transaction:
        loan = find(transaction, Loan, loan_id)
        loan.starts_at = form.starts_at or loan.starts_at
        loan.ends_at = form.given().get("ends_at", loan.ends_at)
        audit.note(transaction, actor, "changed", loan)
        return _checked(transaction, loan)


def end_loan(database: Database, actor: Actor, loan_id: int) -> LoanView:
    with database.writing() as transaction:
        loan = find(transaction, Loan, loan_id)
        loan.ends_at = min(loan.ends_at or now(), now())
        audit.note(transaction, actor, "changed", loan, "given back")
        return _checked(transaction, loan)


def cancel_loan(database: Database, actor: Actor, loan_id: int) -> None:
    with database.writing() as transaction:
        loan = find(transaction, Loan, loan_id)
        audit.note(transaction, actor, "erased", loan)
        transaction.delete(loan)


def list_loans(
    database: Database, actor: Actor, device_id: int | None = None, patient_id: int | None = None
) -> list[LoanView]:
    """Newest first."""
    wanted = [
        *([Loan.device_id == device_id] if device_id else []),
        *([Loan.patient_id == patient_id] if patient_id else []),
    ]
    with database.reading() as transaction:
        loans = [LoanView.model_validate(loan) for loan in transaction.scalars(_newest_loans(*wanted))]
    audit.saw(database, actor, "loans")
    return loans


def loan_covering(transaction: Transaction, device_id: int, start: datetime, end: datetime) -> Loan | None:
    """The loan that held for the whole of that time."""
    return transaction.scalar(
        _newest_loans(
            Loan.device_id == device_id, Loan.starts_at <= start, or_(Loan.ends_at.is_(None), Loan.ends_at >= end)
        )
    )


def lent_to_another(transaction: Transaction, session: Session, start: datetime, end: datetime) -> bool:
    """Whether someone other than the session's patient had its device at any moment of that time."""
    others = (Loan.device_id == session.device_id, Loan.patient_id != session.patient_id)
    then = (Loan.starts_at < end, or_(Loan.ends_at.is_(None), Loan.ends_at > start))
    return transaction.scalar(select(Loan.id).where(*others, *then).limit(1)) is not None


def likely_patient(transaction: Transaction, session: Session) -> Patient | None:
    """The last to be lent the device before the session ended: a suggestion, for the therapist to confirm."""
    end = session.started_at + timedelta(seconds=session.duration_s) if session.started_at else session.created_at
    loan = transaction.scalar(_newest_loans(Loan.device_id == session.device_id, Loan.starts_at <= end).limit(1))
    return loan.patient if loan else None


def _newest_loans(*wanted: ColumnElement[bool]) -> Select[Loan]:
    return select(Loan).join(Patient).where(Patient.deleted_at.is_(None), *wanted).order_by(Loan.starts_at.desc())


def _checked(transaction: Transaction, loan: Loan) -> LoanView:
    if loan.ends_at and loan.ends_at <= loan.starts_at:
        raise UsageError("A loan must end after it starts.")
    clash = transaction.scalar(
        select(Loan).where(
            Loan.device_id == loan.device_id,
            Loan.id != loan.id,
            or_(Loan.ends_at.is_(None), Loan.ends_at > loan.starts_at),
            *([Loan.starts_at < loan.ends_at] if loan.ends_at else []),
        )
    )
    if clash:
        raise ConflictError(f"{loan.device.name} is lent to {clash.patient.name} at that time. End that loan first.")
    return LoanView.model_validate(loan)
