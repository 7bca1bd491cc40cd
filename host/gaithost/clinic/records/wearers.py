"""Who had a device at a given time, by its loans."""

from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, Select, or_, select

from gaithost.clinic.database.connection import Transaction
from gaithost.clinic.database.tables import Loan, Patient, Session


def loan_covering(transaction: Transaction, device_id: int, start: datetime, end: datetime) -> Loan | None:
    """The loan that held for the whole of that time."""
    return transaction.scalar(
        newest_loans(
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
    loan = transaction.scalar(newest_loans(Loan.device_id == session.device_id, Loan.starts_at <= end).limit(1))
    return loan.patient if loan else None


def newest_loans(*wanted: ColumnElement[bool]) -> Select[Loan]:
    return select(Loan).join(Patient).where(Patient.deleted_at.is_(None), *wanted).order_by(Loan.starts_at.desc())
