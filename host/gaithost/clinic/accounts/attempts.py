"""Slows guessing: after a few free attempts, each further one doubles the wait."""

from collections.abc import Mapping
from datetime import timedelta
from hashlib import sha256
from math import ceil

from sqlalchemy import delete, select

from gaithost.clinic.database.connection import Database, Transaction
from gaithost.clinic.database.tables import Attempts, now
from gaithost.clinic.errors import TooManyAttemptsError

_FIRST_WAIT_S = 5
_LONGEST_WAIT_S = 900
_FORGOTTEN_AFTER = timedelta(hours=12)


def count_attempt(database: Database, free_attempts: Mapping[str, int]) -> None:
    """Count against each key before the guess is checked, so that guesses sent together gain nothing."""
    with database.writing() as transaction:
        transaction.execute(delete(Attempts).where(Attempts.last_at < now() - _FORGOTTEN_AFTER))
        for key, free in free_attempts.items():
            row = _row(transaction, key) or Attempts(key=_hashed(key), count=0, last_at=now())
            if row.count >= free:
                wait_s = min(_FIRST_WAIT_S * 2 ** (row.count - free), _LONGEST_WAIT_S)
                left_s = wait_s - (now() - row.last_at).total_seconds()
                if left_s > 0:
                    raise TooManyAttemptsError(ceil(left_s))
            row.count, row.last_at = row.count + 1, now()
            transaction.add(row)


def forget_attempts(transaction: Transaction, key: str) -> None:
    transaction.execute(delete(Attempts).filter_by(key=_hashed(key)))


def take_back_attempt(transaction: Transaction, key: str) -> None:
    if row := _row(transaction, key):
        row.count = max(row.count - 1, 0)


def _row(transaction: Transaction, key: str) -> Attempts | None:
    return transaction.scalar(select(Attempts).filter_by(key=_hashed(key)))


def _hashed(key: str) -> str:
    """Only a hash is stored, as people do type their password where the user name belongs."""
    return sha256(key.encode(errors="replace")).hexdigest()
