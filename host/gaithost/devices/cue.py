"""The plan of a cue trial, and the board's `cue` command."""

import random
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from gaithost.analysis.cue.blocks import WARM_UP_S
from gaithost.cue_log import BLOCK, LEVEL, CueLog
from gaithost.devices.client import Client
from gaithost.devices.live import Row
from gaithost.errors import DeviceError, UsageError

BLOCKS, BLOCK_S = 12, 20
FEWEST_BLOCKS, MOST_BLOCKS = 6, 40
SHORTEST_BLOCK_S, LONGEST_BLOCK_S = 5, 300


@dataclass(frozen=True)
class Trial:
    level_pct: int
    order: str
    """For each block, 1 for cue on or 0 for off."""
    block_s: int
    lead_s: int = round(WARM_UP_S)
    """Walking with no cue, before the first block."""

    @property
    def duration_s(self) -> int:
        return self.lead_s + len(self.order) * self.block_s

    def block_at(self, elapsed_s: float) -> int:
        """The block's number, from 1. It is 0 before the first block, and one more than the last after it."""
        return min(max(0, int((elapsed_s - self.lead_s) // self.block_s) + 1), len(self.order) + 1)


def plan_trial(level_pct: int, blocks: int = BLOCKS, block_s: int = BLOCK_S, seed: int | None = None) -> Trial:
    """Pairs of blocks, of which a random half start with the cue. Drift then favours neither kind."""
    if not 0 < level_pct <= 100:
        raise UsageError("A trial needs a vibration level from 1 to 100%. Find the patient's level first.")
    if blocks % 2 or not FEWEST_BLOCKS <= blocks <= MOST_BLOCKS:
        raise UsageError(f"A trial has an even number of blocks, from {FEWEST_BLOCKS} to {MOST_BLOCKS}.")
    if not SHORTEST_BLOCK_S <= block_s <= LONGEST_BLOCK_S:
        raise UsageError(f"A block lasts from {SHORTEST_BLOCK_S} to {LONGEST_BLOCK_S} seconds.")
    pairs = random.Random(seed).sample(["01", "10"] * -(-blocks // 4), blocks // 2)
    return Trial(level_pct, "".join(pairs), block_s)


def log_of_rows(rows: Iterable[Row]) -> CueLog | None:
    """Builds the log from a live stream's `cue` rows, which repeat, and come out of order after a lost link."""
    changes = [(row.time_s, row.values[LEVEL], row.values[BLOCK]) for row in sorted(rows, key=lambda row: row.time_s)]
    return CueLog.of(*np.array(changes).T) if changes else None


def check_ready(client: Client) -> None:
    """Call it before a trial, so that one board of two is not left running it alone."""
    status = client.status()
    if client.identity.instrument != "ankle":
        raise UsageError("A cue trial needs an ankle board.")
    if not status.get("cue"):
        raise DeviceError("This board's firmware is too old for that. Flash it again; its sessions are kept.")


def start_trial(client: Client, trial: Trial, cued: bool = True) -> None:
    """The board needs no laptop from here on. One that is not `cued` keeps the blocks' time with its motor silent."""
    level_pct = trial.level_pct if cued else 0
    client.request(
        "cue", action="trial", level_pct=level_pct, order=trial.order, block_s=trial.block_s, lead_s=trial.lead_s
    )


def try_level(client: Client, level_pct: int) -> None:
    """The level holds for 15 minutes, or until `end_cue` or a restart."""
    client.request("cue", action="try", level_pct=level_pct)


def buzz(client: Client, level_pct: int) -> None:
    """One short pulse. The cue is off afterwards, as if 0% were being tried."""
    client.request("cue", action="buzz", level_pct=level_pct)


def end_cue(client: Client) -> None:
    """Ends any trial or tried level: the board's own setting holds again."""
    client.request("cue", action="end")
