"""How large an input may be. A day of two nine-axis sensors at 100 Hz is 8.6 million rows and about 1.2 GB."""

from gaithost.errors import InputError

MOST_FILE_BYTES = 4_000_000_000
MOST_ROWS = 50_000_000
MOST_LINE_CHARACTERS = 200_000
MOST_UNPACKED_BYTES = 1_000_000_000
MOST_SHEET_CELLS = 30_000_000
MOST_SESSIONS = 10_000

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
