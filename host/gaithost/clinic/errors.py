"""Why the records refuse a request."""

from gaithost.errors import GaithostError


class DatabaseError(GaithostError):
    """The database cannot be reached or used."""


class NotFoundError(GaithostError):
    """There is no such record, or it is in the bin."""


class ConflictError(GaithostError):
    """The request does not fit the records as they are now."""


class LoginError(GaithostError):
    """Nobody is logged in, or the credentials are wrong."""


class ForbiddenError(GaithostError):
    """The user may not do this."""


class TooManyAttemptsError(GaithostError):
    def __init__(self, wait_s: int) -> None:
        super().__init__(f"There were too many attempts. Try again in {wait_s} s.")
        self.wait_s = wait_s


class Stopped(BaseException):
    """Raised by a report of progress once the user has asked to stop. No handler may take it for a fault to retry."""
