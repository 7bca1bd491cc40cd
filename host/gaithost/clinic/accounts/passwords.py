"""Argon2id hashes, and the rules for a new password."""

import threading
import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

SHORTEST = 10
LONGEST = 200
_OBVIOUS = ("password", "gaithost", "qwertyuiop", "01234567890", "abcdefghijkl")
_hasher = PasswordHasher()
# Each hash takes 64 MB, so a crowd at the login page has to queue.
_at_once = threading.BoundedSemaphore(2)


def acceptable(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        raise ValueError(f"A password has {SHORTEST} to {LONGEST} characters. A few words make a good one.")
    plain = password.casefold()
    if len(set(plain)) < 5 or any(plain in word or plain.rstrip("0123456789!") == word for word in _OBVIOUS):
        raise ValueError("This password is too easy to guess. A few words make a good one.")
    return password


def hashed(password: str) -> str:
    with _at_once:
        return _hasher.hash(_as_typed_anywhere(password))


def matches(password_hash: str | None, password: str) -> bool:
    """Takes as long for an account that does not exist, whose hash is None."""
    compared = password_hash or _decoy_hash()
    try:
        with _at_once:
            return _hasher.verify(compared, _as_typed_anywhere(password)) and password_hash is not None
    except (VerificationError, InvalidHashError):
        return False


@cache
def _decoy_hash() -> str:
    return hashed("")


def _as_typed_anywhere(password: str) -> bytes:
    return unicodedata.normalize("NFKC", password).encode(errors="replace")
