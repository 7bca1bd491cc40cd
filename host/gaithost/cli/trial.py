"""`gaithost device trial`."""

import json
import queue
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

import typer

from gaithost.errors import UsageError

_LAST_SCORE_WAIT_S = 120


def trial(
    vibration: Annotated[int | None, typer.Option(help="The level in percent; else the board's own.")] = None,
    blocks: Annotated[int, typer.Option(help="How many; half have the cue on.")] = 12,
    block_seconds: Annotated[int, typer.Option(help="How long each lasts.")] = 20,
    cued_leg: Annotated[
        Literal["left", "right"] | None, typer.Option(help="With two boards, the one that vibrates; else both.")
    ] = None,
    out: Annotated[Path, typer.Option(help="The CSV file to write, or its folder.")] = Path(),
    port: Annotated[list[str] | None, typer.Option(help="Serial port; twice for two legs.")] = None,
    board_id: Annotated[list[str] | None, typer.Option("--id", help="Bluetooth board; twice for two legs.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as `analyze` does.")] = False,
) -> None:
    """Run a cue trial: a walk in blocks, cue on or off in random order. Type a pain score after each block."""
    from gaithost.analysis import analyze
    from gaithost.cue_log import cue_log, with_cue_channels
    from gaithost.devices.connect import reconnector
    from gaithost.devices.cue import plan_trial
    from gaithost.devices.trial import record_trial
    from gaithost.devices.two_legs import reserve_file
    from gaithost.readers.plain_csv import write_csv
    from gaithost.reports.terminal import print_result

    boards: list[tuple[str | None, str | None]] = [(name, None) for name in port or []]
    boards += [(None, name) for name in board_id or []]
    if len(boards) > 2 or len(set(boards)) < len(boards):
        raise UsageError("Name one board, or two different ones for both legs.")
    connects = [reconnector(*board) for board in boards or [(None, None)]]
    if vibration is None:
        with connects[0]() as client:
            vibration = client.status()["settings"]["vibration_pct"]
    plan = plan_trial(vibration, blocks, block_seconds)
    scores = _Scores(plan.order)
    with reserve_file(out, "cue-trial") as path:
        recording = record_trial(connects, plan, cued_leg, scores.reach)
        write_csv(recording, path)  # Before waiting for anyone, so that the walk cannot be lost.
        scores.wait_for_the_last()
        recording = with_cue_channels(recording, cue_log(recording), scores.by_block)
        write_csv(recording, path)
    result = analyze(recording).to_json()
    if as_json:
        print(json.dumps({"file": str(path), **result}))
    else:
        print_result(str(path), result)


class _Scores:
    """A typed score is for the block that ended last, so one that is skipped shifts no other."""

    def __init__(self, order: str) -> None:
        self._order, self._block = order, -1
        self._lines: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._is_open = True
        self.by_block: dict[int, float] = {}
        threading.Thread(target=self._listen, daemon=True).start()

    def reach(self, block: int) -> None:
        while not self._lines.empty():
            self._take(self._lines.get())
        if block <= self._block:
            return
        self._block, count = block, len(self._order)
        if block == 0:
            _say("Start walking: warming up, with the cue off. Ctrl-C ends the trial and saves.")
        elif block <= count:
            _say(f"Block {block} of {count}: cue {'on' if self._order[block - 1] == '1' else 'off'}.")
        else:
            _say("The trial is over: the patient can stop.")
        if block > 1 and self._is_open:
            _say(f"Pain in block {block - 1}, from 0 to 10, then Enter (or nothing):")

    def wait_for_the_last(self) -> None:
        with suppress(queue.Empty, KeyboardInterrupt):
            while self._is_open and self._block > len(self._order) and len(self._order) not in self.by_block:
                if not self._take(self._lines.get(timeout=_LAST_SCORE_WAIT_S)):
                    return

    def _take(self, line: str) -> bool:
        """False for an empty line."""
        self._is_open &= bool(line)
        if not (text := line.strip()):
            return False
        if self._block < 2:
            _say("No block has ended yet, so that score is not kept.")
        elif text in map(str, range(11)):
            self.by_block[self._block - 1] = int(text)
            _say(f"Block {self._block - 1}: pain {text}.")
        else:
            _say("A score is a whole number from 0 to 10.")
        return True

    def _listen(self) -> None:
        # Unbuffered: at exit, Python aborts if a thread is still waiting inside sys.stdin's buffer.
        with suppress(OSError, ValueError, AttributeError), open(sys.stdin.fileno(), "rb", 0, closefd=False) as typed:
            for line in typed:
                self._lines.put(line.decode(errors="replace"))
        self._lines.put("")


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
