"""For how much of a day a device counted a patient's steps. Of any other time, nothing is known."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from math import inf

from sqlalchemy import select

from gaithost.analysis.spans import clipped, total_s, united
from gaithost.arrays import Span
from gaithost.clinic.database.connection import Transaction
from gaithost.clinic.database.tables import Loan, Session
from gaithost.clinic.records.wearers import period_of

Loans = Sequence[tuple[int, Span]]
"""The device of each of a patient's loans, and its start and end as Unix times."""
_DAYTIME_H = (8, 20)
_MOST_MISSING_S = 3600
"""A restart or a live view leaves a short hole in a day's logs, which costs few steps."""


def loans_of(transaction: Transaction, sessions: Sequence[Session]) -> Loans:
    """The sessions are one patient's."""
    if not any(session.device_id for session in sessions):
        return []
    theirs = select(Loan.device_id, Loan.starts_at, Loan.ends_at).filter_by(patient_id=sessions[0].patient_id)
    return [
        (device_id, (start.timestamp(), end.timestamp() if end else inf))
        for device_id, start, end in transaction.execute(theirs)
    ]


def logged_spans(session: Session, loans: Loans) -> list[Span]:
    """As Unix times, and without what the analysis left out or the log lacks."""
    if session.started_at is None:
        return []
    start_s, options = session.started_at.timestamp(), session.result.options
    spans = clipped([(0, session.duration_s)], options.get("span", (0, inf)))
    for from_s, to_s in (*options.get("exclude", ()), *session.result.summary.get("long_gaps", ())):
        spans = clipped(spans, (-inf, from_s)) + clipped(spans, (to_s, inf))
    logged = [(start_s + from_s, start_s + to_s) for from_s, to_s in spans]
    # A device logs on the clinic's shelf too, before it is lent and after it is given back.
    if lent := clipped((span for device_id, span in loans if device_id == session.device_id), _span_of(session)):
        first_step, last_step = period_of(session)
        held = united([*lent, (first_step.timestamp(), last_step.timestamp())])
        return [part for span in held for part in clipped(logged, span)]
    return logged


def logged_s(spans: Iterable[Span], day: date, hours: tuple[int, int] = (0, 24)) -> float:
    start, end = (datetime.combine(day, time()) + timedelta(hours=hour) for hour in hours)
    return total_s(clipped(united(spans), (start.timestamp(), end.timestamp())))


def is_whole_day(spans: Iterable[Span], day: date) -> bool:
    """Only the daytime has to be logged, as some patients switch the device off for the night."""
    return logged_s(spans, day, _DAYTIME_H) >= 3600 * (_DAYTIME_H[1] - _DAYTIME_H[0]) - _MOST_MISSING_S


def _span_of(session: Session) -> Span:
    start_s = session.dated_at.timestamp()
    return start_s, start_s + session.duration_s
