"""A device is lent to one patient at a time, so that its sessions go to the right person."""

from datetime import datetime

from sqlalchemy import or_, select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database, Transaction, find
from gaithost.clinic.database.tables import Device, Loan, Patient, now
from gaithost.clinic.errors import ConflictError
from gaithost.clinic.fields import Form, Id, Named, NamedPatient, Time, View
from gaithost.clinic.records.wearers import newest_loans, withdraw_doubtful
from gaithost.errors import UsageError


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
    patient: NamedPatient
    starts_at: datetime
    ends_at: datetime | None
    doubted_from: datetime | None = None
    """Set by a restore that may have undone later loans. Sessions after it wait until the loan is saved again."""


def lend(database: Database, actor: Actor, form: LoanForm) -> LoanView:
    with database.writing() as transaction:
        device, patient = find(transaction, Device, form.device_id), find(transaction, Patient, form.patient_id)
        loan = Loan(device=device, patient=patient, starts_at=form.starts_at or now(), ends_at=form.ends_at)
        transaction.add(loan)
        audit.note(transaction, actor, "created", loan)
        return _checked(transaction, loan)


def change_loan(database: Database, actor: Actor, loan_id: int, form: LoanChange) -> LoanView:
    """A session that the loan gave to its patient, and no longer covers, waits again."""
    with database.writing() as transaction:
        loan = find(transaction, Loan, loan_id)
        loan.starts_at = form.starts_at or loan.starts_at
        loan.ends_at = form.given().get("ends_at", loan.ends_at)
        loan.is_given_back &= loan.ends_at is not None
        loan.doubted_from = None
        audit.note(transaction, actor, "changed", loan)
        withdraw_doubtful(transaction, actor, loan.device_id)
        return _checked(transaction, loan)


def end_loan(database: Database, actor: Actor, loan_id: int) -> LoanView:
    with database.writing() as transaction:
        loan = find(transaction, Loan, loan_id)
        loan.is_given_back |= loan.ends_at is None or loan.ends_at > now()
        loan.ends_at = min(loan.ends_at or now(), now())
        audit.note(transaction, actor, "changed", loan, "given back")
        return _checked(transaction, loan)


def cancel_loan(database: Database, actor: Actor, loan_id: int) -> None:
    with database.writing() as transaction:
        loan = find(transaction, Loan, loan_id)
        audit.note(transaction, actor, "erased", loan)
        transaction.delete(loan)
        withdraw_doubtful(transaction, actor, loan.device_id)


def list_loans(
    database: Database, actor: Actor, device_id: int | None = None, patient_id: int | None = None
) -> list[LoanView]:
    """Newest first."""
    wanted = [
        *([Loan.device_id == device_id] if device_id else []),
        *([Loan.patient_id == patient_id] if patient_id else []),
    ]
    with database.reading() as transaction:
        loans = [LoanView.model_validate(loan) for loan in transaction.scalars(newest_loans(*wanted))]
    audit.saw(database, actor, "loans")
    return loans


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
