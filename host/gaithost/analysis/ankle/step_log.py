"""What a board's own log tells: walking bouts, and use per day."""

from datetime import datetime, time, timedelta

import numpy as np

from gaithost.analysis.ankle.swings import halts
from gaithost.analysis.spans import overlapping, spans_of
from gaithost.arrays import Floats, Span
from gaithost.recording import BoardRecord
from gaithost.result import Table


def logged_bouts(board: BoardRecord) -> tuple[Span, ...]:
    """Runs of heel strikes with no halt and no gap in the log between them."""
    strikes_s = board.events.times("HS")
    if not len(strikes_s):
        return ()
    breaks = halts(np.diff(strikes_s)) | overlapping(strikes_s[:-1], strikes_s[1:], board.gaps)
    starts_s, ends_s = strikes_s[np.append(True, breaks)], strikes_s[np.append(breaks, True)]
    # A bout begins with the swing before its first heel strike.
    peaks_s = np.append(-np.inf, board.events.times("MS"))
    lead_s = starts_s - peaks_s[np.searchsorted(peaks_s, starts_s) - 1]
    starts_s = np.maximum(starts_s - np.where(lead_s < 1, 2 * lead_s, 0), np.append(0, ends_s[:-1] + 1e-3))
    return spans_of(starts_s, ends_s)


def day_edges_s(duration_s: float, started_at: datetime | None) -> Floats:
    """The midnights around a session's days. With no clock set, a day is 24 hours of wear."""
    started_at = _local(started_at)
    since_midnight_s = (
        (started_at - datetime.combine(started_at, time(), started_at.tzinfo)).total_seconds() if started_at else 0
    )
    count = int((since_midnight_s + duration_s) // 86_400) + 1
    return 86_400.0 * np.arange(count + 1) - since_midnight_s


def _local(started_at: datetime | None) -> datetime | None:
    return started_at.astimezone() if started_at and started_at.utcoffset() == timedelta(0) else started_at


def daily_use(board: BoardRecord, started_at: datetime | None) -> Table:
    """Steps and cued minutes per calendar day. With no clock set, `date` is None."""
    edges_s, started_at = day_edges_s(board.duration_s, started_at), _local(started_at)
    count = len(edges_s) - 1
    on_s, off_s = np.array(board.motor).reshape(-1, 2).T
    dates = [(started_at.date() + timedelta(days=day)).isoformat() if started_at else None for day in range(count)]
    return {
        "date": np.array(dates, dtype=object),
        "steps": 2 * np.histogram(board.events.times("HS"), edges_s)[0],
        "cued_min": np.histogram(on_s, edges_s, weights=off_s - on_s)[0] / 60,
    }
