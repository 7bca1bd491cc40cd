"""What a board's own log tells: walking bouts, and use per day."""

import numpy as np

from gaithost.analysis.ankle.stairs import FEWEST_STAIR_STRIDES
from gaithost.analysis.ankle.swings import halts
from gaithost.analysis.signal import nearest
from gaithost.analysis.spans import overlapping, runs, spans_of
from gaithost.arrays import Span
from gaithost.calendar_days import days_of
from gaithost.recording import BoardRecord, Recording
from gaithost.result import Table

SAME_LANDING_S = 0.2
"""A logged row belongs to a heel strike that lies this close."""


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


def logged_stairs(board: BoardRecord, sign: int) -> tuple[Span, ...]:
    """The flights that go up (`sign` 1) or down (-1). The board logs the landing of each steep stride."""
    table, strikes_s = board.tables.get("stairs"), board.events.times("HS")
    if not table or len(strikes_s) < 2:
        return ()
    landed_s = table["time_s"][sign * table["rise_m"] > 0]
    ends = nearest(strikes_s, landed_s)
    steep = np.zeros(len(strikes_s), dtype=bool)
    steep[ends[np.abs(strikes_s[ends] - landed_s) < SAME_LANDING_S]] = True
    first, stop = runs(steep[1:])
    flight = stop - first >= FEWEST_STAIR_STRIDES
    return spans_of(strikes_s[first[flight]], strikes_s[stop[flight]])


def daily_use(board: BoardRecord, recording: Recording) -> Table:
    """Steps and cued minutes per calendar day. With no clock set, `date` is None."""
    dates, edges_s = days_of(recording)
    on_s, off_s = np.array(board.motor).reshape(-1, 2).T
    return {
        "date": np.array([day and day.isoformat() for day in dates], dtype=object),
        "steps": 2 * np.histogram(board.events.times("HS"), edges_s)[0],
        "cued_min": np.histogram(on_s, edges_s, weights=off_s - on_s)[0] / 60,
    }
