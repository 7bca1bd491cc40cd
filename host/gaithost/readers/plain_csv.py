"""Writes a Recording's samples as the plain CSV that every reader of this project takes."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gaithost.cue_log import logged_cue, with_cue_channels
from gaithost.errors import InputError
from gaithost.recording import Recording

_ROWS_AT_ONCE = 20_000


def csv_bytes(recording: Recording) -> bytes:
    return b"".join(csv_pieces(recording))


def write_csv(recording: Recording, path: Path) -> None:
    pieces = csv_pieces(recording)
    header = next(pieces)  # Before the file is opened, so that a refusal overwrites nothing.
    with path.open("wb") as file:
        file.write(header)
        file.writelines(pieces)


def csv_pieces(recording: Recording) -> Iterator[bytes]:
    if not len(recording.time_s):
        raise InputError("This recording holds no raw samples to write as CSV.")
    recording = with_cue_channels(recording, logged_cue(recording))
    # The mark is a column and not a comment, so that it survives a spreadsheet and upsets no numeric reader.
    names = ["time_s", *recording.channels, *["simulated"] * recording.simulated]
    row = ",".join(["%.12g", *["%.6g"] * len(recording.channels), *["1"] * recording.simulated]) + "\n"
    yield (",".join(names) + "\n").encode()
    columns = [recording.time_s.round(6), *(values.round(5) + 0.0 for values in recording.channels.values())]
    for first in range(0, len(recording.time_s), _ROWS_AT_ONCE):
        block = np.column_stack([column[first : first + _ROWS_AT_ONCE] for column in columns])
        yield (row * len(block) % tuple(block.ravel().tolist())).replace("nan", "").encode()
