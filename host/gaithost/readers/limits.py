"""How large an input may be. A day of two nine-axis sensors at 100 Hz is 8.6 million rows and about 1.2 GB."""

import numpy as np

from gaithost.analysis.signal import longest_bridge_s
from gaithost.arrays import Floats
from gaithost.errors import InputError
from gaithost.recording import Recording

MOST_FILE_BYTES = 4_000_000_000
MOST_ROWS = 50_000_000
MOST_VALUES = 200_000_000
MOST_LINE_CHARACTERS = 200_000
MOST_UNPACKED_BYTES = 1_000_000_000
MOST_SHEET_CELLS = 15_000_000
MOST_SESSIONS = 10_000
_LONGEST_DAYS = 366
_SLOWEST_USEFUL_HZ = 5
_LONGEST_SLOW_S = 3 * 3600

# Samples pack about tenfold; only filler packs a hundredfold.
_MOST_PACKING = 100
_HARMLESS_BYTES = 20_000_000


def check_file_size(size: int) -> None:
    if size > MOST_FILE_BYTES:
        raise InputError(
            f"The file is too large: {size / 1e9:.1f} GB, and the limit is {MOST_FILE_BYTES / 1e9:g} GB. Split it."
        )


def check_unpacked_size(packed: int, unpacked: int) -> None:
    limit = min(MOST_UNPACKED_BYTES, max(_HARMLESS_BYTES, _MOST_PACKING * packed))
    if unpacked > limit:
        raise InputError(
            f"The file is too large: it unpacks to {unpacked / 1e6:,.0f} MB, and the limit for one of its size is "
            f"{limit / 1e6:,.0f} MB. Save the samples as CSV."
        )


def check_span(time_s: Floats) -> None:
    """The analysis fills the time between samples, so a few rows that claim a long time could take all memory."""
    if time_s[-1] < _LONGEST_SLOW_S:
        return
    rate_hz = Recording("", time_s, {}).rate_hz or 1.0
    steps_s = np.diff(time_s)
    filled_s = steps_s.sum(where=steps_s <= longest_bridge_s(rate_hz))
    if filled_s > max(_LONGEST_SLOW_S, len(time_s) / _SLOWEST_USEFUL_HZ):
        raise InputError(
            f"The sample rate would be {rate_hz:.2g} Hz, which is far too low to show steps. "
            "Check the rate, or the unit of the time."
        )
    if time_s[-1] > _LONGEST_DAYS * 86_400:
        raise InputError("The file's times span more than a year. Check its time column, or split it.")
