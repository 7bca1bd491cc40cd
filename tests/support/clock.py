"""The clinic's clock in a test's hands."""

from datetime import UTC, datetime, timedelta

from gaithost.clinic.database import tables


class Clock:
    """It stands still but for `advance`, and a microsecond each time it is read."""

    def __init__(self, monkeypatch, at=datetime(2026, 1, 5, 12, tzinfo=UTC)):
        self.at = at
        monkeypatch.setattr(tables, "datetime", self)

    def now(self, _zone=None):
        self.advance(timedelta(microseconds=1))
        return self.at

    def advance(self, time):
        self.at += time
