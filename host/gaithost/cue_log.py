"""The vibration level over a recording, and the blocks of a cue trial."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from gaithost.arrays import Column, Floats, ParallelArrays
from gaithost.recording import Recording

LEVEL, BLOCK, PAIN = CUE_CHANNELS = ("cue_pct", "cue_block", "block_pain")
CUE_TABLE = "cue"
"""The board's table with a row for each change."""
_LEVEL_MARKER = re.compile(r"Vibration (\d+)%")
_MOST_BLOCKS = 10_000
_STRIDES_THAT_SHOW_SILENCE = 20


@dataclass(frozen=True, eq=False)
class CueLog(ParallelArrays):
    """A row for each change, in time order. Each holds until the next."""

    time_s: Floats
    level_pct: Floats
    """0 is off, and NaN is not known."""
    block: Floats
    """The trial's block, from 1; 0 outside a trial."""

    @classmethod
    def of(cls, time_s: Column, level_pct: Column, block: Column) -> "CueLog":
        """Keeps only the rows that change something. A level that no motor has is not known."""
        level_pct = np.where((level_pct >= 0) & (level_pct <= 100), level_pct, -1.0)
        block = np.nan_to_num(block).clip(0, _MOST_BLOCKS).round()
        changes = (np.diff(level_pct, prepend=np.nan) != 0) | (np.diff(block, prepend=np.nan) != 0)
        level_pct = level_pct[changes]
        return cls(time_s[changes], np.where(level_pct < 0, np.nan, level_pct), block[changes])

    def at(self, time_s: Floats) -> "CueLog":
        """What was in force at each of the times."""
        rows = np.searchsorted(self.time_s, time_s, side="right")
        return CueLog(time_s, np.append(np.nan, self.level_pct)[rows], np.append(0.0, self.block)[rows])


def cue_log(recording: Recording) -> CueLog | None:
    """None if the recording says nothing of a motor."""
    channels = recording.channels
    if LEVEL in channels:
        # A level may be written only in the rows where it changes.
        rows = np.isfinite(channels[LEVEL])
        block = channels[BLOCK][rows] if BLOCK in channels else np.zeros(rows.sum())
        return CueLog.of(recording.time_s[rows], channels[LEVEL][rows], block)
    if recording.board and (table := recording.board.tables.get(CUE_TABLE)):
        return CueLog.of(table["time_s"].clip(0), table[LEVEL], table[BLOCK])
    return _from_settings(recording) if only_set_level_is_known(recording) else None


def logged_cue(recording: Recording, later_by_s: float = 0.0) -> CueLog | None:
    """To pass on to another recording or file, where a level that is only presumed would look certain."""
    log = None if only_set_level_is_known(recording) else cue_log(recording)
    return log and replace(log, time_s=log.time_s + later_by_s)


def only_set_level_is_known(recording: Recording) -> bool:
    """Firmware 0.1.0 noted the level at a session's start, and none of its changes."""
    board = recording.board
    if recording.instrument != "ankle" or board is None or "vibration_pct" not in recording.settings:
        return False
    return LEVEL not in recording.channels and CUE_TABLE not in board.tables


def _from_settings(recording: Recording) -> CueLog:
    assert recording.board
    marked = [(mark.time_s, float(found[1])) for mark in recording.markers if (found := _LEVEL_MARKER.match(mark.text))]
    level_pct = float(recording.settings["vibration_pct"])
    motor_ran = bool(recording.board.motor)
    stayed_silent = not motor_ran and len(recording.board.events.times("HS")) >= _STRIDES_THAT_SHOW_SILENCE
    if not marked and (stayed_silent if level_pct else motor_ran):
        level_pct = np.nan
    time_s, levels_pct = np.array([(0.0, level_pct), *marked]).T
    return CueLog.of(time_s, levels_pct, np.zeros(len(time_s)))


def of_both_legs(*logs: CueLog | None) -> CueLog | None:
    """The patient is cued while either motor is, and in the first board's block. The logs share a clock."""
    known = [log for log in logs if log]
    if not known:
        return None
    time_s = np.unique(np.concatenate([log.time_s for log in known]))
    each = [log.at(time_s) for log in known]
    return CueLog.of(time_s, np.fmax.reduce([log.level_pct for log in each]), each[0].block)


def block_pain(recording: Recording) -> dict[int, float]:
    """The score given for each block of a trial that has one."""
    if not recording.has(BLOCK, PAIN):
        return {}
    block, pain = recording.channels[BLOCK], recording.channels[PAIN]
    rows = (block > 0) & (block <= _MOST_BLOCKS) & (pain >= 0) & (pain <= 10)
    return dict(zip(block[rows].astype(int).tolist(), pain[rows].tolist(), strict=True))


def with_cue_channels(recording: Recording, log: CueLog | None, pain: Mapping[int, float] | None = None) -> Recording:
    """The recording with the log, and any pain scores by block, as channels of the plain CSV."""
    if log is None:
        return recording
    sampled = log.at(recording.time_s)
    added = {LEVEL: sampled.level_pct}
    if sampled.block.any():
        added[BLOCK] = sampled.block
        added[PAIN] = np.full(len(sampled), np.nan)
        for number, score in (pain or block_pain(recording)).items():
            added[PAIN][sampled.block == number] = score
    filled = {name: values for name, values in added.items() if np.isfinite(values).any()}
    return replace(recording, channels={**recording.channels, **filled})
