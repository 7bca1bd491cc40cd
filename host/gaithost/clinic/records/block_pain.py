"""Corrected pain scores of a cue trial's blocks. They are options of the session, as its recording never changes."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from gaithost.cue_log import PAIN, block_pain, cue_log, with_cue_channels
from gaithost.errors import UsageError
from gaithost.recording import Recording


def check_blocks(recording: Recording, blocks: Iterable[int]) -> None:
    log = cue_log(recording)
    if not (log and log.block.any()):
        raise UsageError("This session is no cue trial, so it has no blocks to score.")
    # A score is written beside the block's samples.
    if unknown := set(blocks) - set(log.at(recording.time_s).block.tolist()):
        raise UsageError(f"This session has no samples of block {min(unknown)}, so it cannot be scored.")


def with_corrected_pain(recording: Recording, corrections: Mapping[str, int | None]) -> Recording:
    """None takes a block's score back."""
    if not corrections:
        return recording
    scores = block_pain(recording) | {int(block): score for block, score in corrections.items()}
    unscored = replace(recording, channels={name: each for name, each in recording.channels.items() if name != PAIN})
    kept = {block: score for block, score in scores.items() if score is not None}
    return with_cue_channels(unscored, cue_log(recording), kept)
