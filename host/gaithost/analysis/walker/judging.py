"""Runs the board's own state machine over a recording."""

from dataclasses import dataclass

import numpy as np

from gaitcore.walker import steps
from gaitcore.walker.balance import Frame
from gaithost.analysis.walker.loads import Loads
from gaithost.arrays import Floats, Ints, ParallelArrays
from gaithost.events import Side
from gaithost.recording import Recording

_CHUNK = 8192
_STEPS_TO_TELL_THE_SIDE = 40


@dataclass(frozen=True, eq=False)
class Changes:
    """A row for each change of state."""

    sample: Ints
    """Where the state machine confirmed the change."""
    time_s: Floats
    """When it began."""
    state: Ints
    verdict: Ints
    coordination_pct: Ints


@dataclass(frozen=True, eq=False)
class Judged(ParallelArrays):
    """A row for each judged step."""

    start_s: Floats
    end_s: Floats
    verdict: Ints
    coordination_pct: Floats
    off_centre_n: Floats
    """The greatest during the step."""


def state_changes(loads: Loads, frame: Frame, injured: Side, most_steps: float = np.inf) -> Changes:
    machine = steps.StepMachine(frame, injured == "left")
    rows = []
    for first in range(0, len(loads.time_s), _CHUNK):
        columns = (column[first : first + _CHUNK].tolist() for column in (loads.dt_ms, loads.total_dn, loads.x_mm))
        for sample, changed in enumerate(map(machine.update, *columns), first):
            if changed:
                rows.append((sample, machine.age_ms, machine.state, machine.verdict, machine.coordination_pct))
        if machine.good_steps + machine.bad_steps >= most_steps:
            break
    samples, age_ms, state, verdict, coordination_pct = np.array(rows, np.intp).reshape(-1, 5).T
    return Changes(samples, np.maximum(loads.time_s[samples] - age_ms / 1000, 0), state, verdict, coordination_pct)


def likely_injured(loads: Loads, frame: Frame) -> Side:
    """The foot that more often moves first."""

    def first_moves(side: Side) -> int:
        changes = state_changes(loads, frame, side, _STEPS_TO_TELL_THE_SIDE)
        return int(np.sum(changes.state == steps.INJURED_MOVING) - np.sum(changes.verdict == steps.INJURED_FOOT))

    return "left" if first_moves("left") > first_moves("right") else "right"


def judged_steps(changes: Changes, loads: Loads) -> Judged:
    ends = np.flatnonzero(changes.verdict != steps.NO_VERDICT)
    lifts = np.flatnonzero(changes.state == steps.FLYING)
    lifts = lifts[np.searchsorted(lifts, ends) - 1]
    elapsed_ms = np.cumsum(loads.dt_ms)
    settled = np.searchsorted(elapsed_ms, elapsed_ms[changes.sample[lifts + 1]] + steps.SETTLE_MS) + 1
    off_centre_n = [
        loads.off_centre_n[first : last + 1].max(initial=0)
        for first, last in zip(settled, changes.sample[ends], strict=True)
    ]
    return Judged(
        changes.time_s[lifts],
        changes.time_s[ends],
        changes.verdict[ends],
        changes.coordination_pct[ends].astype(np.float64),
        np.array(off_centre_n, np.float64),
    )


def logged_steps(recording: Recording) -> Judged | None:
    """The steps as the board judged them, if this is a board's log."""
    rows = recording.board.tables.get("steps") if recording.board else None
    if rows is None:
        return None
    verdict = np.array([steps.FAILURES.index(failure) for failure in rows["failure"]], np.intp)
    start_s = np.maximum(rows["time_s"] - rows["duration_s"], 0)
    return Judged(start_s, rows["time_s"], verdict, rows["coordination_pct"].astype(np.float64), rows["off_centre_n"])


def flights(changes: Changes, loads: Loads, frame: Frame) -> tuple[Floats, Floats]:
    """When the frame left the floor and when it first touched it again, for each flight that was seen to end."""
    lifts = np.flatnonzero(np.isin(changes.state[:-1], (steps.FLYING, steps.ABORTING)))
    lifts = lifts[loads.dt_ms[changes.sample[lifts + 1]] <= steps.GAP_MS]
    lift_s, landing_s = changes.time_s[lifts], changes.time_s[lifts + 1]
    # The machine waits for the bounces to end; the flight ends at the first of them.
    contacts_s = loads.time_s[loads.total_dn > frame.weight_dn // 2]
    first = np.searchsorted(contacts_s, np.maximum(landing_s - 0.2, (lift_s + landing_s) / 2))
    return lift_s, contacts_s[first]
