"""The service that a board offers, and the name that it advertises."""

SERVICE = "9f3b0001-6c1d-4e7a-8b52-a4d70c5e91f6"
TO_BOARD = "9f3b0002-6c1d-4e7a-8b52-a4d70c5e91f6"
FROM_BOARD = "9f3b0003-6c1d-4e7a-8b52-a4d70c5e91f6"
RECEIPTS = "9f3b0004-6c1d-4e7a-8b52-a4d70c5e91f6"

SMALLEST_MTU = 23
LARGEST_MTU = 247
ATT_HEADER_BYTES = 3


def advertised_name(instrument: str, board_id: str) -> str:
    return instrument + "-" + board_id


def split_name(name: str) -> tuple[str, str]:
    """The instrument and the board's id; the instrument is empty if this is no board's name."""
    instrument, dash, board_id = name.partition("-")
    return (instrument, board_id) if dash and board_id else ("", "")
