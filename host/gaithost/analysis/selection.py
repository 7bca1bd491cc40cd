"""Leaves out the parts of a recording that the therapist did not choose. To an instrument they look like gaps."""

from dataclasses import replace

import numpy as np

from gaithost.analysis.spans import inside
from gaithost.arrays import Bools, Floats
from gaithost.errors import InputError
from gaithost.options import Options
from gaithost.recording import Recording

_SHORTEST_PART_S = 1.0


def selected(recording: Recording, options: Options) -> Recording:
    if options.span is None and not options.exclude:
        return recording
    if options.span and options.span[0] >= recording.duration_s:
        raise InputError(
            f"The span starts at {options.span[0]:g} s, after the recording's end at {recording.duration_s:.1f} s."
        )
    outside = [(-np.inf, options.span[0]), (options.span[1], np.inf)] if options.span else []
    left_out = (*outside, *options.exclude)

    def kept(time_s: Floats) -> Bools:
        return ~inside(time_s, left_out)

    board = recording.board
    if board:
        board = replace(
            board,
            events=board.events[kept(board.events.time_s)],
            motor=tuple(
                pulse
                for pulse, keep in zip(board.motor, kept(np.array([on for on, _ in board.motor])), strict=True)
                if keep
            ),
            tables={
                name: {key: column[kept(table["time_s"])] for key, column in table.items()}
                for name, table in board.tables.items()
            },
            gaps=(*board.gaps, *options.exclude),
        )
    keep = kept(recording.time_s)
    if not board and np.diff(recording.time_s)[keep[1:] & keep[:-1]].sum() < _SHORTEST_PART_S:
        raise InputError(f"Less than {_SHORTEST_PART_S:g} s of the recording is left. Choose more, or exclude less.")
    channels = {name: np.where(keep, values, np.nan) for name, values in recording.channels.items()}
    return replace(recording, channels=channels, board=board)
