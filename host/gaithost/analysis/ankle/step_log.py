"""What a board's own log tells: walking bouts, and use per day."""

import numpy as np

from gaithost.analysis.ankle.swings import halts
from gaithost.analysis.spans import overlapping, spans_of
from gaithost.arrays import Span
from gaithost.calendar_days import days_of
from gaithost.recording import BoardRecord, Recording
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


def daily_use(board: BoardRecord, recording: Recording) -> Table:
    """Steps and cued minutes per calendar day. With no clock set, `date` is None."""
    dates, edges_s = days_of(recording)
    on_s, off_s = np.array(board.motor).reshape(-1, 2).T
    return {
        "date": np.array([day and day.isoformat() for day in dates], dtype=object),
        "steps": 2 * np.histogram(board.events.times("HS"), edges_s)[0],
        "cued_min": np.histogram(on_s, edges_s, weights=off_s - on_s)[0] / 60,
    }
