"""How large an input may be. A day of two nine-axis sensors at 100 Hz is 8.6 million rows and about 1.2 GB."""

import numpy as np

from gaithost.arrays import Floats
from gaithost.errors import InputError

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
    step_s = np.percentile(np.diff(time_s[:: len(time_s) // 20_000 + 1]), 60) / (len(time_s) // 20_000 + 1)
    if step_s > 1 / _SLOWEST_USEFUL_HZ and step_s * len(time_s) > _LONGEST_SLOW_S:
        raise InputError(
            f"The sample rate would be {1 / step_s:.2g} Hz, which is far too low to show steps. "
            "Check the rate, or the unit of the time."
        )
    if time_s[-1] > _LONGEST_DAYS * 86_400:
        raise InputError("The file's times span more than a year. Check its time column, or split it.")
