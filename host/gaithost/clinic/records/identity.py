"""Whether two recordings are the same session: by their content, or as one board's log at two moments."""

from hashlib import sha256

import numpy as np

from gaithost.clinic.database.recording_bytes import arrays_of
from gaithost.recording import Recording


def board_of(recording: Recording) -> tuple[str, int] | None:
    """The id of the board that logged this, and its number for the session."""
    board_id, number = recording.settings.get("board_id"), recording.settings.get("session")
    return (str(board_id), number) if recording.board and board_id and isinstance(number, int) else None


def origin_of(recording: Recording) -> str | None:
    board = board_of(recording)
    return board and f"{recording.instrument}/{board[0]}/{board[1]}"


def fingerprint_of(recording: Recording, is_playback: bool = False) -> str:
    """The same for the same samples, whatever the file was called and however it was saved.

    A playback has its original's samples, and is told from that and from other playbacks by when it was played.
    """
    origin = f"played {recording.started_at}" if is_playback else origin_of(recording)
    digest = sha256(f"{recording.instrument} {origin} {recording.duration_s:.3f}".encode())
    for name, array in sorted(arrays_of(recording).items()):
        digest.update(name.encode())
        if array.dtype.kind in "fiub":
            digest.update((np.nan_to_num(array.astype("<f8").round(4), nan=-1e300) + 0.0).tobytes())
        else:
            digest.update(" ".join(array.tolist()).encode())
    return digest.hexdigest()


def continues(earlier: Recording, later: Recording) -> bool:
    """Whether `later` holds all of `earlier`. A board that was wiped uses its session numbers again."""
    if earlier.board is None or later.board is None or later.duration_s < earlier.duration_s:
        return False
    if earlier.started_at and later.started_at and abs((earlier.started_at - later.started_at).total_seconds()) > 600:
        return False
    count = len(earlier.time_s)
    return (
        bool(np.isin(earlier.board.events.time_s.round(3), later.board.events.time_s.round(3)).all())
        and count <= len(later.time_s)
        and all(
            name in later.channels and np.array_equal(values, later.channels[name][:count], equal_nan=True)
            for name, values in earlier.channels.items()
            if count
        )
    )
